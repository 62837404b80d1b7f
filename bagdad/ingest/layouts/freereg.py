"""FreeREG transcriptions. Names, notes and the contact details in the header are never stored."""

import re
from dataclasses import replace

from bagdad.coding.column import Column
from bagdad.coding.free_text import WITHHELD
from bagdad.coding.names import event_term
from bagdad.coding.words import fold, is_unknown, meanings
from bagdad.ingest.containers.tables import Table, TextTable
from bagdad.ingest.containers.text_file import SEPARATORS, HeadRow, TextFile
from bagdad.ingest.faults import refusal
from bagdad.ingest.layouts.books import with_books_apart
from bagdad.ingest.layouts.sheet import FORENAME, Sheet
from bagdad.ingest.options import ImportOptions, text_encoding

_HEADER_STARTS = ("+", "#")

# Each variable's usual position, and its name in a file that has a `#,DEF` line.
_EVERY_EVENT = {"place": (1, "place_name"), "folio": (3, "register_entry_number")}
_COLUMNS = {
    "baptisms": {"birth_date": (4, "birth_date"), "date": (5, "baptism_date"), "sex": (7, "person_sex")},
    "burials": {"date": (4, "burial_date"), "marital_status": (6, "relationship"), "age": (11, "person_age")},
    "marriages": {"date": (4, "marriage_date")}
    | {
        f"{spouse}_{variable}": (first + offset, f"{spouse}_{name}")
        for spouse, first in (("groom", 6), ("bride", 13))
        for offset, (variable, name) in enumerate(
            [
                ("surname", "surname"),
                ("age", "age"),
                ("residence", "parish"),
                ("marital_status", "condition"),
                ("occupation", "occupation"),
            ]
        )
    },
}
# Model-written: words after which a transcriber goes on with somebody's name.
_BEFORE_A_NAME = re.compile(
    r"\b((?:son|dau|daur|daughter|child|wife|widow|widower|relict|niece|nephew|ward|servant|serv|maid|apprentice"
    r"|housekeeper|lodger)\.? +(?:of|to|with)|[sdw]/o)\b.+",
    re.IGNORECASE | re.DOTALL,
)
_OTHER_CONDITIONS = ("minor", "full age", "of full age", "sojourner", "divorced")
_FORENAMES = {"baptisms": (6, "person_forename"), "burials": (5, "burial_person_forename")}
# Only a file with named columns has the register type apart from the church.
_BOOK = {"county": (0, "chapman_code"), "church": (2, "church_name"), "register_type": (None, "register_type")}
_RECORD_TYPES = {"BA": "baptisms", "BU": "burials", "MA": "marriages"}
_WIDTHS = {"baptisms": 15, "burials": 14, "marriages": 30}


def is_freereg(table: Table) -> bool:
    return any(map(_is_info, table.head))


def freereg_separator(file: TextFile) -> str | None:
    """Return the separator if the file has FreeREG's first line."""
    return next((separator for separator in SEPARATORS if is_freereg(TextTable.of(file, separator))), None)


def read_freereg(file: TextFile, separator: str, options: ImportOptions) -> Sheet:
    return freereg_sheet(TextTable.of(file, separator), options)


def freereg_sheet(file: Table, options: ImportOptions) -> Sheet:
    header, names = _header(file.head)
    info = [*(header[0].cells if header and _is_info(header[0]) else []), *[""] * 6]
    event = _event_named(info[4]) or options.event
    event = {"births": "baptisms", "deaths": "burials"}.get(event or "", event)
    if event not in _COLUMNS:
        raise refusal(
            f"{file.name}, line 1: the fifth cell should say BAPTISMS, BURIALS or MARRIAGES. Mend it, or add --event."
        )
    if isinstance(file, TextTable) and not file.file.encoding_is_sure and file.file.encoding != "utf-8":
        named = replace(file.file, encoding=text_encoding(info[5]) or file.file.encoding)
        file = TextTable.of(named, file.separator, file.on_block)

    wanted = _EVERY_EVENT | _COLUMNS[event]
    if options.infer_sex and event in _FORENAMES:
        wanted[FORENAME] = _FORENAMES[event]
    if names is None:
        book = [position for position, _ in _BOOK.values()]
        positions = {variable: position for variable, (position, _) in wanted.items()}
    else:
        given = [name.lower() for name in names.cells]
        positions = {variable: given.index(name) for variable, (_, name) in wanted.items() if name in given}
        book = [given.index(name) if name in given else None for _, name in _BOOK.values()]
        if "date" not in positions:
            raise refusal(f'{file.name}, line {names.last_line}: no column is named "{wanted["date"][1]}". Rename it.')
    body_starts = max((row.last_line for row in [*header, *([names] if names else [])]), default=0)
    width = len(names.cells) if names else _WIDTHS[event]
    cells = file.cells(body_starts, {0, *positions.values(), *(at for at in book if at is not None)}, width)

    texts = {variable: cells.columns[position] for variable, position in positions.items()}
    for name in texts:
        if name.endswith("marital_status"):
            texts[name] = texts[name].map(_relationship_without_names)
        elif name.endswith(("age", "residence", "occupation")):
            texts[name] = texts[name].map(lambda text: _BEFORE_A_NAME.sub(r"\1", text))
    headers = {variable: wanted[variable][1] for variable in positions}
    not_stored = ("names", "church", "abode", "notes", *(["father's occupation"] if event == "baptisms" else []))
    sheet = Sheet(
        file, "freereg", getattr(file, "separator", ""), "english", event, cells.lines, texts, headers, not_stored
    )
    county = cells.columns[0]
    is_act = (county.where(bool) | sheet.has_text(*texts)) & ~county.where(lambda text: text.startswith(_HEADER_STARTS))
    blank = Column.constant("", len(cells.lines))
    of_the_book = [(blank if at is None else cells.columns[at]).take(is_act) for at in book]
    return with_books_apart(sheet.keeping(is_act), of_the_book, options)


def _relationship_without_names(text: str) -> str:
    """Transcribers sometimes run on into the name, as in `wife of John`, or put a name here by mistake."""
    words = text.split()
    openings = (" ".join(words[:length]) for length in (2, 1))
    known = (opening for opening in openings if fold(opening) in meanings("codes", "marital_status"))
    return text if is_unknown(text) or fold(text) in _OTHER_CONDITIONS else next(known, WITHHELD)


def _event_named(text: str) -> str | None:
    return _RECORD_TYPES.get(text.upper()) or event_term(text)


def _is_info(row: HeadRow) -> bool:
    if len(row.cells) < 2:
        return False
    first = row.cells[0]
    # Excel makes `+INFO` into `#NAME?`, as it does other cells, so that counts only with the event beside it.
    if first == "#NAME?":
        return len(row.cells) > 4 and _event_named(row.cells[4]) is not None
    return first.upper() == "+INFO"


def _header(head: list[HeadRow]) -> tuple[list[HeadRow], HeadRow | None]:
    """Return the header lines, and the line of column names if one is announced."""
    header: list[HeadRow] = []
    start = next((number for number, row in enumerate(head) if _is_info(row)), 0)
    for row in (row for row in head[start:] if any(row.cells)):
        if not row.cells[0].startswith(_HEADER_STARTS):
            announced = any([cell.upper() for cell in line.cells[:2]] == ["#", "DEF"] for line in header)
            return header, row if announced else None
        header.append(row)
    return header, None
