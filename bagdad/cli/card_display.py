"""A card and its timeline, as text."""

import shutil
import sys
import textwrap
from collections.abc import Sequence

from rich.cells import cell_len, set_cell_size

from bagdad.catalogue.descriptions import Description, Track
from bagdad.cli.terminal import harmless
from bagdad.coding.spans import common_spans, years_in

_WIDEST, _WIDEST_LABEL = 110, 26
_MARKS, _PLAIN_MARKS = "█▒▄·", "#=+."  # held, elsewhere, partly, gap


def card_text(description: Description) -> str:
    width = max(50, min(_WIDEST, shutil.get_terminal_size().columns - 1))
    lines = textwrap.wrap(description.title, width)
    lines.append("=" * max(map(cell_len, lines)))
    indent = 4 + max((len(name) for section in description.sections for name, _ in section.fields), default=0)
    for section in description.sections:
        lines += ["", section.title]
        for name, text in section.fields:
            lines += textwrap.wrap(
                text, width, initial_indent=f"  {name}".ljust(indent), subsequent_indent=" " * indent
            )
    if description.timeline:
        lines += ["", *timeline(description.timeline, width)]
    if description.citations:
        lines += ["", "Cite as"]
    for text in description.citations:
        lines += textwrap.wrap(text, width, initial_indent="  ", subsequent_indent="    ", break_on_hyphens=False)
    return harmless("\n".join(lines)) + "\n"


def timeline(tracks: Sequence[Track], width: int) -> list[str]:
    """A character stands for a whole number of years, so that a gap of one year still shows."""
    held, elsewhere, partly, gap = list(_MARKS if _can_print(_MARKS) else _PLAIN_MARKS)
    labels = min(_WIDEST_LABEL, max(cell_len(track.label) for track in tracks))
    first, last, room = min(track.first for track in tracks), max(track.last for track in tracks), width - labels - 2
    step = next(step for step in (1, 2, 5, 10, 20, 50, 100, 200) if last // step - first // step < room)
    starts = range(first - first % step, last + 1, step)

    def mark(track: Track, start: int) -> str:
        inside = common_spans([(start, start + step - 1)], [(track.first, track.last)])
        covered = years_in(common_spans(inside, track.spans))
        if not inside or not covered:
            return gap if inside else " "
        return partly if covered < years_in(inside) else held if track.held else elsewhere

    axis = ""
    for column, start in enumerate(starts):
        if (start % (10 * step) == 0 or not column) and len(axis) <= column and column + 5 <= room:
            axis = axis.ljust(column) + f"|{start} "
    bars = ["".join(mark(track, start) for start in starts) for track in tracks]
    meanings = {held: "in the bank", elsewhere: "elsewhere", partly: "partly", gap: "lacking"}
    legend = [f"{one} {meaning}" for one, meaning in meanings.items() if any(one in bar for bar in bars)]
    lines = [f"{set_cell_size(track.label, labels)}  {bar}".rstrip() for track, bar in zip(tracks, bars, strict=True)]
    unit = "a year" if step == 1 else f"{step} years"
    return [f"{'':{labels}}  {axis}".rstrip(), *lines, f"{'  '.join(legend)}  (each mark is {unit})"]


def _can_print(text: str) -> bool:
    try:
        text.encode(sys.stdout.encoding or "ascii")
    except UnicodeError:
        return False
    return True
