"""The life table of a place, by the method asked for or the best that its data allows."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd

from bagdad.analysis.estimate import Estimate
from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.exposure import years_served
from bagdad.analysis.loader.place import EVENTS, PlaceData, load_place
from bagdad.analysis.loader.selection import Selection, periods_of, years_of
from bagdad.analysis.mortality import official_methods, parish_methods
from bagdad.analysis.mortality.method_choice import suitable_methods
from bagdad.analysis.mortality.model_table import life_table_frame
from bagdad.analysis.mortality.preparation import LifeTableOptions, PreparedTable
from bagdad.coding.notes import Note
from bagdad.coding.periods import Months
from bagdad.engines.age_classes import grouped
from bagdad.engines.arrays import FloatArray
from bagdad.engines.life_table import RADIX, LifeTable
from bagdad.engines.resampling import interval, resampled
from bagdad.errors import MethodError
from bagdad.store.database import Database

_PREPARATIONS = {
    "rates": parish_methods.by_rates,
    "deaths": parish_methods.by_deaths,
    "necropolis": parish_methods.by_skeletons,
    "istat-regional": official_methods.by_istat_regional,
    "istat-provincial": official_methods.by_istat_provincial,
    "becker": official_methods.by_becker,
}
_WITHOUT_A_POPULATION = ("deaths", "necropolis")


@dataclass(frozen=True)
class PlaceTable(Estimate):
    """`life_table` is the table as arrays, for other methods to use. `person_years` lie behind each of its classes."""

    life_table: LifeTable
    person_years: FloatArray
    place: str
    name: str  # the place, years and sex
    years: Months
    account: Account = field(repr=False)


def place_table(database: Database, selection: Selection, options: LifeTableOptions | None = None) -> PlaceTable:
    """Return a place's life table. Without options, it is by the best method that the data of the years allows."""
    options = options or LifeTableOptions()
    sources = load_place(database, selection, events=_events_needed(selection, options))
    method, reason, (years,) = _plan(sources, options, None)
    return _estimate(sources, years, method, reason, options)


