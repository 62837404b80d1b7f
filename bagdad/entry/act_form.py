"""The form for acts: one after another, each checked as it is typed and stored as it is finished."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from typing import Any

from bagdad.coding.dates import DateReader, WrittenDate
from bagdad.coding.phrases import counted
from bagdad.coding.schemes import Scheme
from bagdad.entry.acts import Acts
from bagdad.entry.asking import BACK, DROP, Asker, choose, reason_given
from bagdad.entry.fields import Readings, answer_of, field_of, readings_in
from bagdad.entry.form import KEYS, Answers, Command, DroppedError, Field, Form, read_answer
from bagdad.entry.gap_command import gap_command
from bagdad.entry.short_form import ShortForm
from bagdad.errors import AnswerRefusedError, UsageError
from bagdad.ingest.values.recoding import readers_as_stored

USUAL_REASON = "so in the register"

_CARRIED = {"population": ("date", "household", "folio")}
_PLACE_VARIABLES = ("origin", "birthplace", "residence")  # also after groom_ and bride_


@dataclass
class Review:
    """Puts each rule that fires to the researcher, once. `kept` gathers her reasons."""

    acts: Acts
    row_id: int | None = None
    kept: dict[tuple[str, tuple[str, ...]], str] = field(default_factory=dict)

    def __call__(self, form: Form) -> str | None:
        found = [
            one for one in self.acts.objections(readings_in(form.answers), self.row_id) if one.key not in self.kept
        ]
        if not found:
            return None
        involved = {name for one in found for name in one.variables}
        others = [one for one in form.fields if one.name in involved and one is not form.current]
        suspects = dict(zip("cb", [form.current] * (form.current.name in involved) + others[::-1], strict=False))
        choices = {key: f"correct the {one.label}" for key, one in suspects.items()} | {"k": "keep it as it is"}
        alert = "\n".join(map(str, found))
        while (key := form.choose(alert, choices)) == "k":
            if reason := reason_given(form.asker, form.question(), alert, USUAL_REASON):
                self.kept |= {one.key: reason for one in found}
                return None
        return form.current.name if key == BACK else suspects[key].name


class ActForm:
    def __init__(self, acts: Acts, asker: Asker) -> None:
        self._acts, self._asker, self._target = acts, asker, acts.sitting.target
        self._reader = self._target.conventions.reader
        self._folio: Answers = {}  # set by `:folio`; it outlasts an act that is dropped
        self._warned_of_a_repeat = False
        self._short = ShortForm(acts, asker)

    def run(self) -> None:
        """Take acts until she quits."""
        if self._acts.ids:
            self._asker.say(f"Going on after {summary(self._target.scheme, self._acts[self._acts.ids[-1]])}.")
        self._short.offer()
        while goes_on_after(self._new_form()):
            self._short.offer()

    def amend(self, row_id: int, reader: DateReader | None = None, settings: Mapping[str, Any] | None = None) -> Form:
        acts, review = self._acts, Review(self._acts, row_id)

        def save(answers: Answers) -> None:
            changed = acts.change({row_id: readings_in(answers)}, review.kept)
            self._asker.say(f"{row_id:>6}  {'now ' if changed else 'still '}{summary(acts.scheme, acts[row_id])}")

        fields = act_fields(acts, reader or self._reader, acts.date_before(row_id), settings)
        answers = {name: answer_of(reading) for name, reading in acts[row_id].items()}
        title = f"{self._target.name}: AMENDING act {row_id}. Enter keeps a value, ; saves."
        return Form(self._asker, title, fields, answers, review=review, save=save, tally=self._tally)

    def _new_form(self) -> Form:
        acts, review = self._acts, Review(self._acts)

        def save(answers: Answers) -> None:
            row_id = acts.add(readings_in(answers), review.kept)
            self._folio = {}
            kept = "".join(f" (kept: {code})" for code in dict.fromkeys(code for code, _ in review.kept))
            self._asker.say(f"{row_id:>6}  {summary(acts.scheme, acts[row_id])}{kept}")
            repeats = acts.repeats_a_run()
            if repeats and not self._warned_of_a_repeat:
                self._asker.say(
                    "double-entry: The last acts repeat an earlier run. Has this page been entered already?"
                )
            self._warned_of_a_repeat = repeats

        commands = {
            "amend": Command(":amend [ID], Ctrl-P", "correct the last act, or another", self._amend),
            "remove": Command(":remove [ID]", "delete the last act, or another", self._remove),
            "folio": Command(":folio 12r", "turn the page", self._turn_page),
            "gap": gap_command(acts.sitting, self._asker),
            "short": Command(":short", "leave out the fields never used, or bring them back", self._shorten),
        }
        title = f"{self._target.name} ({self._target.conventions})"
        keys = KEYS.replace("- blank", "Ctrl-P amend").replace(" as last", "")
        form = Form(self._asker, title, [], review=review, save=save, commands=commands, tally=self._tally, keys=keys)
        self._follow_the_last_act(form)
        return form

    def _follow_the_last_act(self, form: Form) -> None:
        last = self._acts[self._acts.ids[-1]] if self._acts.ids else {}
        form.fields = [one for one in self._every_field() if one.name not in self._short.left_out]
        form.last = {one.name: answer_of(last.get(one.name)).text for one in form.fields if last}
        carried = carried_over(self._target.event, last) | self._folio
        form.answers = carried | {name: answer for name, answer in form.answers.items() if name in form.typed}

    def _every_field(self) -> list[Field]:
        return act_fields(self._acts, self._reader, self._acts.date_before())

    def _shorten(self, form: Form, _: str) -> None:
        here = form.current.name
        self._short.switch(keeping=[name for name, answer in form.answers.items() if answer.text])
        self._follow_the_last_act(form)
        names = [one.name for one in self._every_field()]
        onwards = [name for name in names[names.index(here) :] if name not in self._short.left_out]
        form.go_to(onwards[0] if onwards else form.fields[-1].name)

    def _amend(self, form: Form, number: str) -> None:
        amending = self.amend(self._meant(number))
        with suppress(DroppedError), unfinished_is_reported(amending):
            amending.fill()
        self._follow_the_last_act(form)

    def _remove(self, form: Form, number: str) -> None:
        row_id = self._meant(number)
        act = f"act {row_id}: {summary(self._acts.scheme, self._acts[row_id])}"
        choices = {"y": "delete it", "n": "leave it"}
        if choose(self._asker, form.question(), f"Delete {act}?", choices, leaving={BACK: "n", DROP: "n"}) == "y":
            self._acts.delete([row_id])
            self._asker.say(f"Deleted {act}.")
            self._follow_the_last_act(form)

    def _turn_page(self, form: Form, text: str) -> None:
        folio = next((one for one in self._every_field() if one.name == "folio"), None)
        if folio is None or not text:
            raise UsageError("Name the page, as in :folio 12r." if folio else "This scheme has no folio.")
        self._folio = {"folio": read_answer(folio, text, form.answers)}
        form.answers |= self._folio

    def _meant(self, number: str) -> int:
        if not number and self._acts.ids:
            return self._acts.ids[-1]
        if not (number.isascii() and number.isdigit() and len(number) < 19 and int(number) in self._acts):
            raise UsageError(f"{self._target.name} has no act {number or 'yet'}.")
        return int(number)

    def _tally(self, _: Form) -> str:
        acts, date = self._acts, self._acts.date_before()
        tally = f"{counted(len(acts.added), 'act')} this sitting, {len(acts.ids):,} in all"
        if date is None or date.year is None:
            return tally
        sexes = acts.by_sex(date.year)
        split = f" ({sexes['male']:,} male, {sexes['female']:,} female)" if acts.scheme.variable("sex") else ""
        return f"{tally} | {date.year}: {sexes.total():,}{split}"


def act_fields(
    acts: Acts, reader: DateReader, before: WrittenDate | None, settings: Mapping[str, Any] | None = None
) -> list[Field]:
    """`settings` are those of the file that an act came from, so that a correction is read as the act was."""
    readers = readers_as_stored(acts.scheme, settings or acts.sitting.target.conventions.settings)
    fields = [
        field_of(one, reader, before, acts.texts[one.name], readers.get(one.name)) for one in acts.scheme.variables
    ]
    return _offering_places(fields, acts.place_names)


def _offering_places(fields: list[Field], catalogued: list[str]) -> list[Field]:
    """After its own earlier texts, a field for a place offers those of the others, and then the catalogue's places."""
    of_places = {one.name: one for one in fields if one.free_text and one.name.endswith(_PLACE_VARIABLES)}
    places = [*(word for one in of_places.values() for word in one.words), *catalogued]
    return [
        replace(one, words=list(dict.fromkeys([*one.words, *places]))) if one.name in of_places else one
        for one in fields
    ]


