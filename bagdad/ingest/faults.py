"""What is wrong with the files, gathered so that one refusal lists it all."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby

import numpy as np

from bagdad.coding.column import Column, Positions
from bagdad.coding.phrases import listed
from bagdad.errors import ImportRefusedError

NOTHING_IMPORTED = "Nothing was imported."

_LINES_NAMED = 3
_VALUES_NAMED = 100  # for each column and remedy
_LONGEST_VALUE = 60
_NAMES_QUOTED = 20


def refusal(message: str) -> ImportRefusedError:
    return ImportRefusedError(f"{message}\n{NOTHING_IMPORTED}")


@dataclass
class Faults:
    """Repeats of a value are one fault, and faults with one remedy are listed together."""

    found: list[tuple[str, str]] = field(default_factory=list)

    def add(self, what: str, remedy: str) -> None:
        self.found.append((what, remedy))

    def add_cells(
        self,
        file: str,
        header: str | Column[str],
        lines: Positions,
        texts: Column[str],
        problems: Mapping[int, str],
        remedy: str,
    ) -> None:
        """Add a fault for each value of a column that has a problem; `problems` is keyed by its position."""
        named = sorted(problems)[:_VALUES_NAMED]
        places = [(np.flatnonzero(texts.codes == position), position) for position in named]
        for rows, position in sorted(places, key=lambda place: int(place[0][0])):
            over = header if isinstance(header, str) else '", "'.join(header.take(rows[:_LINES_NAMED]).values)
            self.add(f"{cell(file, lines[rows], over, texts.values[position])} {problems[position]}.", remedy)
        if len(problems) > len(named):
            column = f', column "{header}"' if isinstance(header, str) else ""
            self.add(f"{file}{column}: {len(problems) - len(named):,} more values are at fault.", remedy)

    def raise_if_any(self) -> None:
        if self.found:
            text = []
            for remedy, faults in groupby(self.found, key=lambda fault: fault[1]):
                text += [*(what for what, _ in faults), f"  {remedy}"]
            raise refusal("\n".join(text))


def cell(file: str, lines: Positions, header: str, value: str) -> str:
    shown = value if len(value) <= _LONGEST_VALUE else f"{value[:_LONGEST_VALUE]}..."
    return f'{file}, {lines_text(lines)}, column "{header}": "{shown}"'


def quoted(names: Sequence[str]) -> str:
    """Return `"a", "b" and "c"`. Of a long list, only the first are named."""
    shown = [f'"{name[:_LONGEST_VALUE]}"' for name in names[:_NAMES_QUOTED]]
    if len(names) > _NAMES_QUOTED:
        shown.append(f"{len(names) - _NAMES_QUOTED:,} more")
    return listed(shown)


def ignoring(headers: Sequence[str]) -> str:
    """Return the options that leave some columns out."""
    return " ".join(f'--ignore-column "{header}"' for header in headers[:_NAMES_QUOTED])


def lines_text(lines: Positions) -> str:
    lines = np.unique(lines)  # a line of a grid has several figures
    named = ", ".join(map(str, lines[:_LINES_NAMED].tolist()))
    more = f" and {len(lines) - _LINES_NAMED:,} more" if len(lines) > _LINES_NAMED else ""
    return f"line{'s' * (len(lines) > 1)} {named}{more}"
