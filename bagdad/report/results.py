"""A place's indicators and population history, as its report shows them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import pandas as pd

from bagdad.analysis.estimate import Estimate
from bagdad.analysis.indicators.definitions import DEFINITIONS
from bagdad.analysis.indicators.indicators import indicators
from bagdad.analysis.loader.selection import Selection
from bagdad.analysis.projection.reconstruct import HistoryOptions, reconstruct
from bagdad.coding.periods import Months, years_text
from bagdad.errors import BagdadError
from bagdad.report.pages import Chart, chart_style, embedded
from bagdad.report.plots import draw
from bagdad.store.database import Database
from bagdad.store.series import SeriesInfo

_PERIODS = (10, 20, 25, 50, 100)
_MOST_COLUMNS = 8
_HISTORY = {
    "population": ("People at the start", 0),
    "e0": ("Life expectancy", 1),
    "q0": ("Dying under 1", 3),
    "tfr": ("Children per woman", 1),
}


@dataclass(frozen=True)
class Cell:
    text: str = ""
    interval: str = ""
    is_figure: bool = True


@dataclass(frozen=True)
class Table:
    heads: Sequence[str]
    rows: Sequence[tuple[str, Sequence[Cell]]]


@dataclass(frozen=True)
class Result:
    """Either `refusal` says why there is none, or the rest shows it."""

    command: str
    refusal: str = ""
    chart: Chart | None = None
    tables: Sequence[Table] = ()
    warnings: Sequence[str] = ()
    notes: Sequence[str] = ()


@dataclass(frozen=True)
class Results:
    indicators: Result
    history: Result
    unchecked: bool


def results_of(database: Database, infos: Sequence[SeriesInfo]) -> Results:
    """`infos` are one place's freshly checked series. If any is open, the figures are taken as they stand."""
    key = infos[0].place_key
    unchecked = any(info.status != "validated" for info in infos)
    flag = " --unchecked" if unchecked else ""
    covered = [info.coverage for info in infos if info.coverage and info.can_have_gaps]
    first = period = None
    options = ""
    if covered:
        span = Months(min(covered).first, max(months.last for months in covered))
        years = span.last_year + 1 - span.first_year
        period = next((length for length in _PERIODS if years <= length * (_MOST_COLUMNS - 1)), years)
        first = span.first_year
        options = f" --from {first} --period {period}"
    selection = Selection(key, first=first, unchecked=unchecked)
    with_fills = Selection(key, fill=True, unchecked=unchecked)
    return Results(
        indicators=_result(
            f"bagdad analyse indicators {key}{options}{flag}",
            lambda: indicators(database, [key], selection, period=period, alone=True),
            _indicator_tables,
        ),
        history=_result(
            f"bagdad analyse reconstruct {key}{flag}",
            lambda: reconstruct(database, with_fills, HistoryOptions()),
            _history_tables,
        ),
        unchecked=unchecked,
    )


def _result(command: str, method: Callable[[], Estimate], tables: Callable[[pd.DataFrame], list[Table]]) -> Result:
    try:
        estimate = method()
    except BagdadError as refusal:
        return Result(command, refusal=str(refusal))
    with chart_style():
        figure = draw(estimate, title=False)
        chart = Chart("", embedded(figure), estimate.title)
    warnings = [note for note in estimate.fallbacks if getattr(note, "is_warning", False)]
    notes = [note for note in (*estimate.assumptions, *estimate.fallbacks) if note not in warnings]
    return Result(command, chart=chart, tables=tables(estimate.table), warnings=warnings, notes=notes)


def _indicator_tables(table: pd.DataFrame) -> list[Table]:
    """One for the periods, and one for the last censuses."""
    tables = []
    for _, part in table.groupby(table["indicator"].map(lambda name: DEFINITIONS[name].is_of_a_census)):
        periods = sorted(set(zip(part["year"], part["last_year"], strict=True)))[-_MOST_COLUMNS:]
        rows = []
        for name, own in part.groupby("indicator", sort=False):
            definition = DEFINITIONS[str(name)]
            cells = {
                row["year"]: _cell(row["value"], row["low"], row["high"], definition.decimals, bool(row["doubt"]))
                for row in own.to_dict("records")
            }
            rows.append((definition.label, [cells.get(year, Cell()) for year, _ in periods]))
        tables.append(Table([_years(*period) for period in periods], rows))
    return tables


def _history_tables(table: pd.DataFrame) -> list[Table]:
    rows = []
    for row in table.to_dict("records"):
        cells = [
            _cell(row[name], row[f"{name}_low"], row[f"{name}_high"], decimals)
            for name, (_, decimals) in _HISTORY.items()
        ]
        verdict = Cell(row["verdict"] + (", with fills" if row["status"] == "filled" else ""), row["reason"], False)
        rows.append((_years(row["year"], row["last_year"]), [*cells, verdict]))
    return [Table([*(label for label, _ in _HISTORY.values()), ""], rows)]


def _cell(value: float, low: float, high: float, decimals: int, doubtful: bool = False) -> Cell:
    if pd.isna(value):
        return Cell()
    interval = "" if pd.isna(low) else f"{low:z,.{decimals}f} to {high:z,.{decimals}f}"
    return Cell(f"{value:z,.{decimals}f}{' ?' if doubtful else ''}", interval)


def _years(first: int, last: int) -> str:
    return years_text(first, last).replace("-", "–")
