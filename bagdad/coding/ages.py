"""Ages as registers write them. An age is an interval of days, plus its text."""

import math
import re
import unicodedata
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache

from bagdad.coding.words import fold, is_doubtful, is_unknown, meanings, word_list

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
_VULGAR_FRACTION = re.compile("[¼-¾⅐-⅞]")
_NUMBER = r"[0-9]{1,2}/[1-9][0-9]?(?![0-9])|[0-9]{0,5}[.,][0-9]{1,15}(?![0-9])|[0-9]{1,5}(?![0-9])"
_TOKEN = re.compile(rf"({_NUMBER})|([^\W\d_]+)|([<>+-])|([\s.,&?()\[\]]+)|(.)", re.DOTALL)
_MADE_A_DATE = re.compile(r"([0-9]{1,2})[-/ ]([^\W\d_]{3})\.?(?:[-/ ][0-9]{2,4})?|([^\W\d_]{3})\.?[-/ ]([0-9]{1,2})")
_DATE_IN_FIGURES = re.compile(r"([0-9]{1,2})[/.]([0-9]{1,2})[/.]20[0-9]{2}|20[0-9]{2}-([0-9]{2})-([0-9]{2})")

Token = Fraction | str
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


def read_age(text: str) -> Age:
    """Read `62`, `1 yr 10 mo`, `1 1/2`, `20-24`, `80+`, `under 1` or `infant`. Any other text is kept, as unread."""
    if is_unknown(text):
        return Age(text)
    unread = Age(text, problem="unread")
    tokens = _tokens(text) if len(text) <= _LONGEST_AGE else None
    if not tokens:
        return unread
    age = Age(text, stillborn="stillborn" in tokens, doubtful="about" in tokens or is_doubtful(text))
    classes = [token.removeprefix("class ") for token in map(str, tokens) if token.startswith("class ")]
    figures = [token for token in tokens if token not in ("stillborn", "about") and not str(token).startswith("class ")]
    if not figures and len(classes) == 1:  # a number wins over a word
        figures = _tokens(classes[0]) or []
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
    return "-".join(map(str, sorted(map(int, numbers)))) or None


def _interval(tokens: list[Token]) -> Days | None:
    if tokens[0] == "<":
        limit = _amount(tokens[1:])
        return (0, limit[0] - 1) if limit and limit[0] > 0 else None
    if tokens[0] == ">" or tokens[-1] in (">", "+"):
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


def _tokens(text: str) -> list[Token] | None:
    """Return numbers, units, signs and the meanings of known words; or None if anything else is there."""
    text = _VULGAR_FRACTION.sub(lambda match: " " + unicodedata.normalize("NFKC", match[0]), text)
    raw: list[Token] = []
    for number, word, sign, _, other in _TOKEN.findall(text.replace("\N{FRACTION SLASH}", "/").replace("–", "-")):
        if other:
            return None
        if number:
            # A comma or a point straight after a word is punctuation: `c.45`, `infant,6 months`.
            after_word = number[0] in ".," and bool(raw)
            raw.append(Fraction(number[1:] if after_word else number.replace(",", ".")))
        elif word or sign:
            raw.append(fold(word) if word else sign)
    return _interpreted(raw)


def _interpreted(raw: list[Token]) -> list[Token] | None:
    tokens: list[Token] = []
    position = 0
    while position < len(raw):
        token = raw[position]
        if isinstance(token, Fraction) or token in ("<", ">", "+", "-"):
            tokens.append(token)
            position += 1
            continue
        # The longest phrase wins, so that `under age` is a class and `under` a sign.
        for length in (3, 2, 1):
            phrase = raw[position : position + length]
            meaning = _vocabulary().get(" ".join(str(word) for word in phrase if word != "-"))
            if meaning is not None and phrase[-1] != "-":
                tokens += meaning
                position += length
                break
        else:
            return None
    return tokens


@cache
def _vocabulary() -> dict[str, list[Token]]:
    words: dict[str, list[Token]] = {word: [] for word in word_list("age_fillers")}
    for name, token in (("approximate", "about"), ("age_under", "<"), ("age_over", ">"), ("age_to", "-")):
        words |= {word: [token] for word in word_list(name)}
    numbers = {word: Fraction(number) for word, number in meanings("numbers").items()}
    words |= {word: [number] for word, number in numbers.items()}
    words |= {
        f"{tens} {units}": [numbers[tens] + numbers[units]]
        for tens in numbers
        for units in numbers
        if numbers[tens] >= 20 and 1 <= numbers[units] <= 9
    }
    words |= {word: [unit] for word, unit in meanings("age_units").items()}
    words |= {word: [f"class {years}"] for word, years in meanings("age_classes").items()}
    stillborn = ["stillborn", *(word for word, code in meanings("codes", "vitality").items() if code == "stillborn")]
    return words | {word: ["stillborn"] for word in stillborn}
