"""Splitting the text of a date into its numbers and words."""

import re

from bagdad.coding.numerals import whole_number
from bagdad.coding.words import damage_notes, fold, is_unknown, meanings, word_list
from bagdad.errors import UnreadableError

DIGITS_OR_UNREAD = re.compile(r"[0-9_*x]+")
ROMAN_MONTHS = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")

_LONGEST_DATE = 100
_TIME_OF_DAY = re.compile(r"[ t]\d\d?:\d\d(:\d\d(\.\d+)?)?( ?[ap]m|z|[+-]\d\d:\d\d)?$")
# FreeREG writes `1[38]` for a digit that is 3 or 8, and `_{1,2}` for one or two unread characters.
_ONE_OF_SEVERAL_DIGITS = re.compile(r"(?<=\d)\[[\d_]{2,}\]|\[[\d_]{2,}\](?=\d)")
# Words quoted where the day should be, as in `1890-05-"a los dias"`, give no day.
_SEVERAL_UNREAD = re.compile(r'_\{[\d,]+\}|n/a|(?<=\d\d-)"[^\d"]+"$')
_QUERY_FOR_A_DIGIT = re.compile(r"(?<![^\s/.,-])\?+|\?{2,}|(?<=\b\d{3})\?")
_ONE_OF_SEVERAL_DAYS = re.compile(r"(?<!\d)\d\d?(?:, ?\d\d?)* ([^\W\d_]{1,4}) \d\d?(?!\d)")
_NUMBERED_MONTH_APART = re.compile(r"(?<=[789x0])[. ](?=m?b(?:re|ris|er)\b)")
# Dots stand for what is lost: the end of a year, as in `17...-08-22`, or a whole piece.
_TORN_YEAR = re.compile(r"^[12][0-9]{1,2}(?:\.{3,}|…)(?=[-/][0-9]+[-/])|(?<=[-/ ])[12][0-9]{1,2}(?:\.{3,}|…)$")
_TORN_PIECE = re.compile(r"(?<=[-/])(?:\.{3,}|…)(?=[-/]|$)")
_DUAL_YEAR_WITH_A_HYPHEN = re.compile(r"(?<=\S[ ./])([0-9]{4})[-–]([0-9]{1,4})$")
_YEAR_BEFORE_A_FRACTION = re.compile(r"([0-9]{4}),? +([0-9]{1,2}/[0-9]{1,2})")
_RUN_TOGETHER = re.compile(r"([0-9]{1,2})([^\W\d_]{3,})([0-9]{2}|[0-9]{4})")
_ENDING_APART = re.compile(r"([0-9]{1,2})(?:[-:]|(?![a-z]))([^\W\d_]{1,3})(?= [^\W\d_])")
_YEAR_AND_ITS_WORD = re.compile(r"(?<=[0-9]{4})([^\W\d_]{1,4}\.?)$")
_PARTLY_READ_NAME = re.compile(r"[^\W\d_]*[_*]+(?:[^\W\d]|\*)*")
_PIECE = re.compile(r"\d{4}/[\d_*]{1,4}(?![\d_*/])|[^\s/.,\-–\[\]()?'’\"°]+")
_DITTO_MARK = re.compile(r"""(?:["”“„〃»]|'')+""")
_WORD_OR_MARK = re.compile(r"[^\s/.,\-–]+")
_ORDINAL = re.compile(r"([0-9]{1,2})([a-z]+)")
PLAIN = re.compile(r"([0-9]{1,4})([-/. ])([0-9]{1,2}|[a-z]{3,9})\2([0-9]{2,4})")


class UnknownMonthError(UnreadableError):
    """A word stands where the month should, and is in none of the languages in force."""


def date_pieces(text: str) -> tuple[list[str], bool]:
    """Return the pieces, with `*` for one that is unread; and whether a word such as `about` was among them."""
    if len(text) > _LONGEST_DATE:
        raise UnreadableError("is not a date that can be read")
    if plain := plain_pieces(text):
        return list(plain), False
    text = _in_the_usual_marks(text.casefold())
    text = _NUMBERED_MONTH_APART.sub("", _TIME_OF_DAY.sub("", _without_damage_notes(text)))
    text = _QUERY_FOR_A_DIGIT.sub(_unread_digits, _SEVERAL_UNREAD.sub("*", _ONE_OF_SEVERAL_DIGITS.sub("_", text)))
    pieces = _PIECE.findall(text.replace("[", "").replace("]", ""))
    pieces = [fold(piece) if piece.isalnum() else piece for piece in pieces]
    kept = [piece for piece in pieces if piece not in word_list("approximate")]
    telling = ["*" if piece in word_list("vague_days") else piece for piece in kept]
    return [piece for piece in telling if piece not in word_list("date_fillers")], len(kept) < len(pieces)


