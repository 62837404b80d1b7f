"""One suspected gap in `check --review`: the years around it, and the researcher's decision."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd

from bagdad.coding.periods import Months
from bagdad.entry.asking import BACK, DROP, QUIT, Asker, Line, Question, aside, choose, reason_given
from bagdad.errors import UsageError
from bagdad.series.gaps import Gap, load_gaps
from bagdad.store.database import Database
from bagdad.store.series import SeriesInfo, one_series
from bagdad.validation import decisions
from bagdad.validation.surroundings import counts_around, registers_beside

AS_WRITTEN = "so in the register"

_YEARS_BESIDE = 3
_MOST_COLUMNS = 10  # with the names, they fit 80 characters
_LEFT_OUT = 0  # stands for the middle years of a long gap


@dataclass(frozen=True)
class GapReview:
    database: Database
    author: str
    asker: Asker
    series: SeriesInfo
    gap: Gap

    def decide(self, title: str) -> tuple[str | None, int]:
        """Return what was done, if anything, and to how many gaps. Raise `EOFError` if she quits."""
        gap = self.gap
        with self.database.read() as connection:
            counts = counts_around(connection, self.series, gap.months, _YEARS_BESIDE)
            beside = [
                (info, other)
                for info in registers_beside(connection, self.series)
                for other in load_gaps(connection, info.id)
                if other.state == "suspected" and other.months.overlaps(gap.months)
            ]
        around = Question(Line("months", str(gap.months)), title=title)
        choices = {"c": "confirm: acts are missing", "d": "dismiss: the figures stand", "m": "move its ends"}
        if beside:
            others = " and ".join(f"the {info.term} of {other.months}" for info, other in beside)
            choices["b"] = f"a lost book: confirm it with {others}"
        key = choose(self.asker, around, self._alert(counts), choices | {"s": "skip", "q": "quit"}, leaving={DROP: "q"})
        if key == "q":
            raise EOFError
        if key == "s":
            return "skipped", 1
        if key == "b":
            return "confirmed", self._lost_book([info for info, _ in beside])
        if key == "m":
            return self._move(around), 1
        state = "confirmed" if key == "c" else "dismissed"
        reason = self._cause(around) if key == "c" else reason_given(self.asker, around, "", AS_WRITTEN)
        if reason is None:
            return None, 1
        with self.database.write() as connection:
            series = one_series(connection, self.series.name)
            decisions.settle_gaps(connection, self.author, series, state, self._first_month, reason)
        return state, 1

    @property
    def _first_month(self) -> Months:
        return Months(self.gap.months.first, self.gap.months.first)

    def _alert(self, counts: pd.DataFrame) -> str:
        gap = self.gap
        expected = f", about {gap.expected:,.0f} expected" if gap.expected else ""
        alert = f"Suspected gap in {self.series.term}, {gap.months}: {gap.recorded:,.0f} recorded{expected}."
        if gap.reason:
            alert += f" {gap.reason[0].upper()}{gap.reason[1:]}"
        return "\n".join([alert, *_grid(counts)])

    def _lost_book(self, others: Sequence[SeriesInfo]) -> int:
        with self.database.write() as connection:
            series = [
                one_series(connection, name) for name in dict.fromkeys(one.name for one in [self.series, *others])
            ]
            return len(decisions.settle_many(connection, self.author, series, "confirmed", self.gap.months, "lost"))

    def _move(self, around: Question) -> str | None:
        months = self._new_ends(around)
        reason = None if months is None else self._cause(around)
        if months is None or reason is None:
            return None
        with self.database.write() as connection:
            series = one_series(connection, self.series.name)
            decisions.move_gap(connection, self.author, series, self._first_month, months, reason)
        return "confirmed"

    def _new_ends(self, around: Question) -> Months | None:
        hint = "Its first and last month or year, such as 1774-03 1782."
        question = aside(around, "new ends", alert="", hint=hint)
        while True:
            answer = self._answer(replace(question, free_text=True))
            if answer is None:
                return None
            ends = answer.replace(" to ", " ").split()
            try:
                if len(ends) not in (1, 2):
                    raise UsageError(hint)
                months = Months.parse(ends[0], ends[-1])
                decisions.refuse_another_gap(self.gap.months, months)
            except UsageError as error:
                self.asker.refuse(str(error))
            else:
                return months

    def _cause(self, around: Question) -> str | None:
        hint = f"{', '.join(decisions.GAP_REASONS[:-1])}, or your own words. Enter leaves it unknown."
        question = aside(around, "cause", alert="", hint=hint)
        answer = self._answer(replace(question, words=decisions.GAP_REASONS, free_text=True))
        return "unknown" if answer == "" else answer

    def _answer(self, question: Question) -> str | None:
        """Return None if she goes back."""
        answer = self.asker.ask(question).strip()
        if answer == QUIT:
            raise EOFError
        return None if answer in (BACK, DROP) else answer


def _grid(counts: pd.DataFrame) -> list[str]:
    """Return a line of years, and a line of counts for each register. A star marks a year that a gap touches."""
    years = counts["year"].unique().tolist()
    if len(years) > _MOST_COLUMNS:
        years = [*years[: _MOST_COLUMNS // 2], _LEFT_OUT, *years[1 - _MOST_COLUMNS // 2 :]]
    lines = [("year", [f"{year or '...'} " for year in years])]
    for name, own in counts.groupby("series", sort=False):
        in_a_gap = own["months_suspected"] + own["months_confirmed"] > 0
        cells = {
            year: ("-" if math.isnan(recorded) else f"{recorded:.0f}") + ("*" if marked else " ")
            for year, recorded, marked in zip(own["year"], own["recorded"], in_a_gap, strict=True)
        }
        lines.append((str(name).partition("/")[2], [cells.get(year, "") for year in years]))
    label_width = max(len(label) for label, _ in lines)
    width = 1 + max(len(cell) for _, row in lines for cell in row)
    grid = [(label.ljust(label_width) + "".join(cell.rjust(width) for cell in row)).rstrip() for label, row in lines]
    return [*grid, "(* in a gap, - no figure)"]
