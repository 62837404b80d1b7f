"""Which date an act counts by, where a file gives several, or one that a spreadsheet has moved."""

import re
from dataclasses import replace
from datetime import UTC, datetime

from bagdad.coding.column import combine
from bagdad.coding.headers import event_dated_by
from bagdad.coding.names import event_of
from bagdad.coding.notes import Note
from bagdad.coding.phrases import counted
from bagdad.coding.words import fold, is_unknown
from bagdad.ingest.layouts.evidence import NEARLY_ALL, seems_to_hold
from bagdad.ingest.layouts.header import Header, is_date
from bagdad.ingest.layouts.sheet import Sheet
from bagdad.ingest.options import ImportOptions
from bagdad.ingest.values.short_dates import lacks_its_year, with_year

SECOND_DATES = ("death_date", "burial_date")

_FULL_YEAR = re.compile(r"(?<![0-9])[0-9]{4}(?![0-9])")
_GIVEN_TO_TWO_DIGITS = range(1930, 2050)


def with_dates_told_apart(header: Header, options: ImportOptions) -> Header:
    """Of several dates, that of the event itself is the `date`. So is a full date beside its own year."""
    columns = list(header.columns) if options.columns else _with_one_date(header, event_of(options.event or ""))
    names = [name for name, _ in columns]
    if "date" not in names and (given := [name for name in SECOND_DATES if name in names]):
        own = given[0] if options.event == "deaths" else given[-1]
        columns = [("date" if name == own else name, at) for name, at in columns]
    elif not options.columns and "year" in names and not {"date", "month"} & set(names):
        (year,) = columns[names.index("year")][1]
        found = [at for at in header.free_columns(options) if _dates_the_year(header, at, year)]
        if len(found) == 1:
            columns.append(("date", (found[0],)))
    return replace(header, columns=columns)


def _with_one_date(header: Header, event: str) -> list[tuple[str, tuple[int, ...]]]:
    """A register of baptisms may note the later death, and one of burials the baptism."""
    dated = {at: event_dated_by(header.labels[at[0]]) for name, at in header.columns if name == "date"}
    own = {at: term for at, term in dated.items() if not (term and event) or event_of(term) == event}
    if not own and "year" not in header.names:
        return list(header.columns)
    names: dict[tuple[int, ...], str | None] = {at: None for at in dated if at not in own}
    terms = set(own.values())
    if len(own) == len(terms) > 1 and terms <= {None, "deaths", "burials"} and (event or None not in terms):
        names |= {at: "death_date" if term == "deaths" else "burial_date" for at, term in own.items() if term}
    renamed = ((names.get(at, name), at) for name, at in header.columns)
    return [(name, at) for name, at in renamed if name]


def _dates_the_year(header: Header, at: int, year: int) -> bool:
    rows = [row.cells for row in header.table.head[header.body :] if max(at, year) < len(row.cells)]
    agree = [cells[year] in fold(cells[at]).split() for cells in rows if not is_unknown(cells[at])]
    return sum(agree) >= NEARLY_ALL * len(agree) and seems_to_hold(header.labels[at], header.sample(at)) == "date"


def with_years_compared(sheet: Sheet, header: Header) -> Sheet:
    """A spreadsheet gives `14 May` the year in which it was typed. A column of years beside it then disagrees."""
    at = {name: columns[0] for name, columns in header.columns}
    if "date" not in at:
        return sheet
    rows = (row.cells for row in header.table.head[header.body :] if max(at["date"], at["year"]) < len(row.cells))
    pairs = [(_FULL_YEAR.search(cells[at["date"]]), _FULL_YEAR.search(cells[at["year"]])) for cells in rows]
    years = [(int(own[0]), int(beside[0])) for own, beside in pairs if own and beside]
    far = [(own, beside) for own, beside in years if own > beside + 1 and own in _GIVEN_TO_TWO_DIGITS]
    if 2 * len(far) <= len(years):
        return sheet
    text = (
        f'the acts count by "{header.labels[at["date"]]}", which says {far[0][0]} where "{header.labels[at["year"]]}" '
        f"says {far[0][1]}. If a spreadsheet gave the dates their years, format them as text and take the years out."
    )
    return sheet.noting(Note.warning("years-differ", text))


def dates_lack_their_years(header: Header) -> bool:
    return any(header.holds(at, lacks_its_year) for name, (at, *_) in header.columns if name == "date")


def with_missing_dates_supplied(sheet: Sheet, options: ImportOptions) -> Sheet:
    """A burial without a date counts by the death, a baptism by the birth, and any act by a year beside it."""
    if sheet.holds != "records" or "date" not in sheet.texts:
        return sheet
    if "year" in sheet.texts and any(map(lacks_its_year, sheet.texts["date"].values)):
        dates = combine(sheet.texts["date"], sheet.texts["year"]).map(lambda cells: with_year(*cells))
        sheet = replace(sheet, texts=sheet.texts | {"date": dates})
        sheet = sheet.noting(f'The dates take their years from "{sheet.headers["year"]}".')
    others = [*SECOND_DATES, "year"]
    if event_of(sheet.event or options.event or "") == "births":
        others.insert(0, "birth_date")
    for name in [name for name in others if name in sheet.texts]:
        dates = sheet.texts["date"]
        both = combine(dates, sheet.texts[name]) if dates.where(is_unknown).any() else None
        supplied = int(both.where(_needs_the_other).sum()) if both else 0
        if both and supplied:
            dates = both.map(lambda cells: cells[1] if _needs_the_other(cells) else cells[0])
            sheet = sheet.noting(
                f'"{sheet.headers[name]}" gives the date of {counted(supplied, "act")} with nothing under '
                f'"{sheet.headers["date"]}".'
            )
        elif name in SECOND_DATES:
            sheet = sheet.noting(f'The acts count by "{sheet.headers["date"]}", not by "{sheet.headers[name]}".')
        texts = {key: column for key, column in sheet.texts.items() if key != name or name == "birth_date"}
        sheet = replace(sheet, texts=texts | {"date": dates})
    return sheet


def _needs_the_other(cells: tuple[str, ...]) -> bool:
    return is_unknown(cells[0]) and is_date(cells[1])


def with_century_mended(sheet: Sheet, options: ImportOptions) -> Sheet:
    """A spreadsheet makes 2029 of the 29 that meant 1629. If all the years are such, `--century` moves them back."""
    name = "date" if "date" in sheet.texts else "year"
    years = set()
    for text in sheet.texts[name].values if name in sheet.texts else ():
        years |= set(map(int, _FULL_YEAR.findall(text)))
        if not all(year in _GIVEN_TO_TWO_DIGITS for year in years):
            return sheet
    century = options.century
    if years and century is None and max(years) > datetime.now(UTC).year:
        text = (
            f"the dates run to {max(years)}, which is yet to come. If a spreadsheet gave a century to years of two "
            "digits, give the right one, as in --century 1600."
        )
        return sheet.noting(Note.warning("future-dates", text))
    if not years or century is None or century >= 2000 or (century == 1900 and max(years) < 2000):
        return sheet
    moved = sheet.texts[name].map(lambda text: _FULL_YEAR.sub(lambda year: str(century + int(year[0]) % 100), text))
    return replace(sheet, texts=sheet.texts | {name: moved}).noting(
        f"The years are those that a spreadsheet makes of two digits, so {min(years)} is read as "
        f"{century + min(years) % 100}."
    )
