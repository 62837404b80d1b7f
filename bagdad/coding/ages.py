"""Ages as registers write them. An age is an interval of days, plus its text."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

from bagdad.coding.age_forms import in_the_usual_form
from bagdad.coding.age_tokens import Token, age_tokens
from bagdad.coding.words import fold, is_doubtful, is_unknown, meanings

AGE_RECKONINGS = ("completed", "running")

_YEAR = Fraction(1461, 4)
_DAYS_IN = {
    "year": _YEAR,
    "month": _YEAR / 12,
    "week": Fraction(7),
    "day": Fraction(1),
    "hour": Fraction(1, 24),
    "minute": Fraction(1, 1440),
}
_LONGEST_AGE = 80
_MADE_A_DATE = re.compile(
    r"([0-9]{1,2})[-/ ]([^\W\d_]{3,4})\.?(?:[-/ ][0-9]{2,4})?|([^\W\d_]{3,4})\.?[-/ ]([0-9]{1,2})"
)
_DATE_IN_FIGURES = re.compile(r"([0-9]{1,2})[/.]([0-9]{1,2})[/.]20[0-9]{2}|20[0-9]{2}-([0-9]{2})-([0-9]{2})")

Days = tuple[int, int | None]


@dataclass(frozen=True, slots=True)
class Age:
    """From `min_days` to `max_days` inclusive. An unknown age has neither; an open class has no `max_days`."""

    written: str
    min_days: int | None = None
    max_days: int | None = None
    stillborn: bool = False
    doubtful: bool = False
    problem: str | None = None  # `unread`

    @property
    def min_years(self) -> int | None:
        return None if self.min_days is None else completed_years(self.min_days)

    @property
    def max_years(self) -> int | None:
        return None if self.max_days is None else completed_years(self.max_days)

    @property
    def years(self) -> int | None:
        """Completed years, if every reading gives the same."""
        return self.min_years if self.min_years == self.max_years else None


def completed_years(days: int) -> int:
    """The nth birthday falls on day floor(365.25 n)."""
    return (4 * days + 3) // 1461


def days_at_birthday(years: int) -> int:
    return 1461 * years // 4


def read_age(
    text: str, *, words: Mapping[str, str] | Iterable[tuple[str, str]] = (), reckoning: str = "completed"
) -> Age:
    """Read `62`, `anni 2 mesi 3`, `1 1/2`, `20-24`, `80+`, `under 1` or `infant`. Any other text is kept, as unread.

    `words` gives words their own classes, such as `1-14`. Under the `running` reckoning a newborn's age is 1.
    """
    own = {fold(word): years for word, years in dict(words).items()}
    if own and fold(text) in own:
        return replace(read_age(own[fold(text)]), written=text, doubtful=is_doubtful(text))
    if is_unknown(text):
        return Age(text)
    unread = Age(text, problem="unread")
    if len(text) > _LONGEST_AGE:
        return unread
    usual, is_running = in_the_usual_form(text)
    reckoning = "running" if is_running else reckoning
    tokens = age_tokens(usual, own)
    if not tokens:
        return unread
    age = Age(text, stillborn="stillborn" in tokens, doubtful="about" in tokens or is_doubtful(usual))
    classes = [token.removeprefix("class ") for token in map(str, tokens) if token.startswith("class ")]
    figures = [token for token in tokens if token not in ("stillborn", "about") and not str(token).startswith("class ")]
    if not figures and len(classes) == 1:  # a number wins over a word
        figures = age_tokens(classes[0], {}) or []
    elif reckoning == "running" and all(_is_in_whole_years(token) for token in figures):
        if [token for token in figures if token != "year"] == [0]:
            return age
        figures = [max(token - 1, Fraction(0)) if isinstance(token, Fraction) else token for token in figures]
    if not figures:
        return age if age.stillborn else unread
    days = _interval(figures)
    return unread if days is None else replace(age, min_days=days[0], max_days=days[1])


def class_made_a_date(text: str) -> str | None:
    """Return the age class that a spreadsheet has probably turned into this date: `1-4` for `01-Apr`."""
    if match := _MADE_A_DATE.fullmatch(text):
        month = meanings("months").get(fold(match[2] or match[3]))
        numbers = [match[1] or match[4], month] if month else []
    elif match := _DATE_IN_FIGURES.fullmatch(text):
        numbers = [number for number in match.groups() if number]
    else:
        return None
    if match.re is _DATE_IN_FIGURES and text.endswith("-01") and int(text[2:4]) - int(text[5:7]) in (4, 9):
        numbers = [text[5:7], text[2:4]]  # a workbook keeps `10-14` as October 2014
    return "-".join(map(str, sorted(map(int, numbers)))) or None


def _is_in_whole_years(token: Token) -> bool:
    return token.denominator == 1 if isinstance(token, Fraction) else token == "year" or token not in _DAYS_IN


def _with_units_last(tokens: list[Token]) -> list[Token]:
    """Turn `anni 2 mesi 3` into `2 anni 3 mesi`, and `año y medio` into `1 año y medio`."""
    if len(tokens) < 2 or tokens[0] not in _DAYS_IN:
        return tokens
    if tokens[1:] == [Fraction(1, 2)]:
        return [Fraction(1), *tokens]
    starts = [position for position, token in enumerate(tokens) if token in _DAYS_IN]
    ends = [*starts[1:], len(tokens)]
    return [
        token for start, end in zip(starts, ends, strict=True) for token in (*tokens[start + 1 : end], tokens[start])
    ]


def _interval(tokens: list[Token]) -> Days | None:
    if len(tokens) == 4 and tokens[0] in _DAYS_IN and tokens[2] == "-":  # `mesi 1-11`
        tokens = [*tokens[1:], tokens[0]]
    if tokens[0] == "<":
        limit = _amount(tokens[1:])
        return (0, limit[0] - 1) if limit and limit[0] > 0 else None
    if "<" in tokens:  # `70 Jahre weniger 3 Tage`
        split = tokens.index("<")
        whole, lacking = _amount(tokens[:split]), _amount(tokens[split + 1 :])
        if not (whole and lacking and lacking[1] < whole[0] and any(unit in _DAYS_IN for unit in tokens[split:])):
            return None
        return whole[0] - lacking[1], whole[0] - max(lacking[0], 1)
    if tokens[0] == ">" or tokens[-1] in (">", "+", "-"):
        limit = _amount(tokens[1:] if tokens[0] == ">" else tokens[:-1])
        return (limit[0], None) if limit else None
    if "-" in tokens:
        split = tokens.index("-")
        low, high = tokens[:split], tokens[split + 1 :]
        if len(low) == 1 and len(high) == 2 and high[1] in _DAYS_IN:  # `1-11 months`: one unit serves both ends
            low = [*low, high[1]]
        first, last = _amount(low), _amount(high)
        return (first[0], last[1]) if first and last and first[0] <= last[0] else None
    return _amount(tokens)


def _amount(tokens: list[Token]) -> tuple[int, int] | None:
    """Add up quantities in falling units. The interval runs to the next whole one of the last unit."""
    terms: list[tuple[Fraction, Fraction]] = []
    quantity: Fraction | None = None
    tokens = _with_units_last(tokens)
    if len(tokens) == 3 and tokens[2] == "month" and all(isinstance(n, Fraction) and n >= 1 for n in tokens[:2]):
        tokens = [tokens[0], "year", *tokens[1:]]  # `2 et 6 mois`
    elif len(tokens) == 3 and tokens[1:] in (["year", "month"], ["year", "day"], ["month", "day"]):
        tokens = tokens[:2]  # `1 año y días`: and some days
    for token in tokens:
        if isinstance(token, Fraction):
            if quantity is not None and not _is_one_number(quantity, token):
                return None
            quantity = token if quantity is None else quantity + token
        elif token in _DAYS_IN and quantity is not None and (not terms or _DAYS_IN[token] < terms[-1][1]):
            terms.append((quantity, _DAYS_IN[token]))
            quantity = None
        elif token != "+" or not terms:
            return None
    if quantity is not None:
        if not terms:
            terms.append((quantity, _YEAR))
        elif 0 < quantity < 1:  # `2 years 1/2`
            terms[-1] = (terms[-1][0] + quantity, terms[-1][1])
        else:
            return None
    if not terms:
        return None
    start = sum(number * unit for number, unit in terms)
    number, unit = terms[-1]
    end = start + (math.floor(number) + 1 - number) * unit
    return math.floor(start), max(math.floor(start), math.floor(end) - 1)


def _is_one_number(first: Fraction, second: Fraction) -> bool:
    return first.denominator == 1 and 0 < second < 1
