"""What the header of a column means, in any of the languages."""

from functools import cache

from bagdad.coding.schemes import standard_variables
from bagdad.coding.words import fold, meanings, word_list

DATE_PARTS = ("year", "month", "day")
AGE_PARTS = ("age_years", "age_months", "age_weeks", "age_days")
SERIES_COLUMNS = ("place", "event")
COUNT_COLUMNS = ("count", "value", "last_year")

_OF_A_SPOUSE = ("age", "marital_status", "birthplace", "residence", "occupation", "surname")
_LONGEST_HEADER = 100


def header_meaning(header: str) -> str | None:
    """Return the variable or other column that a header names, whatever its case, accents and order of words."""
    return _known_headers().get(_key(header)) if len(header) <= _LONGEST_HEADER else None


def _key(header: str) -> str:
    words = fold(header).split()
    return " ".join(sorted(word for word in words if word not in word_list("header_fillers")) or words)


@cache
def _known_headers() -> dict[str, str]:
    own = (*standard_variables(), *DATE_PARTS, *AGE_PARTS, *SERIES_COLUMNS, *COUNT_COLUMNS, *_OF_A_SPOUSE)
    simple = {fold(name): name for name in own} | meanings("headers")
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
        if name in _OF_A_SPOUSE
        for spouse_word, spouse in meanings("spouses").items()
    }
    only_of_spouses = set(_OF_A_SPOUSE) - set(standard_variables())
    return {_key(word): name for word, name in (compound | simple).items() if name not in only_of_spouses}