def carried_over(event: str, last: Readings) -> Answers:
    return {name: answer_of(last[name]) for name in _CARRIED.get(event, ("folio",)) if name in last}


def summary(scheme: Scheme, readings: Readings) -> str:
    """Return an act on one line."""
    parts = []
    for variable in (variable for variable in scheme.variables if variable.name in readings):
        text = readings[variable.name].written or "no date"
        parts.append(text if variable.name in ("date", "sex", "marital_status") else f"{variable.label} {text}")
    return ", ".join(parts)


def goes_on_after(form: Form) -> bool:
    """Fill in one act. Dropping an empty one is quitting."""
    try:
        with unfinished_is_reported(form):
            form.fill()
    except DroppedError:
        return bool(form.unsaved())
    except EOFError:
        return False
    return True


@contextmanager
def unfinished_is_reported(form: Form) -> Iterator[None]:
    """Leaving in mid-act loses that act alone, and says what it was. Lines that end there are a fault."""
    try:
        yield
    except (EOFError, DroppedError, AnswerRefusedError) as leaving:
        if unsaved := form.unsaved():
            form.asker.say(f"Not stored: {unsaved}.")
            if isinstance(leaving, EOFError) and not form.asker.is_live:
                raise AnswerRefusedError("The answers end before the form does. A ; finishes it early.") from None
        raise
