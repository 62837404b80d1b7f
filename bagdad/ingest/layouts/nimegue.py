"""Nimègue V3, in which French genealogical societies exchange acts. Every row starts with `NIMEGUEV3`."""

from collections import defaultdict
from dataclasses import replace

from bagdad.coding.column import Column, combine
from bagdad.coding.names import event_of, slug
from bagdad.coding.notes import Note
from bagdad.coding.phrases import counted
from bagdad.coding.words import is_unknown
from bagdad.ingest.containers.tables import Table
from bagdad.ingest.faults import Faults, lines_text, refusal
from bagdad.ingest.layouts.sheet import FORENAME, Sheet
from bagdad.ingest.options import ImportOptions

_SIGNATURE = "NIMEGUEV3"
_OLDER_SIGNATURE = "NIMEGUE-V2"

# Positions from 0. Comments and the fields of parents and witnesses hold names, so they are never read.
_MARK = 0
_COMMUNE_CODE = 1
_COMMUNE = 2
_KIND = 5
_DATE = 6
_REPUBLICAN_DATE = 7
_EVENTS = {"N": "births", "D": "deaths", "M": "marriages"}
_OF_A_SPOUSE = {"surname": 0, "birthplace": 2, "age": 4, "occupation": 6}
_FIELDS = {
    "N": {FORENAME: 11, "sex": 12, "father_occupation": 17},
    "D": {FORENAME: 11, "origin": 12, "birth_date": 13, "sex": 14, "age": 15, "occupation": 17},
    "M": {
        f"{spouse}_{name}": first + offset
        for spouse, first in (("groom", 10), ("bride", 28))
        for name, offset in _OF_A_SPOUSE.items()
    },
}
_WIDEST_ROW = 70


def is_nimegue(table: Table) -> bool:
    marks = {row.cells[0].upper() for row in table.head if len(row.cells) > _DATE}
    if _OLDER_SIGNATURE in marks:
        raise refusal(f"{table.name} is in Nimègue's version 2, whose fields differ. Export it as version 3.")
    return _SIGNATURE in marks


def nimegue_sheet(table: Table, options: ImportOptions, faults: Faults) -> Sheet:
    """A file may mix births, marriages and deaths, each with its own fields."""
    fields = {
        kind: {name: at for name, at in positions.items() if _is_wanted(name, options)}
        for kind, positions in _FIELDS.items()
    }
    wanted = {at for positions in fields.values() for at in positions.values()}
    first = next((number for number, row in enumerate(table.head) if row.cells[:1] and _is_marked(row.cells[0])), 0)
    above = table.head[first - 1].last_line if first else 0
    cells = table.cells(above, {*range(_REPUBLICAN_DATE + 1), *wanted}, _WIDEST_ROW)
    columns = cells.columns
    kinds = columns[_KIND].map(str.upper)

    is_marked = columns[_MARK].where(_is_marked)
    if (strange := ~is_marked & (kinds.where(bool) | columns[_DATE].where(bool))).any():
        what = f"{table.name}, {lines_text(cells.lines[strange])}: the row does not start with {_SIGNATURE}."
        faults.add(what, "Mend it, or take it out.")

    texts = {
        "place": _communes(columns[_COMMUNE], columns[_COMMUNE_CODE]),
        "event": kinds.map(lambda kind: _term(kind, options)),
        "date": combine(columns[_DATE], columns[_REPUBLICAN_DATE]).map(lambda dates: _one_date(*dates)),
    }
    present = [kind for kind in fields if kind in kinds.values]
    for name in dict.fromkeys(name for kind in present for name in fields[kind]):
        own = [kind for kind in present if name in fields[kind]]
        texts[name] = _by_kind(kinds, {kind: columns[fields[kind][name]] for kind in own})
    sheet = Sheet(
        file=table,
        layout="nimegue",
        separator=getattr(table, "separator", ""),
        calendar="gregorian",
        event=None,
        lines=cells.lines,
        texts=texts,
        headers={name: name for name in texts} | {"place": "commune"},
        not_stored=("names", "parents", "witnesses", "comments"),
        date_order="dmy",
    )
    if options.ignores("commune"):
        sheet = replace(sheet, texts={name: column for name, column in texts.items() if name != "place"})
    is_act = is_marked & kinds.where(_EVENTS.__contains__)
    if others := int((is_marked & ~is_act).sum()):
        text = f"Passed over {counted(others, 'row')} of other kinds than N, M and D, such as notaries' acts."
        sheet = sheet.noting(Note("other-acts", text))
    if not is_act.any():
        raise refusal(f"{table.name} has no row whose sixth cell is N, M or D. Check that it is the right file.")
    return sheet.keeping(is_act)


def _is_marked(text: str) -> bool:
    return text.upper() == _SIGNATURE


def _is_wanted(name: str, options: ImportOptions) -> bool:
    return options.infer_sex if name == FORENAME else not options.ignores(name)


def _term(kind: str, options: ImportOptions) -> str:
    """The layout does not tell baptisms from births, but `--event` can."""
    event = _EVENTS.get(kind, "")
    return options.event if options.event and event_of(options.event) == event else event


def _one_date(gregorian: str, republican: str) -> str:
    return republican if republican and is_unknown(gregorian.replace("0", "")) else gregorian


def _by_kind(kinds: Column[str], columns: dict[str, Column[str]]) -> Column[str]:
    """Return each row's cell from the column of its own kind; a blank if its kind has none."""
    order = list(columns)
    cells = combine(kinds, *columns.values())
    chosen = cells.map(lambda row: row[1 + order.index(row[0])] if row[0] in columns else "")
    return Column.stacked([chosen])


def _communes(names: Column[str], codes: Column[str]) -> Column[str]:
    """Communes of one name are told apart by their codes. A spreadsheet drops the 0 of `01004`."""
    pairs = combine(names, codes.map(lambda code: code.zfill(5) if code.isdecimal() else code))
    known: dict[str, set[str]] = defaultdict(set)
    for name, code in pairs.values:
        known[slug(name)] |= {code} - {""}
    return pairs.map(lambda pair: " ".join(pair).strip() if len(known[slug(pair[0])]) > 1 else pair[0])
