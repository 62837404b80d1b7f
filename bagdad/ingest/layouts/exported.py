"""Reading BAGDAD's own exports, so that what was missing in one bank is missing in the next."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from bagdad.coding.ages import read_age
from bagdad.coding.codes import UNKNOWN_CODE
from bagdad.coding.column import Column, Positions, combine
from bagdad.coding.formulas import unguarded
from bagdad.coding.periods import UNKNOWN, Months
from bagdad.coding.schemes import Variable
from bagdad.coding.words import fold
from bagdad.engines.arrays import BoolArray
from bagdad.ingest.containers.package import Package
from bagdad.ingest.layouts.header import Header
from bagdad.ingest.layouts.sheet import Sheet
from bagdad.ingest.options import ImportOptions
from bagdad.series.coverage import spans_of, touched
from bagdad.series.gaps import Gap
from bagdad.store.rows import Rows

_STATUSES = ("observed", "partial", "missing", "filled")


def export_columns(header: Header, layout: str, options: ImportOptions) -> dict[str, tuple[int, ...]]:
    """Return the columns that only an export has, if the table is one."""
    at = {fold(label).replace(" ", "_"): position for position, label in enumerate(header.labels)}
    at = {name: position for name, position in at.items() if not options.ignores(name)}
    if layout == "counts" and {"recorded", "status"} <= set(at) and header.holds(at["status"], _STATUSES.__contains__):
        return {name: (at[name],) for name in ("recorded", "status")}
    if layout == "counts" or "date_written" not in at or options.columns:
        return {}
    ages = [name for name, variable in options.variables.items() if variable.kind == "age"]
    found: dict[str, tuple[int, ...]] = {
        name: (at[f"{name}_years"],) for name in ages if {f"{name}_written", f"{name}_years"} <= set(at)
    }
    found |= {f"{name}_written": (at[f"{name}_written"],) for name in found}
    codes = [name for name, variable in options.variables.items() if variable.kind == "code" and name in at]
    found |= {f"{name}_written": (at[f"{name}_written"],) for name in codes if f"{name}_written" in at}
    if options.year_start or options.language:  # the numbers are in our years already, so only the text can be meant
        found["date"] = (at["date_written"],)
    return found


def with_export_read(sheet: Sheet, options: ImportOptions) -> Sheet:
    texts = dict(sheet.texts)
    if "date_written" in (sheet.headers.get("date"), *sheet.not_stored):
        if "sheet" not in sheet.file.settings:
            texts = {name: column.map(unguarded) for name, column in texts.items()}
        for name in [name for name in texts if name in options.variables and options.variables[name].kind == "code"]:
            written = texts.pop(f"{name}_written", Column.constant("", len(sheet.lines)))
            texts[name] = combine(texts[name], written).map(partial(_fuller_code, options.variables[name]))
    for name in [name for name in texts if f"{name}_written" in texts and name not in options.columns]:
        texts[name] = combine(texts[name], texts.pop(f"{name}_written")).map(lambda cells: _fuller_age(*cells))
    if "recorded" not in texts or "recorded" in options.variables:
        return replace(sheet, texts=texts)
    sheet = replace(sheet, texts=texts).keeping(~_sexes_beside_a_total(texts))
    texts = dict(sheet.texts)
    status = texts.pop("status")
    cells = combine(status, texts["count"], texts.pop("recorded"))
    texts["count"] = cells.map(lambda cell: cell[1] if cell[0] == "observed" else cell[2])
    if "month" in texts:  # beside the months of its year, a blank month holds the events that have none
        year = combine(texts["year"], *([texts["series"]] if "series" in texts else [])).numbered()
        by_month = Column(np.isin(year, year[texts["month"].where(bool)]).astype(np.int8), [False, True])
        texts["month"] = combine(texts["month"], by_month).map(lambda cell: cell[0] or "unknown" * cell[1])
    sheet = replace(sheet, texts=texts, missing=status.map(lambda text: text != "observed"))
    if "partial" in status.values and "month" not in texts and not isinstance(sheet.file, Package):
        return sheet.noting("A partial year becomes a gap as a whole. To keep its months, export --by year,month.")
    return sheet


def _sexes_beside_a_total(texts: Mapping[str, Column[str]]) -> BoolArray:
    """Where only a total was counted, an export has each sex as missing. That is no gap."""
    period = combine(*(texts[name] for name in ("status", "series", "year", "month") if name in texts))
    period_number = period.map(lambda cells: cells[1:]).numbered()
    observed = texts["status"].where(lambda text: text == "observed")
    blank = ~observed & ~texts["recorded"].where(bool)
    return np.asarray(blank & np.isin(period_number, period_number[observed]) & ("sex" in texts))


def exported_gaps(sheet: Sheet, positions: Positions, rows: Rows, covered: Months | None) -> Iterator[Gap]:
    """Give the gaps that a package lists, and any other covered months that an export has as not observed."""
    listed = []
    if isinstance(sheet.file, Package) and "series" in sheet.texts:
        listed = sheet.file.gaps.get(sheet.texts["series"][positions[0]], [])
    yield from listed
    if sheet.missing is None or covered is None:
        return
    own = rows.take(np.arange(len(positions)))  # without the zeros that were added for absent periods
    missing = sheet.missing.where(bool)[positions] & own.dated & (own.month != UNKNOWN)
    for gap in listed:
        if gap.state == "confirmed":
            missing &= (own.last_month < gap.months.first) | (own.first_month > gap.months.last)
    months = np.arange(covered.first, covered.last + 1)
    for first, last in spans_of(touched(own.first_month[missing], own.last_month[missing], months), covered.first):
        yield Gap(Months(first, last), "confirmed", 0)


def _fuller_code(variable: Variable, cells: tuple[str, ...]) -> str:
    """A list gives `unknown` for a blank, and even for the sex of a marriage."""
    code, written = cells
    if code == UNKNOWN_CODE or getattr(variable.read(written), "code", None) == code:
        return written
    return code


def _fuller_age(years: str, written: str) -> str:
    """The text says more than the completed years, unless it was read under another reckoning or other words."""
    return written if not years or str(read_age(written).years) == years.removesuffix(".0") else years
