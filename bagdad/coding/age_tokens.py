"""The text of an age, as numbers, units, signs and classes."""

import re
import unicodedata
from collections.abc import Mapping
from fractions import Fraction

from bagdad.coding.numerals import number_words, roman
from bagdad.coding.vocabulary import for_each_vocabulary
from bagdad.coding.words import damage_notes, fold, meanings, with_any_stems, word_list

Token = Fraction | str

_SIGNS = ("<", ">", "+", "-")
_OLDEST_IN_NUMERALS = 120
_LONGEST_PHRASE = 7  # quatre-vingt-dix-sept, with its hyphens
_VULGAR_FRACTION = re.compile("[¼-¾⅐-⅞]")
_ELIDED = re.compile(r"\b[dl]['’](?=[^\W\d_])", re.IGNORECASE)
_A_FOR_YEARS = re.compile(r"(?<=[0-9])a(?![^\W\d_])(?![0-9]+$)")
_NUMBER = r"[0-9]{1,2}/[1-9][0-9]?(?![0-9])|[0-9]{0,5}[.,][0-9]{1,15}(?![0-9])|[0-9]{1,5}(?![0-9])"
_TOKEN = re.compile(rf"({_NUMBER})|([^\W\d_]+)|([<>+-])|([\s.,&?¿!()\[\]\"“”«»'’]+)|(.)", re.DOTALL)
_TWO_MEANINGS = ("a", "an", "y", "j")


def age_tokens(text: str, own_words: Mapping[str, str]) -> list[Token] | None:
    """Return numbers, units, signs and the meanings of known words; or None if anything else is there."""
    damaged = bool(damage_notes(text))
    text = _VULGAR_FRACTION.sub(lambda match: " " + unicodedata.normalize("NFKC", match[0]), text)
    text = _A_FOR_YEARS.sub(" y ", _ELIDED.sub("", unicodedata.normalize("NFC", text)))
    raw: list[Token] = []
    for number, word, sign, _, other in _TOKEN.findall(text.replace("\N{FRACTION SLASH}", "/").replace("–", "-")):
        if other and not damaged:
            return None
        if number:
            # A comma or a point straight after a word is punctuation: `c.45`, `infant,6 months`.
            after_word = number[0] in ".," and bool(raw)
            raw.append(Fraction(number[1:] if after_word else number.replace(",", ".")))
        elif word.lower() in ("dì", "dí"):  # days, and not `di`
            raw.append("days")
        elif word or sign:
            raw.append(fold(word) if word else sign)
    if damaged:  # no figure beside a tear can be trusted, but a word for a class before it can
        return [token for token in _interpreted(raw[:1], own_words) or [] if str(token).startswith("class ")]
    if raw and len(str(raw[-1])) <= 2 and raw[-1] in word_list("age_fillers"):
        return None  # in `3 da` or `3 di`, the word is more likely a unit
    tokens = _interpreted(raw, own_words)
    return tokens and _settled(tokens, short_units=all(len(str(word)) <= 2 for word in raw[-1:]))


def _interpreted(raw: list[Token], own_words: Mapping[str, str]) -> list[Token] | None:
    tokens: list[Token] = []
    position = 0
    while position < len(raw):
        token = raw[position]
        if isinstance(token, Fraction) or token in _SIGNS:
            tokens.append(token)
            position += 1
            continue
        # The longest phrase wins, so that `under age` is a class and `under` a sign.
        for length in range(min(_LONGEST_PHRASE, len(raw) - position), 0, -1):
            phrase = raw[position : position + length]
            words = " ".join(str(word) for word in phrase if word != "-")
            meaning: list[Token] | None = (
                [f"class {own_words[words]}"] if words in own_words else _vocabulary().get(words)
            )
            if meaning is not None and phrase[-1] != "-":
                tokens += meaning
                position += length
                break
        else:
            if not (number := _roman_age(token, raw)):
                return None
            tokens.append(Fraction(number))
            position += 1
    return tokens


def _roman_age(word: str, raw: list[Token]) -> int | None:
    """Letters are a numeral only beside a unit and no figures. `xx years` is an age that could not be read."""
    if any(isinstance(token, Fraction) for token in raw) or not any(token in meanings("age_units") for token in raw):
        return None
    number = roman(word)
    is_unread = set(word) == {"x"} and raw[0] == word
    return number if number and number <= _OLDEST_IN_NUMERALS and not is_unread else None


def _settled(tokens: list[Token], *, short_units: bool) -> list[Token] | None:
    """Give the words that differ between languages the meaning that their neighbours show."""
    result: list[Token] = []
    for position, token in enumerate(tokens):
        if token not in _TWO_MEANINGS:
            result.append(token)
            continue
        rest = tokens[position + 1 :]
        after_number = bool(result) and isinstance(result[-1], Fraction)
        before_number = bool(rest) and isinstance(rest[0], Fraction) and rest[0] >= 1
        if token == "j":  # Jahre or jours
            if "month" in result or "year" in result:
                result.append("day")
            elif {"month", "week", "day"} & set(rest):
                result.append("year")
            else:
                return None
        elif token == "y" and rest == [">"]:
            continue
        elif token == "a" and after_number and before_number and not (short_units and len(rest) > 1):
            result.append("-")  # `20 a 25 años`, as against `3 a 2 m`
        elif (after_number and "year" not in rest) or (before_number and not result):
            result.append("year")
    return result


@for_each_vocabulary
def _vocabulary() -> dict[str, list[Token]]:
    words: dict[str, list[Token]] = {word: [] for word in word_list("age_fillers")}
    for name, token in (("approximate", "about"), ("age_under", "<"), ("age_over", ">"), ("age_to", "-")):
        words |= {word: [token] for word in word_list(name)}
    words |= {word: [number] for word, number in number_words().items()}
    words |= {word: [unit] for word, unit in meanings("age_units").items()}
    words |= {word: [f"class {years}"] for word, years in meanings("age_classes").items()}
    stillborn = ["stillborn", *(word for word, code in meanings("codes", "vitality").items() if code == "stillborn")]
    words |= {word: ["stillborn"] for word in stillborn}
    words |= {word: [word] for word in _TWO_MEANINGS if word not in meanings("age_units")}
    return with_any_stems(words)
