"""Blind second entry: the register is typed again, and only the disagreements are shown."""

from bisect import bisect_right
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from bagdad.coding.periods import Period
from bagdad.coding.phrases import counted
from bagdad.entry.act_form import act_fields, carried_over, goes_on_after, summary
from bagdad.entry.acts import Acts, date_of
from bagdad.entry.asking import BACK, Asker
from bagdad.entry.count_form import CountForm, figure_answer
from bagdad.entry.counts import Counts, same_figure
from bagdad.entry.fields import Readings, answer_of, meaning, readings_in
from bagdad.entry.form import Answer, Answers, DroppedError, Field, Form
from bagdad.entry.sitting import Sitting
from bagdad.entry.typed_dates import date_reading
from bagdad.errors import NotFoundError, UnreadableError
from bagdad.store.files import StoredFile, files_of

VERIFY = "verify"

_NOT_COMPARED = ("folio", "note")  # the transcriber's own, not the register's
_ACTS_LOOKED_AHEAD = 5


@dataclass(frozen=True)
class Verification:
    """`values` were given by either entry. `corrected` are the disagreements in which the first entry was wrong."""

    rows: int = 0
    values: int = 0
    disagreements: int = 0
    corrected: int = 0
    missed: int = 0  # acts that the first entry lacked
    extra: int = 0  # acts of the first entry that the register lacks

    @property
    def disagreement_rate(self) -> float:
        return self.disagreements / self.values if self.values else 0.0

    @property
    def error_rate(self) -> float:
        """Of the first entry."""
        return self.corrected / self.values if self.values else 0.0

    def plus(self, **more: int) -> "Verification":
        return replace(self, **{name: getattr(self, name) + number for name, number in more.items()})

    def __str__(self) -> str:
        acts = f"; {counted(self.missed, 'act')} added and {self.extra:,} deleted" if self.missed or self.extra else ""
        return (
            f"{counted(self.values, 'value')} compared, {counted(self.disagreements, 'disagreement')} "
            f"({self.disagreement_rate:.1%}); error rate of the first entry {self.error_rate:.1%}{acts}"
        )


class ActVerifier:
    def __init__(self, acts: Acts, asker: Asker, first_year: int | None) -> None:
        self.result = Verification()
        self._acts, self._asker, self._target = acts, asker, acts.sitting.target
        earlier = _verifications(acts.sitting)
        typed_once = {file.id for file in earlier}  # acts that a verification added lie out of the register's order
        self._ids = [row_id for row_id in acts.ids if acts.file_of(row_id) not in typed_once]
        if first_year is None:
            self._next = bisect_right(self._ids, _reached(earlier) or 0)
        else:
            years = (date_of(acts[row_id]).year or 0 for row_id in self._ids)
            self._next = next((number for number, year in enumerate(years) if year >= first_year), len(self._ids))
        if self._next == len(self._ids):
            raise NotFoundError(
                f"{self._target.name} has no act left to verify. --from YEAR says where to start again."
            )
        self._last: Readings = acts[self._ids[self._next - 1]] if self._next else {}
        self._before = acts.date_before(self._ids[self._next])

    def run(self) -> None:
        self._asker.say(f"Type the acts again, in the same order, from {self._starting_point()}.")
        while self._next < len(self._ids):
            fields = act_fields(self._acts, self._target.conventions.reader, self._before)
            form = Form(self._asker, f"{self._target.name}: VERIFYING ({self._target.conventions})", fields)
            form.answers, form.tally = carried_over(self._target.event, self._last), self._tally
            form.last = {one.name: answer_of(self._last.get(one.name)).text for one in fields if self._last}
            form.settle = self._compare
            if not goes_on_after(form):
                return
        self._asker.say("That was the last act.")

    def _starting_point(self) -> str:
        """Give the month but not the day, which is to be typed blind."""
        act = self._acts[self._ids[self._next]]
        date, number = date_of(act), 1
        for row_id in self._ids[: self._next][::-1]:
            if (earlier := date_of(self._acts[row_id])).month != date.month or earlier.year != date.year:
                break
            number += 1
        folio = f", on folio {act['folio'].written}" if "folio" in act else ""
        return f"act {number} of {date_reading(replace(date, day=None, doubtful=False)) or 'no date'}{folio}"

    def _compare(self, form: Form) -> str | None:
        """Return the field that she goes back to, if any. Nothing is changed until her last answer."""
        acts = self._acts
        second = acts.with_vitality(readings_in(form.answers), {})
        if self._look_ahead(form, second) == BACK:
            return form.current.name
        row_id = self._ids[self._next]
        differences, first = self._differences(form, row_id, second), acts[row_id]
        chosen = dict(first)
        for one in differences:
            before, now = (answer_of(entry.get(one.name)) for entry in (first, second))
            other = {"n": "this is another act, missed at first"} if one is differences[0] else {}
            answer = _arbitrated(form, one, before, now, other)
            if answer == BACK:
                return one.name
            if not isinstance(answer, Answer):
                acts.add(second, {})
                self._note(self.result.plus(missed=1), second, self._ids[self._next - 1] if self._next else 0)
                return None
            chosen = {name: value for name, value in (chosen | {one.name: answer.value}).items() if value}
        given = [one for one in self._compared(form) if meaning(first.get(one.name)) or meaning(second.get(one.name))]
        wrong = sum(meaning(chosen.get(one.name)) != meaning(first.get(one.name)) for one in differences)
        if wrong:
            acts.change({row_id: chosen}, {})
            self._asker.say(f"{row_id:>6}  now {summary(acts.scheme, acts[row_id])}")
        result = self.result.plus(rows=1, values=len(given), disagreements=len(differences), corrected=wrong)
        self._note(result, chosen | {name: second[name] for name in _NOT_COMPARED if name in second}, row_id)
        self._next += 1
        return None

    def _look_ahead(self, form: Form, second: Readings) -> str | None:
        """An act that one entry has and the other lacks must not throw all the later ones out of step.

        Return her choice, if she had to make one.
        """
        ahead = self._ids[self._next : self._next + 1 + _ACTS_LOOKED_AHEAD]
        steps = next((n for n, row_id in enumerate(ahead) if not self._differences(form, row_id, second)), 0)
        if not steps:
            return None
        between = "\n".join(f"  {summary(self._acts.scheme, self._acts[row_id])}" for row_id in ahead[:steps])
        choices = {"s": "I skipped that", "d": "delete that, it is not in the register", "c": "compare with it"}
        key = form.choose(f"The first entry has this act, but only after:\n{between}", choices)
        if key == "d":
            self._acts.delete(ahead[:steps])
            self.result = self.result.plus(extra=steps)
        if key in ("s", "d"):
            self._next += steps
        return key

    def _compared(self, form: Form) -> list[Field]:
        return [one for one in form.fields if one.name not in _NOT_COMPARED]

    def _differences(self, form: Form, row_id: int, second: Readings) -> list[Field]:
        first = self._acts[row_id]
        return [one for one in self._compared(form) if meaning(first.get(one.name)) != meaning(second.get(one.name))]

    def _note(self, result: Verification, act: Readings, reached: int) -> None:
        _save_progress(self._acts.sitting, result, reached)
        self.result, self._last = result, act
        self._before = date_of(act) if date_of(act).year else self._before

    def _tally(self, _: Form) -> str:
        done, left = counted(self.result.rows, "act"), len(self._ids) - self._next
        return f"{done} verified, {counted(self.result.disagreements, 'disagreement')}, {left:,} to go"


