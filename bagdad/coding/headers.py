"""What the header of a column means, in the languages in force."""

from collections.abc import Sequence

from bagdad.coding.ages import class_made_a_date, read_age
from bagdad.coding.date_pieces import named_month
from bagdad.coding.schemes import standard_variables
from bagdad.coding.vocabulary import for_each_vocabulary
from bagdad.coding.words import fold, is_unknown, languages, meanings, word_list

DATE_PARTS = ("year", "month", "day")
AGE_PARTS = ("age_years", "age_months", "age_weeks", "age_days", "age_hours", "age_unit")
SERIES_COLUMNS = ("place", "event", "label")
COUNT_COLUMNS = ("count", "value", "last_year", "week")
TOTAL = "total"

_OLDEST_AGE = 130
_LEGITIMACIES = ("legitimate", "illegitimate", "foundling")
OF_A_SPOUSE = ("age", "marital_status", "birthplace", "residence", "occupation", "surname")
_LONGEST_HEADER = 100


@for_each_vocabulary
def header_meaning(header: str) -> str | None:
    """Return the variable or other column that a header names, whatever its case, accents and order of words."""
    if len(header) > _LONGEST_HEADER:
        return None
    key = _key(header)
    return _known_headers().get(key) or _age_in_a_unit(key.split())


def _age_in_a_unit(words: list[str]) -> str | None:
    """Read `Leeftijd in dagen`. One letter is no unit here, since `Age M` may be the age of the men."""
    if len(words) != 2:
        return None
    for age, unit in (words, words[::-1]):
        name = f"age_{meanings('age_units').get(unit)}s"
        if _known_headers().get(age) == "age" and name in AGE_PARTS and len(unit) > 1:
            return name
    return None


def event_dated_by(header: str) -> str | None:
    """Return the event whose date a header names: `deaths` for `Died` or `date of death`."""
    words = fold(header)
    named = (meanings("events").get(word) for word in words.split())
    return meanings("dates_of").get(words) or next(filter(None, named), None)


def across_meanings(headers: Sequence[str]) -> list[dict[str, str]]:
    """Return what each header of a grid says of the figures under it: their month, event, sex or age, or `TOTAL`."""
    found = [_across(header) if len(header) <= _LONGEST_HEADER else {} for header in headers]
    words = [fold(header) for header in headers]
    # Figures, numerals and initials are months only as a run of twelve; and not within a run of ages.
    numbered = sum(word.isdecimal() for word in words)
    for start in range(len(words) - 11):
        run = words[start : start + 12]
        in_figures = [word.lstrip("0") for word in run] == [str(month) for month in range(1, 13)] and numbered == 12
        if in_figures or [*map(named_month, run)] == [*range(1, 13)] or run in _initials():
            found[start : start + 12] = [{"month": str(month)} for month in range(1, 13)]
    dimensions = {name for meaning in found for name in meaning} & {"month", "sex", "age"}
    if len(dimensions) == 1:
        unknown = [word and (is_unknown(word) or word == "u") for word in words]
        found = [
            dict.fromkeys(dimensions, "unknown") if flag else old for flag, old in zip(unknown, found, strict=True)
        ]
    return found


def holds_age_units(texts: Sequence[str]) -> bool:
    """Whether a column is of units such as `years` and `hours`. Beside `m` alone, `w` could be a sex or a widow."""
    words = [fold(text) for text in texts]
    units = [word for word in words if word in meanings("age_units") or word in ("y", "a", "j")]
    return 4 * len(units) > 3 * len(words) and not set(units) <= {"m", "w", "h", "v", "d", "u", "g"}


def _across(header: str) -> dict[str, str]:
    words = fold(header)
    if words in word_list("total"):
        return {TOTAL: ""}
    if words in meanings("months"):
        return {"month": meanings("months")[words]}
    if words in meanings("events"):
        return {"event": meanings("events")[words]}
    if words in ("male", "female") or meanings("codes", "sex").get(words) in ("male", "female"):
        return {"sex": header}
    if words in _LEGITIMACIES or meanings("codes", "legitimacy").get(words) in _LEGITIMACIES:
        return {"legitimacy": header}
    age = read_age(header)
    if age.stillborn or (age.min_years is not None and age.min_years <= _OLDEST_AGE) or class_made_a_date(header):
        return {"age": header}
    pieces = header.replace("_", " ").split(maxsplit=1)
    if len(pieces) == 2:  # `male burials`, `deaths 1-4`
        first, second = map(_across, pieces)
        return first | second if first and second and not first.keys() & second.keys() else {}
    return {}


@for_each_vocabulary
def _initials() -> list[list[str]]:
    months = (language["months"] for language in languages() if "months" in language)
    return [[fold(names[str(month)][0])[0] for month in range(1, 13)] for names in months]


def _key(header: str) -> str:
    return _key_of_folded(fold(header), word_list("header_fillers"))


def _key_of_folded(header: str, fillers: frozenset[str]) -> str:
    words = header.split()
    return " ".join(sorted(word for word in words if word not in fillers) or words)


@for_each_vocabulary
def _known_headers() -> dict[str, str]:
    own = (*standard_variables(), *DATE_PARTS, *AGE_PARTS, *SERIES_COLUMNS, *COUNT_COLUMNS, *OF_A_SPOUSE)
    simple = {fold(name): name for name in own} | meanings("headers")
    simple |= dict.fromkeys(meanings("dates_of"), "date")
    compound = {
        f"{word} {event}": name
        for word, name in simple.items()
        if name in ("date", *DATE_PARTS)
        for event, term in meanings("events").items()
        if term != "births"
    }
    compound |= {
        f"{word} {spouse_word}": f"{spouse}_{name}"
        for word, name in simple.items()
        if name in OF_A_SPOUSE
        for spouse_word, spouse in meanings("spouses").items()
    }
    only_of_spouses = set(OF_A_SPOUSE) - set(standard_variables())
    fillers = word_list("header_fillers")
    return {
        _key_of_folded(word.replace("*", ""), fillers): name
        for word, name in (compound | simple).items()
        if name not in only_of_spouses
    }