def tables_by_period(database: Database, selection: Selection, options: LifeTableOptions, period: int) -> Estimate:
    """Return a table for each period, one after another and all by one method. A period without one is named."""
    tables: list[PlaceTable] = []
    refusals: list[Note] = []
    sources = load_place(database, selection, events=_events_needed(selection, options))
    method, reason, periods = _plan(sources, options, period)
    for years in periods:
        try:
            tables.append(_estimate(sources, years, method, reason, options))
        except MethodError as error:
            refusals.append(Note(error.code, str(error)).about(f"No table for {years_of(years)}"))
    if not tables:
        raise MethodError(str(refusals[0]), code=refusals[0].code)
    frames = [one.table.assign(year=one.years.first_year, last_year=one.years.last_year) for one in tables]
    frame = pd.concat(frames, ignore_index=True)
    inputs, assumptions, fallbacks = joint_labels({years_of(one.years): one for one in tables})
    return Estimate(
        "life-tables",
        f"{_name(sources, periods[0].joined(periods[-1]))}: life tables by the {method} method",
        frame[["year", "last_year", *tables[0].table]],
        inputs,
        assumptions,
        (*refusals, *fallbacks),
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


def _events_needed(selection: Selection, options: LifeTableOptions) -> tuple[str, ...]:
    """A series that the method would not read is not loaded, and cannot hold it up."""
    methods = set(options.methods())
    births = selection.stillbirths or selection.correct_ages or not methods <= {"rates", *_WITHOUT_A_POPULATION}
    population = methods != {"necropolis"} and options.growth_rate is None
    return tuple(event for event, needed in zip(EVENTS, (True, births, population), strict=True) if needed)


def _plan(sources: PlaceData, options: LifeTableOptions, period: int | None) -> tuple[str, str | None, list[Months]]:
    """Return the method, why it was chosen if it was, and the years of each table."""

    def periods(method: str) -> list[Months]:
        years = _default_years(sources, method, last_alone=period is None)
        return [years] if period is None else periods_of(years, period)

    allowed = options.methods()
    if len(allowed) == 1:
        return allowed[0], None if options.method else "the options given belong to it", periods(allowed[0])
    found = []
    for years in periods("rates"):
        try:
            found.append(suitable_methods(sources, years))
        except MethodError:
            if period is None:
                raise
    suited = [method for method in (found[0] if found else ()) if all(method in one for one in found)]
    method = next((method for method in suited if method in allowed), None)
    if method is None:  # its own refusal will say what is lacking
        method = "deaths" if "deaths" in allowed else allowed[0]
        return method, "the options given belong to it", periods(method)
    reason = min(found, key=len)[method]
    return method, reason, periods(method if method in _WITHOUT_A_POPULATION else "rates")


def _default_years(sources: PlaceData, method: str, *, last_alone: bool) -> Months:
    if method in _WITHOUT_A_POPULATION:
        return sources.years()
    years = sources.years(years_served(sources.censuses))
    asked = sources.selection
    for span in sources.spans(years):  # a span is never cut by a default
        years = Months.of_years(
            asked.first or years.joined(span).first_year, asked.last or years.joined(span).last_year
        )
    if method == "becker" and asked.last is None and years.first_year < years.last_year == sources.years().last_year:
        return Months.of_years(years.first_year, years.last_year - 1)
    if method.startswith("istat") and last_alone and asked.first is None:
        return Months.of_years(years.last_year, years.last_year)
    return years


def _estimate(
    sources: PlaceData, years: Months, method: str, reason: str | None, options: LifeTableOptions
) -> PlaceTable:
    account = Account()
    if reason:
        account.assume("method-chosen", f"The method is {method}, because {reason}.")
    prepared = _PREPARATIONS[method](sources, years, options, account)
    built, fallbacks = prepared.build(prepared.counts)
    account.fallbacks += fallbacks
    if sources.selection.stillbirths and method != "becker":
        account.assume("stillbirths-counted", "The stillborn count as births, and as deaths under 1.")
    table = built.regrouped(prepared.age)
    deaths = grouped(prepared.deaths, table.age)
    life_expectancy = f"e{table.age[0]}"
    frame = life_table_frame(table).assign(Px=table.survival_ratios, deaths=deaths)
    summary: dict[str, float | str] = {"method": method, life_expectancy: float(table.ex[0])}
    if options.draws:
        frame = frame.assign(**_intervals(prepared, options))
        summary |= {f"{life_expectancy}_{end}": float(frame[f"ex_{end}"].iloc[0]) for end in ("low", "high")}
        account.assume(
            "resampling",
            f"The 95% intervals come from {options.draws:,} resamplings of the deaths, with seed {options.seed}. "
            "They show chance alone, not errors in the sources or the assumptions.",
        )
    finest = built.regrouped(built.age[built.age >= table.age[0]])  # wide classes would blur the median
    summary |= {"median_length": float(finest.median_length), "deaths": float(deaths.sum()), **prepared.summary}
    stationary = deaths.sum() * table.Lx / RADIX
    name = _name(sources, prepared.years)
    return PlaceTable(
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


def _intervals(prepared: PreparedTable, options: LifeTableOptions) -> dict[str, FloatArray]:
    counts = resampled(prepared.counts, options.draws, options.seed, share_with_an_age=prepared.share_with_an_age)
    tables = prepared.build(counts).table.regrouped(prepared.age)
    ends = {name: interval(getattr(tables, name)) for name in ("qx", "lx", "ex")}
    return {f"{name}_{end}": ends[name][row] for name in ends for row, end in enumerate(("low", "high"))}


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


def _name(sources: PlaceData, years: Months) -> str:
    sex = sources.selection.sex
    return f"{sources.place}, {years_of(years)}" + ("" if sex == "both" else f", {sex}s")