class CountVerifier(CountForm):
    def __init__(self, counts: Counts, asker: Asker, first_year: int | None) -> None:
        self.result = Verification()
        reached = _reached(_verifications(counts.sitting))
        self._start = first_year or reached or min((period.year for period in counts.periods), default=None)
        super().__init__(counts, asker)

    def first_year(self) -> int | None:
        return self._start

    def known_answers(self) -> Answers:
        return {}

    def settle(self, form: Form, period: Period, figures: list[float]) -> str | None:
        stored = [self.counts.figure(period, cell) for cell in self.counts.cells]
        firsts = [figure_answer(float("nan") if figure is None else figure) for figure in stored]
        fields = [one for one in form.fields if one.name.startswith(f"{period.month}/")]
        chosen: Answers = {}
        wrong = 0
        for one, first, figure in zip(fields, firsts, figures, strict=True):
            if not same_figure(first.value, figure):
                answer = _arbitrated(form, one, first, figure_answer(figure), {})
                if not isinstance(answer, Answer):
                    return one.name
                chosen[one.name] = answer
                wrong += not same_figure(first.value, answer.value)
        form.answers |= chosen
        if wrong:
            self.counts.store(period, [form.answers[one.name].value for one in fields])
        new = period not in self.entered
        result = self.result.plus(rows=new, values=len(fields) * new, disagreements=len(chosen), corrected=wrong)
        _save_progress(self.counts.sitting, result, period.last_year + (period.month in (0, 12)))
        self.result = result
        return None


def _arbitrated(form: Form, one: Field, first: Answer, second: Answer, other: dict[str, str]) -> Answer | str:
    """Return the value that she finds in the register; or else `BACK`, or the key of the `other` choice."""
    texts = [answer.reading if answer.text == "-" else answer.text or "blank" for answer in (first, second)]
    alert = f'The {one.label} was "{texts[0]}" at first, and is "{texts[1]}" now. What does the register say?'
    choices = {"1": texts[0], "2": texts[1], "o": "something else"} | other
    while (key := form.choose(alert, choices)) == "o":
        with suppress(DroppedError, UnreadableError):
            return Form(form.asker, form.title, [one], tally=lambda _: form.tally(form)).fill()[one.name]
    return {"1": first, "2": second}.get(key, key)


def _verifications(sitting: Sitting) -> list[StoredFile]:
    if sitting.target.series is None:
        raise NotFoundError(f"The bank has no series {sitting.target.name}, so there is nothing to verify.")
    with sitting.database.read() as connection:
        return [
            file for file in files_of(connection, sitting.target.series.id) if file.settings.get("layout") == VERIFY
        ]


def _reached(verifications: Sequence[StoredFile]) -> int | None:
    """Return the id of the last act verified, or the year of counts to go on with."""
    return next((file.settings["reached"] for file in reversed(verifications) if "reached" in file.settings), None)


def _save_progress(sitting: Sitting, result: Verification, reached: int) -> None:
    sitting.detail = f"{sitting.target.name}: {result}"
    sitting.commit(lambda step: step.remember(reached=reached))
