"""Which book a FreeREG act was copied from. Two books of one place name are never added together in silence."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from bagdad.coding.column import Column, combine
from bagdad.coding.names import slug
from bagdad.coding.notes import Note
from bagdad.coding.words import fold
from bagdad.ingest.layouts.sheet import Sheet
from bagdad.ingest.options import ImportOptions

PARISH_REGISTER = "pr"
# What `--ignore-column` calls each part of a book, to have them added together after all.
BOOK_COLUMNS = ("county", "church", "register_type")

# A church's name may end in the kind of register: the parish's own, a bishop's transcript, an extract ...
_REGISTER_TYPE = re.compile(r"(.*?)[ ,]+\(?(PR|BT|AT|PT|PH|EX|DW|DT|OT|MI|TR)s?\)?\.?", re.IGNORECASE)
_TYPES_IN_WORDS = {"parish register": "pr", "bishop s transcript": "bt", "archdeacon s transcript": "at"}
_NO_PART_OF_A_NAME = ("the", "s", "church", "parish", "of", "and")
_SAME_WORD = {"saint": "st", "ss": "st"}


class Book(NamedTuple):
    """A blank county or church is one that is not stated."""

    county: str
    church: str
    register_type: str

    def differs_in(self, other: "Book") -> str | None:
        """Return the first part in which two books differ. `St John` may be `St John the Baptist`."""
        if self.county and other.county and self.county != other.county:
            return "county"
        if not _is_short_for(self.church, other.church) and not _is_short_for(other.church, self.church):
            return "church"
        if self.register_type and other.register_type and self.register_type != other.register_type:
            return "register_type"
        return None

    def __str__(self) -> str:
        return " ".join(filter(None, [self.county.upper(), self.church.title(), self.register_type.upper()]))


def with_books_apart(sheet: Sheet, cells: Sequence[Column[str]], options: ImportOptions) -> Sheet:
    """Give a place its county, and a series a label, wherever one name has several books.

    `cells` are the county, the church and the register type.
    """
    places = sheet.texts.get("place", Column.constant("", len(sheet.lines)))
    pairs = combine(places.map(slug), combine(*cells).map(lambda texts: _book(*texts, options=options)))
    by_place = defaultdict(set)
    for place, book in pairs.values:
        by_place[place].add(book)
    pairs = pairs.map(lambda pair: (pair[0], _in_full(pair[1], by_place[pair[0]])))
    by_place.clear()
    for place, book in pairs.values:
        by_place[place].add(book)

    counties = pairs.map(lambda pair: pair[1].county.upper() if len({b.county for b in by_place[pair[0]]}) > 1 else "")
    labels = pairs.map(lambda pair: _label(pair[1], by_place[pair[0]]))
    sheet = replace(sheet, books=pairs.map(lambda pair: pair[1]))
    if not any(counties.values) and not any(labels.values):
        return sheet
    texts = sheet.texts | {"place": combine(places, counties).map(lambda names: " ".join(names).strip())}
    texts |= {"label": labels} if any(labels.values) else {}
    several = sorted({str(book) for books in by_place.values() if len(books) > 1 for book in books})
    text = (
        f"These books are kept as series of their own: {'; '.join(several)}. To add them together, give "
        '--ignore-column "county", "church" or "register_type".'
    )
    return replace(sheet, texts=texts, headers={"label": "church", "place": "place"} | sheet.headers).noting(
        Note("books-apart", text)
    )


def _book(county: str, church: str, register_type: str, *, options: ImportOptions) -> Book:
    if typed := _REGISTER_TYPE.fullmatch(church):
        church = typed[1]
        register_type = register_type or typed[2]
    words = [_SAME_WORD.get(word, word) for word in fold(church).split() if word not in _NO_PART_OF_A_NAME]
    kind = _TYPES_IN_WORDS.get(fold(register_type), fold(register_type)) or PARISH_REGISTER
    parts = (fold(county), " ".join(words), kind)
    return Book(*("" if options.ignores(name) else part for name, part in zip(BOOK_COLUMNS, parts, strict=True)))


def _is_short_for(short: str, long: str) -> bool:
    """`St Marys` is `St Mary`, as its apostrophe is often left out."""
    first, second = ([word.removesuffix("s") for word in name.split()] for name in (short, long))
    return first == second[: len(first)]


def _in_full(book: Book, others: set[Book]) -> Book:
    """A blank or a short name stands for the only one that it can be."""
    counties = {other.county for other in others} - {""}
    county = book.county or (counties.pop() if len(counties) == 1 else "")
    fitting = {
        other.church for other in others if other.county in (county, "") and _is_short_for(book.church, other.church)
    }
    fullest = max(sorted(fitting), key=len, default=book.church)
    is_clear = all(_is_short_for(church, fullest) for church in fitting)
    return Book(county, fullest if is_clear else book.church, book.register_type)


def _label(book: Book, others: set[Book]) -> str:
    """The parish's own register keeps the plain name beside its copies."""
    neighbours = {other for other in others if other.county == book.county}
    words = []
    if len({other.church for other in neighbours}) > 1:
        words.append(book.church)
    has_copies = len({other.register_type for other in neighbours if other.church == book.church}) > 1
    if has_copies and book.register_type != PARISH_REGISTER:
        words.append(book.register_type)
    return " ".join(words).strip()
