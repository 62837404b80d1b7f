"""The life table of a place, by the method asked for or the best that its data allows."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from bagdad.analysis.estimate import Estimate
from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.place import PlaceData
from bagdad.analysis.loader.selection import Selection, flagged_years, years_of
from bagdad.analysis.mortality import official_methods, parish_methods
from bagdad.analysis.mortality.aged_years import from_first_to_last_age
from bagdad.analysis.mortality.by_projection import Projections
from bagdad.analysis.mortality.credibility import Evidence, warn_of_incredible_tables
from bagdad.analysis.mortality.intervals import table_intervals
from bagdad.analysis.mortality.model_table import life_table_frame
from bagdad.analysis.mortality.plan import Plan, load_sources, plans
from bagdad.analysis.mortality.preparation import LifeTableOptions, PreparedTable
from bagdad.coding.notes import Note
from bagdad.coding.periods import Months
from bagdad.engines.age_classes import grouped
from bagdad.engines.arrays import FloatArray
from bagdad.engines.life_table import RADIX, LifeTable
from bagdad.errors import MethodError
from bagdad.store.database import Database

Preparation = Callable[[PlaceData, Months, LifeTableOptions, Account], PreparedTable]

_PREPARATIONS: dict[str, Preparation] = {
    "rates": parish_methods.by_rates,
    "deaths": parish_methods.by_deaths,
    "necropolis": parish_methods.by_skeletons,
    "istat-regional": official_methods.by_istat_regional,
    "istat-provincial": official_methods.by_istat_provincial,
    "becker": official_methods.by_becker,
}


@dataclass(frozen=True)
class PlaceTable(Estimate):
    """`life_table` is the table as arrays, for other methods to use. `person_years` lie behind each of its classes."""

    life_table: LifeTable
    person_years: FloatArray
    place: str
    name: str  # the place, years and sex
    years: Months
    account: Account = field(repr=False)


def place_table(
    database: Database, selection: Selection, options: LifeTableOptions | None = None, *, may_project: bool = True
) -> PlaceTable:
    """Return a place's life table. Without options, it is by the best method that the data of the years allows."""
    options = options or LifeTableOptions()
    sources = load_sources(database, selection, options)
    method, found, refusals = _tables(sources, options, None, may_project=may_project)
    if not found:
        raise refusals[0][1]
    ((table, evidence),) = found
    warn_of_incredible_tables([evidence], method, table.account)
    return replace(table, fallbacks=table.account.labels()[2])


def tables_to_compare(
    database: Database, selections: Sequence[Selection], options: LifeTableOptions
) -> list[PlaceTable]:
    """Return a table for each. If one must do with its deaths alone, none is projected: that would set them apart."""
    tables = [place_table(database, selection, options) for selection in selections]
    if {"projection", "deaths"} <= {table.summary["method"] for table in tables}:
        return [place_table(database, selection, options, may_project=False) for selection in selections]
    return tables


def tables_by_period(database: Database, selection: Selection, options: LifeTableOptions, period: int) -> Estimate:
    """Return a table for each period, one after another and all by one method. A period without one is named."""
    sources = load_sources(database, selection, options)
    method, found, errors = _tables(sources, options, period)
    refusals = [Note(error.code, str(error)).about(f"No table for {years_of(years)}") for years, error in errors]
    if not found:
        raise MethodError(str(refusals[0]), code=refusals[0].code)
    tables = [table for table, _ in found]
    doubts = Account()
    warn_of_incredible_tables([evidence for _, evidence in found], method, doubts)
    frames = [one.table.assign(year=one.years.first_year, last_year=one.years.last_year) for one in tables]
    frame = pd.concat(frames, ignore_index=True)
    inputs, assumptions, fallbacks = joint_labels({years_of(one.years): one for one in tables})
    return Estimate(
        "life-tables",
        f"{_name(sources, years_of(tables[0].years.joined(tables[-1].years)))}: life tables by the {method} method",
        frame[["year", "last_year", *frame.columns.drop(["year", "last_year"])]],
        inputs,
        assumptions,
        (*refusals, *fallbacks, *doubts.fallbacks),
        summary={"method": method},
    )


def joint_labels(tables: Mapping[str, PlaceTable]) -> tuple[tuple[str, ...], tuple[str, ...], tuple[str, ...]]:
    """Return the inputs, assumptions and fallbacks of several tables. A line that is not true of all says of which."""

    def merged(part: str) -> tuple[str, ...]:
        holders: dict[Note, list[str]] = {}
        for name, table in tables.items():
            for line in getattr(table, part):
                holders.setdefault(line, []).append(name)
        return tuple(line if len(of) == len(tables) else line.about("; ".join(of)) for line, of in holders.items())

    read = Account(
        series=[series for one in tables.values() for series in one.account.series],
        counts=[count for one in tables.values() for count in one.account.counts],
    )
    fallbacks = merged("fallbacks")
    if len({one.summary["method"] for one in tables.values()}) > 1:
        text = "the tables are by different methods, which can itself set them apart. Choose one with --method."
        fallbacks += (Note.warning("mixed-methods", text),)
    return read.labels()[0], merged("assumptions"), fallbacks


def marked(frame: pd.DataFrame, tables: Sequence[PlaceTable]) -> pd.DataFrame:
    """Give a table that is made of others a `status`, if filling was asked for."""
    if not any("status" in one.table for one in tables):
        return frame
    return frame.assign(status="filled" if filled_years_of(tables) else "observed")


