"""The form for counts: a year at a time, each month stored as it is finished."""

import math
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from bagdad.coding.codes import UNKNOWN_CODE
from bagdad.coding.dates import LAST_YEAR
from bagdad.coding.numbers import decimal_mark_shown, read_number
from bagdad.coding.periods import WHOLE_YEAR, Months, Period, read_period, years_text
from bagdad.coding.phrases import counted
from bagdad.entry.act_form import USUAL_REASON, unfinished_is_reported
from bagdad.entry.asking import BLANK, Asker, reason_given
from bagdad.entry.counts import Counts
from bagdad.entry.fields import Readings, meaning
from bagdad.entry.form import Answer, Answers, Command, DroppedError, Field, Form
from bagdad.entry.gap_command import gap_command
from bagdad.entry.sitting import Step
from bagdad.entry.typed_dates import MONTH_NAMES
from bagdad.errors import UnreadableError
from bagdad.validation.stated_totals import keep_total

MISSING = Answer(BLANK, math.nan, "missing")

_KEYS = "0 none  - missing  Up back  = same as above  ; end year  ? help  Ctrl-D quit"
_HINT = "0 if there were none; - if the figure is missing."
_TOTAL = "total"
_LARGEST_FIGURE = 1e12
_SUM = re.compile(r"[0-9]{1,9}(?:\+[0-9]{1,9})+")


