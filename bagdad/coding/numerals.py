"""Numbers in words and in Roman numerals."""

import re
from fractions import Fraction

from bagdad.coding.vocabulary import for_each_vocabulary
from bagdad.coding.words import languages, spellings

_ROMAN = re.compile(r"m{0,2}(cm|cd|d?c{0,4})(xc|xl|l?x{0,4})(ix|iv|v?i{0,4})")
_ROMAN_DIGITS = {"i": 1, "v": 5, "x": 10, "l": 50, "c": 100, "d": 500, "m": 1000}
_TENS_THAT_TAKE_TEENS = (60, 80)  # soixante-douze, quatre-vingt-onze


def roman(word: str) -> int | None:
    """Read a numeral in lower case, with the scribes' `iiii` and final `j`."""
    word = word.replace("j", "i")
    if not word or not _ROMAN.fullmatch(word):
        return None
    digits = [_ROMAN_DIGITS[letter] for letter in word]
    return sum(-digit if digit < after else digit for digit, after in zip(digits, [*digits[1:], 0], strict=True))


@for_each_vocabulary
def number_words() -> dict[str, Fraction]:
    """Return each folded number of the languages in force, with compounds such as `ventuno` and `treinta y dos`."""
    result: dict[str, Fraction] = {}
    for language in languages():
        listed = language.get("numbers", {}).items()
        simple = {form: Fraction(number) for number, words in listed for word in words for form in spellings(word)}
        whole = [(word, number) for word, number in simple.items() if number.denominator == 1]
        result |= {
            pattern.format(tens=tens_word, stem=tens_word[:-1], units=units_word): tens + units
            for tens_word, tens in whole
            if tens >= 20
            for units_word, units in whole
            if units < (20 if tens in _TENS_THAT_TAKE_TEENS else 10)
            for pattern in language["number_patterns"]
        }
        result |= simple
    return result


def whole_number(words: str) -> int | None:
    """Read folded words as one number: `12`, `douze` or `xii`."""
    if words.isascii() and words.isdigit():
        return int(words)
    number = number_words().get(words)
    return int(number) if number is not None and number.denominator == 1 else roman(words)
