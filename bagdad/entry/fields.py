"""A scheme's variables as fields of a form. They are read by the same readers as files."""

from collections.abc import Callable, Reversible
from dataclasses import replace
from itertools import islice
from string import ascii_lowercase, digits

from bagdad.coding.ages import Age
from bagdad.coding.codes import UNKNOWN_CODE, Term
from bagdad.coding.dates import DateReader, WrittenDate
from bagdad.coding.phrases import counted
from bagdad.coding.schemes import Variable
from bagdad.coding.words import fold
from bagdad.entry.asking import BLANK
from bagdad.entry.form import Answer, Answers, Field
from bagdad.entry.typed_dates import AFTER_IT, BEFORE_IT, date_reading, day_beside, ditto_words, read_typed_date
from bagdad.errors import UnreadableError
from bagdad.store.readings import Reading

Readings = dict[str, Reading]

_DATE_HINT = "14 May 1724, or 14/5 in the same year, or 14 in the same month. - for no date."
_DATE_DETAILS = (
    "14 May 1724, 14/5/1724, May 1724, 1724 or 11 Feb 1723/4. After the first act, 14/5 keeps the year, 14 keeps the "
    "month too, and * is an unknown day of that month. The year turns by itself where the register's year starts. "
    "End with ? if in doubt. - is no date."
)
_AGE_HINT = "62, 18m, 3w, 2d, 1y 6m, 20-24, about 40, infant or stillborn."
_DAYS_A_YEAR = 365
_SHORTER_UNITS = ((1461 / 48, "month"), (1, "day"))
_LOOKED_UP = 300  # earlier texts of a variable that are offered for completion
_NEVER_REPEATED = ("note", "surname", "person", "mother")  # Detto is a surname too


def field_of(
    variable: Variable,
    reader: DateReader,
    before: WrittenDate | None = None,
    earlier: Reversible[str] = (),
    reading: Callable[[str], Age | Term] | None = None,
) -> Field:
    """`before` is the date of the act before, and `earlier` the texts that the variable has had."""
    field = _field(variable, reader, before, earlier, reading)
    is_another_date = variable.kind == "date" and variable.name != "date"  # there a ditto is the day of the act
    if is_another_date or variable.name.endswith(_NEVER_REPEATED):
        return field
    return replace(field, dittos=ditto_words(reader) - set(map(fold, variable.codes)))


def _field(
    variable: Variable,
    reader: DateReader,
    before: WrittenDate | None,
    earlier: Reversible[str],
    reading: Callable[[str], Age | Term] | None,
) -> Field:
    name, label, reading = variable.name, variable.label, reading or variable.read
    if variable.kind == "date":
        return _date_field(variable, reader, before)
    if variable.kind == "code":
        keys = code_keys(variable)
        refined = {local: f" (counts as {standard})" for local, standard in variable.local_codes}
        hint = "  ".join(f"{key} {code}" for key, code in keys.items())
        details = "".join(f"\n  {key}  {code}{refined.get(code, '')}" for key, code in keys.items())
        words = list(keys.values())
        return Field(
            name, label, lambda text, _: _coded(variable, keys, reading, text), hint, details, words, coded=True
        )

    def read(text: str, _: Answers) -> Answer:
        return answer_of(reading(text) if text not in ("", BLANK) else None)

    if variable.kind == "age":
        return Field(name, label, read, _AGE_HINT, words=[word for word, _ in variable.words])
    hint = {"folio": "The page, such as 12r. It carries over."}.get(name, "Free text, without forenames.")
    return Field(name, label, read, hint, words=list(islice(reversed(earlier), _LOOKED_UP)), free_text=True)


def answer_of(reading: Reading | None) -> Answer:
    return Answer(reading.written, reading, shown(reading)) if reading else Answer("")


def readings_in(answers: Answers) -> Readings:
    return {name: answer.value for name, answer in answers.items() if answer.value is not None}


def shown(reading: Reading) -> str:
    """Say how a text was read."""
    if reading.problem == "unread":
        return "NOT UNDERSTOOD"
    if isinstance(reading, WrittenDate):
        return date_reading(reading)
    text = _age_reading(reading) if isinstance(reading, Age) else reading.code or ""
    return f"{text}, doubtful" if reading.doubtful else text