def filled_years_of(tables: Sequence[PlaceTable]) -> dict[str, float | str]:
    """Return the entry of a summary that names the filled years of several tables, if there are any."""
    filled = {one.name: str(one.summary["filled_years"]) for one in tables if "filled_years" in one.summary}
    if not filled:
        return {}
    if len(filled) == len(tables) and len(set(filled.values())) == 1:
        return {"filled_years": filled[tables[0].name]}
    return {"filled_years": "; ".join(f"{years} ({name})" for name, years in filled.items())}


def _tables(
    sources: PlaceData, options: LifeTableOptions, period: int | None, *, may_project: bool = True
) -> tuple[str, list[tuple[PlaceTable, Evidence]], list[tuple[Months, MethodError]]]:
    """Return the method, the tables that it gave, and its refusal of each other period."""
    plan, *others = plans(sources, options, period, may_project=may_project)
    found, refusals = _carried_out(sources, plan, options)
    failures = [error for _, error in refusals if error.code not in ("no-ages", "no-deaths")]
    if others and len(failures) > len(found):
        plan = others[0].instead_of_a_projection(failures[0].cause)
        found, refusals = _carried_out(sources, plan, options)
    return plan.method, found, refusals


def _carried_out(
    sources: PlaceData, plan: Plan, options: LifeTableOptions
) -> tuple[list[tuple[PlaceTable, Evidence]], list[tuple[Months, MethodError]]]:
    prepare = Projections(plan.periods) if plan.method == "projection" else _PREPARATIONS[plan.method]
    found = []
    refusals = []
    for years in plan.periods:
        try:
            found.append(_estimate(sources, years, plan, prepare, options))
        except MethodError as error:
            refusals.append((years, error))
    return found, refusals


def _estimate(
    sources: PlaceData, years: Months, plan: Plan, prepare: Preparation, options: LifeTableOptions
) -> tuple[PlaceTable, Evidence]:
    method = plan.method
    account = Account(fallbacks=list(plan.notes))
    if plan.reason:
        account.assume("method-chosen", f"The method is {method}, because {plan.reason}.")
    years = from_first_to_last_age(sources, years, account)
    prepared = prepare(sources, years, options, account)
    built, fallbacks = prepared.build(prepared.counts)
    account.fallbacks += fallbacks
    if sources.selection.stillbirths and method != "becker":
        account.assume("stillbirths-counted", "The stillborn count as births, and as deaths under 1.")
    table = built.regrouped(prepared.age)
    deaths = grouped(prepared.deaths, table.age)
    life_expectancy = f"e{table.age[0]}"
    frame = life_table_frame(table).assign(Px=table.survival_ratios, deaths=deaths)
    summary: dict[str, float | str] = {"method": method, life_expectancy: float(table.ex[0])}
    if ends := table_intervals(
        sources, prepared, lambda data: prepare(data, years, options, Account()), options, account
    ):
        frame = frame.assign(**ends)
        summary |= {f"{life_expectancy}_{end}": float(frame[f"ex_{end}"].iloc[0]) for end in ("low", "high")}
    finest = built.regrouped(built.age[built.age >= table.age[0]])  # wide classes would blur the median
    summary |= {"median_length": float(finest.median_length), "deaths": float(deaths.sum()), **prepared.summary}
    stationary = deaths.sum() * table.Lx / RADIX
    filled = _filled_years(sources, prepared, account)
    if filled:
        summary["filled_years"] = filled
    if sources.selection.fill:
        frame["status"] = "filled" if filled else "observed"
    first = prepared.years.first_year
    name = _name(sources, years_of(prepared.years) if prepared.used is None else flagged_years(prepared.used, first))
    estimate = PlaceTable(
        "life-table",
        f"{name}: life table by the {method} method",
        _after_the_stillborn(frame, prepared),
        *account.labels(),
        summary=summary,
        life_table=table,
        person_years=stationary if prepared.person_years is None else grouped(prepared.person_years, table.age),
        place=sources.place,
        name=name,
        years=prepared.years,
        account=account,
    )
    return estimate, Evidence.of(sources, prepared, built)


def _filled_years(sources: PlaceData, prepared: PreparedTable, account: Account) -> str:
    events = {series.event for series in account.series}
    filled = np.any([sources.series[event].filled_years(prepared.years) for event in events], axis=0)
    if prepared.used is not None:
        filled &= prepared.used
    return flagged_years(filled, prepared.years.first_year)


def _after_the_stillborn(frame: pd.DataFrame, prepared: PreparedTable) -> pd.DataFrame:
    """Put Becker's first row before the table: all who are born, alive or dead, for the radix of live births."""
    if prepared.live_and_stillborn is None:
        return frame
    live, stillborn = prepared.live_and_stillborn
    born = 1 + stillborn / live
    row = frame.iloc[:1].copy()
    row[row.filter(like="qx").columns] = 1 - 1 / born
    row[row.filter(like="lx").columns] *= born
    row[row.filter(like="ex").columns] /= born
    row = row.assign(width=0, dx=RADIX * (born - 1), Lx=0.0, Px=1 / born, deaths=stillborn)
    return pd.concat([row.astype(frame.dtypes), frame], ignore_index=True)


def _name(sources: PlaceData, years: str) -> str:
    sex = sources.selection.sex
    return f"{sources.place}, {years}" + ("" if sex == "both" else f", {sex}s")