class CountForm:
    def __init__(self, counts: Counts, asker: Asker) -> None:
        self.counts, self.asker, self.target = counts, asker, counts.sitting.target
        self.entered: set[Period] = set()
        self._cells: dict[str, tuple[Period, Readings]] = {}
        self._next_year = self.first_year()

    def first_year(self) -> int | None:
        """Resume in the year of the last figure, or in the next if that one is whole."""
        if not self.counts.periods:
            return None
        last = self.counts.periods[-1]
        return last.year if self._wanting(Period(last.year, last.last_year)) else last.last_year + 1

    def run(self) -> None:
        """Take years until she quits."""
        with suppress(EOFError, DroppedError):
            while True:
                year = self._ask_year()
                form = self._year_form(year)
                try:
                    with unfinished_is_reported(form):
                        if self._cells:
                            form.fill()
                except DroppedError:
                    continue
                if unsaved := form.unsaved():
                    self.asker.say(f"Not stored, since their month is unfinished: {unsaved}.")
                self.asker.say(f"{years_text(year.year, year.last_year)}: {self._sum_text(form)}")
                self._next_year = year.last_year + 1

    def known_answers(self) -> Answers:
        """Return what the year's fields start with."""
        stored = {name: self.counts.figure(*cell) for name, cell in self._cells.items()}
        return {name: figure_answer(figure) for name, figure in stored.items() if figure is not None}

    def settle(self, form: Form, period: Period, figures: list[float]) -> str | None:
        """Deal with a period whose figures have all been typed. Return the field to go back to, if any."""
        self.counts.store(period, figures)
        return None

    def _ask_year(self) -> Period:
        def read(text: str, _: Answers) -> Answer:
            if not text:
                raise UnreadableError("is needed")
            period = read_period(text, "spans")
            if self.counts.monthly and period.last_year != period.year:
                raise UnreadableError("is a span of years, and this form counts by months")
            registers, months = self.target.registers, Months.of_years(period.year, period.last_year)
            outside = registers and not any(months.overlaps(register.months) for register in registers)
            return Answer(text, period, "outside-register: beyond the years on the source card" if outside else "")

        def suggest(form: Form) -> None:
            while (
                self._next_year and self._next_year <= LAST_YEAR and not self._periods(Period(*[self._next_year] * 2))
            ):
                self._next_year += 1
            if self._next_year and self._next_year <= LAST_YEAR:
                form.answers["year"] = read(f"{self._next_year:04d}", {})

        hint = "Such as 1724." if self.counts.monthly else "Such as 1724, or 1781-1790."
        commands = {"gap": self._gap_command(suggest)}
        keys = "Enter go on  ? help  Ctrl-D quit"
        form = Form(self.asker, self.target.name, [Field("year", "year", read, hint)], commands=commands, keys=keys)
        form.tally = lambda _: self._progress()
        suggest(form)
        period: Period = form.fill()["year"].value
        return period

    def _year_form(self, year: Period) -> Form:
        def leave_out(form: Form) -> None:
            here = list(self._cells)[form.position :]
            self._lay_out(form, year)
            if not self._cells:
                raise DroppedError
            form.go_to(next((name for name in here if name in self._cells), form.fields[-1].name))

        title = f"{self.target.name}, {years_text(year.year, year.last_year)}"
        commands = {"gap": self._gap_command(leave_out)}
        form = Form(self.asker, title, [], review=self._review, commands=commands, keys=_KEYS, may_end_early=True)
        form.tally = lambda form: f"{self._sum_text(form)} | {self._progress()}"
        self._lay_out(form, year)
        form.answers = self.known_answers()
        if first := next((name for name in self._cells if name not in form.answers), None):
            form.go_to(first)
        self._next_year = year.year
        return form

    def _gap_command(self, then: Callable[[Form], None]) -> Command:
        def pass_over(form: Form, months: Months) -> None:
            self.counts.gaps.append(months)
            then(form)

        return gap_command(self.counts.sitting, self.asker, pass_over)

    def _lay_out(self, form: Form, year: Period) -> None:
        self._cells, fields = {}, []
        for period in self._periods(year):
            for number, cell in enumerate(self.counts.cells):
                month = [MONTH_NAMES[period.month - 1]] if period.month else []
                label = ", ".join(month + [_class_text(name, cell) for name in cell]) or "figure"
                name = f"{period.month}/{number}"
                self._cells[name] = period, cell
                fields.append(Field(name, label, self._reader(cell), _HINT, f"{_HINT} 7+5 adds up two pages."))
        if len(fields) > 1 and self.target.event != "indicator":
            hint = "Your own total for the year, to compare with the sum. Enter if you have none."
            fields.append(Field(_TOTAL, "your total", lambda text, _: self._read(text) if text else Answer(""), hint))
        form.fields = fields

    def _periods(self, year: Period) -> list[Period]:
        months = range(1, 13) if self.counts.monthly else [WHOLE_YEAR]
        return [period for month in months if not self.counts.is_lost(period := replace(year, month=month))]

    def _wanting(self, year: Period) -> bool:
        return self.counts.monthly and any(period not in self.counts.periods for period in self._periods(year)[-1:])

    def _reader(self, cell: Readings) -> Callable[[str, Answers], Answer]:
        """Enter alone is never a zero, except for the unknown sex or age, which seldom has any."""
        is_remainder = any(meaning(reading) is None for reading in cell.values())
        return lambda text, _: self._read(text or ("0" if is_remainder else ""))

    def _read(self, text: str) -> Answer:
        return read_figure(text, signed=self.target.event == "indicator")

    def _review(self, form: Form) -> str | None:
        if form.current.name == _TOTAL:
            return self._compare_with_total(form)
        period, _ = self._cells[form.current.name]
        names = [name for name, (other, _) in self._cells.items() if other == period]
        if all(name in form.answers for name in names):
            if back := self.settle(form, period, [form.answers[name].value for name in names]):
                return back
            self.entered.add(period)
            form.typed = [name for name in form.typed if name not in names]
        form.last = {one.name: form.answers[form.current.name].text for one in form.fields}
        return None

    def _compare_with_total(self, form: Form) -> str | None:
        form.typed = [name for name in form.typed if name != _TOTAL]
        total, parts = form.answers[_TOTAL].value, self._sum(form)
        if total is None or math.isnan(total) or math.isclose(total, parts):
            return None
        alert = f"The figures add up to {parts:.14g}, but your total is {total:.14g}."
        choices = {"c": "go through the figures", "t": "correct the total", "k": "keep them as they are"}
        while (key := form.choose(alert, choices)) == "k":
            if reason := reason_given(self.asker, form.question(), alert, USUAL_REASON):
                self._keep_total(total, parts, reason)
                return None
        return form.fields[0].name if key == "c" else _TOTAL

    def _keep_total(self, total: float, parts: float, reason: str) -> None:
        year = next(iter(self._cells.values()))[0].year

        def keep(step: Step) -> None:
            keep_total(step.connection, step.batch, step.series.id, year, total=total, parts=parts, reason=reason)

        self.counts.sitting.commit(keep)

    def _sum(self, form: Form) -> float:
        figures = (answer.value for name, answer in form.answers.items() if name in self._cells)
        return math.fsum(figure for figure in figures if not math.isnan(figure))

    def _sum_text(self, form: Form) -> str:
        missing = sum(math.isnan(answer.value) for name, answer in form.answers.items() if name in self._cells)
        return f"sum {self._sum(form):.14g}" + (f", {counted(missing, 'figure')} missing" if missing else "")

    def _progress(self) -> str:
        unit = "month" if self.counts.monthly else "year"
        return f"{counted(len(self.entered), unit)} this sitting, {len(self.counts.periods):,} in all"


def read_figure(text: str, *, signed: bool) -> Answer:
    if text == BLANK:
        return MISSING
    if not text:
        raise UnreadableError("needs a figure")
    mark = decimal_mark_shown(text)
    if mark == "either":
        raise UnreadableError("could have decimals or thousands, so write thousands without a mark, or add a 0")
    figure = float(sum(map(int, text.split("+")))) if _SUM.fullmatch(text) else read_number(text, mark or "point")
    if abs(figure) > _LARGEST_FIGURE or (figure < 0 and not signed):
        raise UnreadableError("cannot be a count")
    return figure_answer(figure)


def figure_answer(figure: float) -> Answer:
    return MISSING if math.isnan(figure) else Answer(f"{figure:.14g}", figure, "" if figure else "none")


def _class_text(name: str, cell: Readings) -> str:
    reading, label = cell[name], name.replace("_", " ")
    if meaning(reading) is None:
        return f"{label} {UNKNOWN_CODE}"
    return f"{label} {reading.written}" if reading.written[:1].isdigit() else reading.written