def meaning(reading: Reading | None) -> object:
    """Return something that is equal for `62` and `62 years`, and for a blank and `unknown`."""
    if reading is None:
        return None
    if reading.problem == "unread" or (isinstance(reading, Term) and reading.code is None):
        return fold(reading.written) or None
    if isinstance(reading, Term):
        return None if reading.code == UNKNOWN_CODE and not reading.local_code else (reading.code, reading.local_code)
    if isinstance(reading, Age):
        parts: tuple[object, ...] = (reading.min_days, reading.max_days, reading.stillborn or None)
    else:
        parts = (reading.year, reading.month, reading.day, reading.earliest, reading.latest)
    return parts if any(part is not None for part in parts) else None


def code_keys(variable: Variable) -> dict[str, str]:
    """Give each code its initial if that is free, or else another of its letters. Local codes move no standard key."""
    keys: dict[str, str] = {}
    groups = ([*variable.codes, UNKNOWN_CODE], [local for local, _ in variable.local_codes])
    spelled = {fold(code) for group in groups for code in group}  # no key may be another code, as `2` among `1, 2, 3`
    for codes in groups:
        for initial_only in (True, False):
            for code in (code for code in codes if code not in keys):
                word = fold(code)
                wishes = word[:1] if initial_only else f"{_initials(word)}{word}{ascii_lowercase}{digits}"
                taken = {*keys.values(), " ", *spelled - {word}}
                if key := next((char for char in wishes if char not in taken), None):
                    keys[code] = key
    return {keys.get(code, fold(code)): code for group in groups for code in group}


def _initials(words: str) -> str:
    return "".join(word[0] for word in words.split() if len(word) > 2)


def _coded(variable: Variable, keys: dict[str, str], reading: Callable[[str], Age | Term], text: str) -> Answer:
    """A key or the start of a code is stored as that code. Any other word is stored as she wrote it."""
    if text in ("", BLANK):
        return Answer("")
    bare, doubt = text.removesuffix("?"), "?" * text.endswith("?")
    term = variable.read(keys[bare.lower()] + doubt) if bare.lower() in keys else reading(text)
    begun = [code for code in keys.values() if fold(code).startswith(fold(bare))]
    return answer_of(variable.read(begun[0] + doubt) if term.problem and len(begun) == 1 else term)


def _date_field(variable: Variable, reader: DateReader, before: WrittenDate | None) -> Field:
    def of_the_act(text: str, answers: Answers) -> Answer:
        if not text:
            raise UnreadableError("is needed")
        own = answers["date"].value if "date" in answers else None  # a correction leans on what it corrects
        text = "" if text == BLANK else text
        date = (
            read_typed_date(text, reader, own) if own and own.year else read_typed_date(text, reader, before, AFTER_IT)
        )
        reading = date_reading(date, before) or "undated"
        if before and date.written != text and (date.year or 0) > (before.year or 0):  # she did not type that year
            reading += ", NEW YEAR"
        return Answer(date.written, date, reading)

    def another(text: str, answers: Answers) -> Answer:
        act = answers["date"].value if "date" in answers else before
        if text in ("", BLANK):
            return Answer("")
        return answer_of(day_beside(text, reader, act) or read_typed_date(text, reader, act, BEFORE_IT))

    if variable.name == "date":
        hint = _DATE_HINT if before else "The whole date, such as 14 May 1724 or 14/5/1724. - for no date."
        return Field("date", "date", of_the_act, hint, _DATE_DETAILS)
    return Field(variable.name, variable.label, another, "14 May 1724; or 14/5, or 14, beside the date of the act.")


def _age_reading(age: Age) -> str:
    if age.stillborn:
        return "stillborn"
    if age.min_days is None or age.min_years is None:
        return UNKNOWN_CODE
    if age.max_days is None:
        return f"{counted(age.min_years, 'year')} or more"
    if age.years is None:
        return f"{age.min_years} to {counted(age.max_years or 0, 'year')}"
    width = age.max_days - age.min_days + 1
    if width >= _DAYS_A_YEAR:
        return counted(age.years, "year") if age.years else "under 1 year"
    length, unit = next((length, unit) for length, unit in _SHORTER_UNITS if width >= int(length))
    first, last = (int((days + 0.99) / length) for days in (age.min_days, age.max_days))
    text = counted(first, unit) if first == last else f"{first} to {counted(last, unit)}"
    return f"{text}, so {counted(age.years, 'completed year')}" if age.years else text
