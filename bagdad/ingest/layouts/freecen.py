"""FreeCEN transcriptions of British censuses. What belongs to a household is on its first row only."""

import re
from collections import Counter
from dataclasses import replace
from functools import lru_cache

import numpy as np

from bagdad.coding.column import Column, combine
from bagdad.coding.notes import Note
from bagdad.coding.words import fold, is_unknown
from bagdad.ingest.containers.tables import Table
from bagdad.ingest.faults import Faults, refusal
from bagdad.ingest.layouts.headed import read_columns
from bagdad.ingest.layouts.header import Header
from bagdad.ingest.layouts.sheet import Sheet
from bagdad.ingest.options import ImportOptions

CENSUS_NIGHTS = {
    1841: "6 Jun 1841",
    1851: "30 Mar 1851",
    1861: "7 Apr 1861",
    1871: "2 Apr 1871",
    1881: "3 Apr 1881",
    1891: "5 Apr 1891",
    1901: "31 Mar 1901",
    1911: "2 Apr 1911",
}

_TELLING_HEADERS = {"enumeration_district", "civil_parish", "uninhabited_flag", "forenames"}
_OF_A_PERSON = {
    "relation": "relationship",
    "marital_status": "marital_status",
    "sex": "sex",
    "age": "age",
    "occupation": "occupation",
}
# A blank in these repeats the cell above.
_CARRIED = {"place": "civil_parish", "district": "enumeration_district", "folio": "folio_number", "page": "page_number"}
_OF_A_HOUSE = {"schedule": "schedule_number", "house": "house_number", "address": "house_or_street_name"}
_NAMES = {"surname": "surname", "forenames": "forenames"}
_FREECEN_SPELLINGS = {"marital_status": {"u": "unmarried"}, "age": {"999": "unknown"}}

_YEAR = re.compile(r"(?<![0-9])(18[4-9]1|19[01]1)(?![0-9])")
# The National Archives' series, and the first of the piece numbers that HO 107 gives to 1851.
_SERIES = re.compile(r"rg[ _-]?(0?9|1[0-4])|ho[ _-]?107[ _-]?([0-9]{1,4})", re.IGNORECASE)
_FIRST_PIECE_OF_1851 = 1466


def freecen_header(table: Table) -> Header | None:
    for number, row in enumerate(table.head):
        if set(map(_field, row.cells)) >= _TELLING_HEADERS:
            return Header(table, number, number + 1, row.cells, [])
    return None


def freecen_sheet(header: Header, options: ImportOptions, faults: Faults) -> Sheet:
    """Return a row for each person. Names only show that a row is one, and go no further."""
    at = {_field(label): position for position, label in enumerate(header.labels) if not options.ignores(label)}
    fields = _OF_A_PERSON | _CARRIED | _OF_A_HOUSE | _NAMES
    positions = {name: (at[field],) for name, field in fields.items() if field in at}
    wide = read_columns(header, positions, "freecen", faults, figures=())
    blank = Column.constant("", len(wide.lines))
    cells = {name: wide.texts.get(name, blank) for name in fields}
    cells |= {name: _carried_down(cells[name]) for name in _CARRIED}

    texts = {name: _in_full(name, cells[name]) for name in _OF_A_PERSON if name in positions}
    texts |= {"household": _households(cells), "folio": cells["folio"], "place": cells["place"]}
    headers = {name: fields.get(name, "schedule_number") for name in texts}
    not_stored = (*wide.not_stored, *(fields[name] for name in ("house", "address", *_NAMES) if name in positions))
    sheet = replace(wide, texts=texts, headers=headers, not_stored=not_stored, event="population", left_out=())
    is_person = np.any(
        [cells[name].where(lambda text: not is_unknown(text)) for name in (*_NAMES, "sex", "age")], axis=0
    )
    return _with_one_place(_dated(sheet.keeping(is_person), options), options)


@lru_cache(maxsize=1024)
def _field(label: str) -> str:
    return fold(label).replace(" ", "_")


def _in_full(name: str, texts: Column[str]) -> Column[str]:
    spellings = _FREECEN_SPELLINGS.get(name, {})
    return texts.map(lambda text: spellings.get(text.lower(), text))


def _carried_down(texts: Column[str]) -> Column[str]:
    rows = np.arange(len(texts))
    return texts.take(np.maximum.accumulate(np.where(texts.where(bool), rows, 0)))


def _households(cells: dict[str, Column[str]]) -> Column[str]:
    """A schedule's number starts a household, unless it is only repeated. Several can have the number 0, or none."""
    has_numbers = any(cells["schedule"].values)
    rows = combine(*(cells[name] for name in ("place", "district", "folio", "schedule", "house", "address")))
    keys: list[str] = []
    used: Counter[str] = Counter()
    key = ""
    current = None
    for row in range(len(rows)):
        place, district, folio, schedule, house, address = rows[row]
        if has_numbers:
            starts = schedule == "0" or (schedule and (place, district, schedule) != current)
        else:  # in 1841 there were no schedules
            starts = house or address
        if starts or current is None or current[:2] != (place, district):
            current = (place, district, schedule)
            key = f"{district}/{folio}/{schedule}"
            used[key] += 1
            key += f"/{used[key]}" if used[key] > 1 else ""
        keys.append(key)
    return Column.of(keys)


def _dated(sheet: Sheet, options: ImportOptions) -> Sheet:
    """The file has no date, but its name usually gives the census."""
    if {"date", "year"} & set(options.constants):
        return sheet
    year = _census_year(sheet.file.name)
    if year is None:
        raise refusal(
            f"{sheet.file.name}: a FreeCEN file does not say which census it is. Put the year in its name, as in "
            '1861.csv; or give a --mapping with date = "7 Apr 1861" under [constants].'
        )
    dates = Column.constant(CENSUS_NIGHTS[year], len(sheet.lines))
    sheet = replace(sheet, texts={"date": dates} | sheet.texts, headers=sheet.headers | {"date": "date"})
    sheet = sheet.noting(Note("census-date", f"By its name, it is the census of {CENSUS_NIGHTS[year]}."))
    if year == min(CENSUS_NIGHTS):
        text = "In 1841 ages over 15 were to be rounded down to a multiple of 5, and relationships were not asked."
        return sheet.noting(Note.warning("rounded-ages", text))
    return sheet


def _census_year(name: str) -> int | None:
    if series := _SERIES.match(name):
        if series[1]:
            return 1861 + 10 * (int(series[1]) - 9)
        return 1851 if int(series[2]) >= _FIRST_PIECE_OF_1851 else 1841
    years = set(_YEAR.findall(name))
    return int(years.pop()) if len(years) == 1 else None


def _with_one_place(sheet: Sheet, options: ImportOptions) -> Sheet:
    """A piece of the census is a district, so it may have one name for its several parishes."""
    parishes = [text for text in dict.fromkeys(sheet.texts["place"].values) if text]
    if options.place is None and "place" not in options.constants:
        return sheet
    sheet = replace(sheet, texts={name: column for name, column in sheet.texts.items() if name != "place"})
    if len(parishes) < 2:
        return sheet
    text = f"Its civil parishes are counted together: {', '.join(parishes)}. To keep them apart, leave --place out."
    return sheet.noting(Note("places-merged", text))