def ditto_inside(text: str) -> tuple[str, str] | None:
    """Return what stands before and after the ditto marks of `14 detto` or `4 " 1700`; and None if it has none."""
    marks = [word for word in _WORD_OR_MARK.finditer(text) if _is_ditto(word[0])]
    if not marks:
        return None
    before = text[: marks[0].start()].strip(" /-–,")
    after = text[marks[-1].end() :].strip(" /-–,.")
    between = _WORD_OR_MARK.findall(text[marks[0].start() : marks[-1].end()])
    if not all(map(_is_ditto, between)) or not any(map(str.isdigit, before)):
        return None
    return before, after


def _is_ditto(word: str) -> bool:
    """Portuguese `do` is a filler."""
    if _DITTO_MARK.fullmatch(word):
        return True
    return fold(word) in word_list("ditto") and fold(word) not in word_list("date_fillers")


def plain_pieces(text: str) -> tuple[str, ...] | None:
    """Split two numbers with a month between them. Most dates are of this form."""
    plain = PLAIN.fullmatch(text.casefold())
    return plain.group(1, 3, 4) if plain and (plain[3].isdigit() or plain[3] in meanings("months")) else None


def named_month(piece: str) -> int | None:
    if piece.isdigit():
        return None
    if piece in ROMAN_MONTHS:
        return ROMAN_MONTHS.index(piece) + 1
    month = meanings("months").get(piece)
    return None if month is None else int(month)


def is_partly_read(piece: str) -> bool:
    """Whether a piece has letters, and marks for others that could not be read."""
    return bool(_PARTLY_READ_NAME.fullmatch(piece)) and not DIGITS_OR_UNREAD.fullmatch(piece)


def is_strange_word(piece: str) -> bool:
    return piece.isalpha() and not DIGITS_OR_UNREAD.fullmatch(piece) and not whole_number(piece)


def without_ordinal_ending(piece: str) -> str:
    match = _ORDINAL.fullmatch(piece)
    return match[1] if match and match[2] in word_list("ordinal_endings") else piece


def _in_the_usual_marks(text: str) -> str:
    if together := _RUN_TOGETHER.fullmatch(text):  # as Stata prints dates
        return " ".join(together.groups())
    if swedish := _YEAR_BEFORE_A_FRACTION.fullmatch(text):  # `1750 3/5` is 3 May in Sweden, so its order is in doubt
        return f"{swedish[2]}/{swedish[1]}"
    if "..." in text or "…" in text:
        text = _TORN_PIECE.sub("*", _TORN_YEAR.sub(lambda year: year[0].rstrip(".…").ljust(4, "_"), text))
    if (day := _ENDING_APART.match(text)) and fold(day[2]) in word_list("ordinal_endings"):  # `3-go`, `3:e`
        text = day[1] + text[day.end() :]
    if (word := _YEAR_AND_ITS_WORD.search(text)) and fold(word[1]) in word_list("date_fillers"):
        text = text[: word.start()]
    if (dual := _DUAL_YEAR_WITH_A_HYPHEN.search(text)) and str(int(dual[1]) + 1).endswith(dual[2]):
        text = f"{text[: dual.start()]}{dual[1]}/{dual[2]}"
    return text


def _without_damage_notes(text: str) -> str:
    """`[torn: 21 to 29]` is an unread piece. A note that is the whole date is read, but for a choice of days."""
    for note in reversed(damage_notes(text)):
        if note[0] == text and note[2]:
            return _ONE_OF_SEVERAL_DAYS.sub(lambda days: "*" if days[1] in word_list("age_to") else days[0], note[2])
        text = f"{text[: note.start()]}*{text[note.end() :]}"
    return text


def _unread_digits(match: re.Match[str]) -> str:
    # A question mark standing after a whole date only casts doubt on it.
    trails = match.end() == len(match.string) and re.search(r"\d{4}(/\d+)? ?$", match.string[: match.start()])
    return "" if trails else "_" * len(match[0])


def single_piece(cell: str) -> str:
    if is_unknown(cell):
        return "*"
    pieces, _ = date_pieces(cell.removesuffix(".0"))  # statistics packages write whole numbers as 5.0
    if len(pieces) != 1:
        raise UnreadableError("is not a date that can be read")
    return pieces[0]


def day_in_figures(piece: str) -> str:
    """`xx` is a day that was not read, and never the twentieth."""
    if DIGITS_OR_UNREAD.fullmatch(piece):
        return piece
    piece = without_ordinal_ending(piece)
    return str(whole_number(piece) or piece)


def part_number(piece: str, largest: int, what: str) -> int | None:
    """Read a day or a month in figures. None stands for one that the transcriber could not read, such as `Ju_`."""
    if what == "month" and is_partly_read(piece):
        return None
    if what == "month" and is_strange_word(piece):
        raise UnknownMonthError(f'has "{piece}" for its month, which is no month that is known')
    if not DIGITS_OR_UNREAD.fullmatch(piece) or (len(piece) > 2 and any(char.isdigit() for char in piece)):
        raise UnreadableError(f"has no {what} that can be read")
    if not piece.isdigit():
        return None
    if int(piece) > largest:
        raise UnreadableError(f"has a {what} over {largest}")
    return int(piece) or None
