"""In which years each variable was really recorded: by the data, or else by the sheet."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from sqlalchemy import Connection, select

from bagdad.catalogue.holdings import Holding
from bagdad.catalogue.names import variable_key
from bagdad.coding.ages import Age
from bagdad.coding.codes import UNKNOWN_CODE, Term
from bagdad.coding.dates import LAST_YEAR
from bagdad.coding.periods import WHOLE_YEAR
from bagdad.coding.spans import Span, common_spans, merged_spans
from bagdad.coding.words import is_unknown_text
from bagdad.store.models.catalogue import SheetItem
from bagdad.store.readings import Reading
from bagdad.store.row_storage import has_values, load_rows
from bagdad.store.series import series_numbered

_SINGLE_AGES = "single_ages"
_NOT_OF_THE_EVENT = ("date", "folio", "note")


@dataclass(frozen=True)
class Recorded:
    """`share` is of the events in those years that state it. It is known only for data that the bank holds."""

    spans: list[Span]
    share: float | None = None


def recorded_variables(
    connection: Connection, holding: Holding, wanted: str | None = None, least_share: float = 0.0
) -> dict[str, Recorded]:
    """A year counts if any of its events, and at least `least_share` of them, state the variable."""
    if holding.series_number is None:
        return _by_the_sheet(connection, holding, wanted)
    series = series_numbered(connection, holding.series_number)
    names = [name for name in ("month", *series.scheme.variable_names) if name not in _NOT_OF_THE_EVENT]
    names = [name for name in names if _is_meant(name, wanted)]
    is_known = _is_a_single_age if wanted == _SINGLE_AGES else _is_known
    if not ("month" in names or has_values(connection, series, names)):
        return {}
    rows = load_rows(connection, series)
    rows = rows.take(rows.dated & (rows.value > 0))
    periods, period = np.unique(np.stack([rows.year, rows.last_year]), axis=1, return_inverse=True)
    events, found = np.bincount(period.ravel(), rows.value), {}
    for name in dict.fromkeys(names):
        known = rows.month > WHOLE_YEAR if name == "month" else rows.column(name).where(is_known)
        if known.any():
            stated = np.bincount(period.ravel(), rows.value * known)
            enough = (stated > 0) & (stated >= least_share * events)
            if spans := common_spans(_bridged(periods.T.tolist(), enough.tolist()), holding.spans):
                found[name] = Recorded(spans, float(stated[enough].sum() / events[enough].sum()))
    return found


def years_recorded(connection: Connection, holding: Holding, variable: str, least_share: float = 0.0) -> list[Span]:
    found = recorded_variables(connection, holding, variable_key(variable), least_share)
    return merged_spans(span for recorded in found.values() for span in recorded.spans)


def _is_meant(name: str, wanted: str | None) -> bool:
    """`occupation` is also the father's or the groom's. A sheet cannot tell single ages from classes."""
    of_a_person = name.removeprefix("groom_").removeprefix("bride_").removeprefix("father_")
    return wanted in (None, name, of_a_person, f"groom_{name}", f"bride_{name}") or (name, wanted) in (
        ("birth_date", "birth_year"),
        ("age", _SINGLE_AGES),
    )


def _bridged(periods: list[list[int]], enough: list[bool]) -> list[Span]:
    """A year without any event does not break a run of years that state the variable."""
    spans: list[Span] = []
    for number, (first, last) in enumerate(periods):
        if enough[number]:
            spans.append((periods[number - 1][0] if number and enough[number - 1] else first, last))
    return merged_spans(spans)


def _is_a_single_age(age: Age | None) -> bool:
    return age is not None and age.years is not None


def _is_known(reading: Reading | None) -> bool:
    if isinstance(reading, Term):
        return (
            bool(reading.local_code)
            or reading.code not in (None, UNKNOWN_CODE)
            or (reading.code is None and not is_unknown_text(reading.written))
        )
    if isinstance(reading, Age):
        return reading.min_days is not None
    return reading is not None and reading.year is not None


def _by_the_sheet(connection: Connection, holding: Holding, wanted: str | None) -> dict[str, Recorded]:
    query = select(SheetItem.name, SheetItem.first_year, SheetItem.last_year)
    spans = defaultdict(list)
    for name, first, last in connection.execute(
        query.filter_by(sheet_id=holding.sheet_number, kind="variable").order_by(SheetItem.id)
    ):
        if _is_meant(variable_key(name), wanted):
            spans[variable_key(name)].append((first or 1, last or LAST_YEAR))
    return {name: Recorded(common_spans(stated, holding.spans)) for name, stated in spans.items()}
