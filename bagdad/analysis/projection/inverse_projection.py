"""Inverse projection of a place, from its validated births, deaths and population counts."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bagdad.analysis.estimate import Estimate
from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.balance import VITAL_EVENTS, balance, require_people
from bagdad.analysis.loader.place import PlaceData, load_place
from bagdad.analysis.loader.register import common_years
from bagdad.analysis.loader.selection import Selection, flagged_years, periods_of, years_of
from bagdad.analysis.mortality.model_table import life_table_frame
from bagdad.analysis.projection.age_evidence import STARTS, censuses_by_january, class_edges, deaths_in_classes
from bagdad.analysis.projection.own_model import GivenTable, models_for
from bagdad.analysis.projection.soundness import warn_of_a_projection
from bagdad.analysis.projection.tables import Reconstruction, period_table, yearly_table
from bagdad.coding.periods import Months
from bagdad.engines.balance import Accounts, Balanced
from bagdad.engines.cohort_sizes import Start, best_start
from bagdad.engines.completeness import believe
from bagdad.engines.inverse_projection import Evidence, Projection, inverse_projection, women_share_by_cohort
from bagdad.engines.mortality_model import MortalityModel
from bagdad.engines.projection_draws import draw_projections
from bagdad.engines.unknowns import Unknowns
from bagdad.errors import UsageError, one_of
from bagdad.series.aged_rows import reliable_deaths_by_age
from bagdad.store.database import Database

STRUCTURES = ("auto", "census", "deaths", "stable")

_DRAWS = (20, 100_000)


@dataclass(frozen=True)
class ProjectionOptions:
    family: str = "west"
    starting_population: float | None = None
    closed: bool = False
    childbearing_age: float = 32.0
    death_classes: Sequence[int] | str | None = None
    structure: str = "auto"
    life_table: GivenTable | None = None
    period: int = 5
    draws: int = 0
    seed: int = 0


def require_draws(draws: int, seed: int) -> None:
    if (draws and not _DRAWS[0] <= draws <= _DRAWS[1]) or seed < 0:
        raise UsageError(f"Give --draws from {_DRAWS[0]} to {_DRAWS[1]:,}, and a --seed of 0 or more.")


def project_place(database: Database, selection: Selection, options: ProjectionOptions) -> Reconstruction:
    edges = class_edges(options.death_classes)
    structure = one_of(options.structure, STRUCTURES, "structure")
    require_draws(options.draws, options.seed)
    models, model_name, notes = models_for(options.family, options.life_table)
    account = Account(fallbacks=notes)
    data = load_place(database, selection, events=(*VITAL_EVENTS, "population"), needed=VITAL_EVENTS)
    years = common_years([data.series[event] for event in VITAL_EVENTS], selection)
    periods_of(years, options.period)
    accounts = balance(data, years, account, start=options.starting_population, closed=options.closed)
    require_people(accounts, years)
    counts = account.counts
    by_class, finest = None, None
    if len(edges) > 1 or structure == "deaths":
        by_class, finest = deaths_in_classes(data.series["deaths"], years, edges, account)

    model = models[0]
    flows = accounts.balanced()
    censuses = censuses_by_january(counts, years) if structure in ("auto", "census") else {}
    if structure == "census" and not censuses:
        account.note(
            "stable-start", "No count by age falls in these years, so the starting structure is the stable one."
        )
    evidence = Evidence(by_class if len(edges) > 1 else None, censuses)
    start, evidence = best_start(flows, model, evidence, finest if structure in ("auto", "deaths") else None)
    age = options.childbearing_age
    projection = inverse_projection(
        start.people, *flows[:3], model, first_year=years.first_year, childbearing_age=age, evidence=evidence
    )
    registered = (np.array([accounts.births, accounts.deaths]) * accounts.registered)[:, accounts.years]
    deaths = data.series["deaths"].live(years, Account())
    drawn = {}
    if options.draws:
        random = np.random.default_rng(options.seed)
        varied = _drawn_flows(data, accounts, years, models, options, random, account)
        drawn = draw_projections(
            projection,
            start.doubt,
            varied,
            models,
            evidence,
            childbearing_age=age,
            random=random,
            about=flows,
            registered=registered,
        )
    warn_of_a_projection(projection, flows, registered, deaths, years, account)
    if evidence.deaths is None and reliable_deaths_by_age(deaths, years):
        account.note(
            "ages-unused",
            "The deaths have ages, which this projection leaves unused. `bagdad analyse reconstruct` uses them, and "
            "checks how complete the registers are.",
        )

    year = np.arange(years.first_year, years.last_year + 1)
    life_tables = life_table_frame(projection.life_tables)
    life_tables.insert(0, "year", year.repeat(model.ages))
    people = projection.population_by_age[:-1].ravel()
    women = people * women_share_by_cohort(model, projection.level)[:-1].ravel()
    _assume(options, model_name, start, evidence, years, account)
    _note_odd_years(projection, evidence, years, model.highest_level, account)
    inputs, assumptions, fallbacks = account.labels()
    if isinstance(options.life_table, Estimate):
        inputs += tuple(f"standard table, {line}" for line in options.life_table.inputs)
    filled = data.series["births"].filled_years(years) | data.series["deaths"].filled_years(years)
    filled_periods = np.logical_or.reduceat(filled, np.arange(0, len(year), options.period))
    kind = "differentiated inverse projection" if evidence.deaths else "inverse projection"
    plain = options.life_table is None and options.family.lower() != "brass"
    return Reconstruction(
        "inverse-projection",
        f"{data.place}, {years_of(years)}: {kind}" + (f", {options.family.title()} family" if plain else ""),
        yearly_table(year, flows, projection, drawn).assign(status=np.where(filled, "filled", "observed")),
        inputs,
        assumptions,
        fallbacks,
        population_by_age=life_tables[["year", "age"]].assign(population=people, men=people - women, women=women),
        life_tables=life_tables.dropna(subset="lx", ignore_index=True),
        periods=period_table(year, flows, projection, drawn, options.period).assign(
            status=np.where(filled_periods, "filled", "observed")
        ),
    )


def _drawn_flows(
    data: PlaceData,
    accounts: Accounts,
    years: Months,
    models: Sequence[MortalityModel],
    options: ProjectionOptions,
    random: np.random.Generator,
    account: Account,
) -> Balanced:
    """Vary the fills, the completeness and the migration, as far as the ages of the dead leave them in doubt."""
    first = years.first_year - accounts.years.start
    reach = Months.of_years(first, first + len(accounts.births) - 1)
    by_age = reliable_deaths_by_age(data.series["deaths"].live(reach, Account()), reach)
    belief = believe(Unknowns(accounts, closed=options.closed), by_age, models)
    short = (belief.unknowns.shares(belief.best)[0].min(axis=0) < 1) & belief.checked
    if short[accounts.years].any():
        when = flagged_years(short[accounts.years], years.first_year)
        account.warn(
            "under-registration",
            f"the ages of the dead show under-registration in {when}. "
            "The intervals allow for it, but the estimates do not: see `bagdad analyse reconstruct`.",
        )
    events, _ = accounts.drawn_events(options.draws, random)
    drawn = belief.unknowns.balanced(belief.drawn(options.draws, random), events)
    januaries = slice(accounts.years.start, accounts.years.stop + 1)
    births, deaths, migration = (flow[:, accounts.years] for flow in drawn[:3])
    return Balanced(births, deaths, migration, drawn.population[:, januaries])


def _note_odd_years(
    projection: Projection, evidence: Evidence, years: Months, highest_level: int, account: Account
) -> None:
    nobody_died = np.isnan(projection.level)
    account.note_years("no-deaths", "Nobody died in {}: e0, q0 and nrr are left empty.", nobody_died, years)
    beyond = (projection.level < 1) | (projection.level > highest_level)
    text = "Mortality in {} lies beyond the family's tables, and is extrapolated."
    account.note_years("extrapolated", text, beyond, years)
    as_one = np.array([evidence.deaths is not None and len(year.classes.first) == 1 for year in projection.years])
    text = "In {} under half of the deaths have an age, so they are taken as one class."
    account.note_years("few-ages", text, as_one & ~nobody_died, years)
    unclosed = np.array([not year.can_be_closed[0] for year in projection.years])
    text = "In {} the oldest class lacks a death, so its life table is closed at the level of the others."
    account.note_years("open-class", text, unclosed, years)
    overstated = np.array([year.overstated for year in projection.years])
    text = "In {} some old ages have more deaths than people, and the excess is passed to the class below."
    account.note_years("overstated-ages", text, overstated, years)


def _assume(
    options: ProjectionOptions, model_name: str, start: Start, evidence: Evidence, years: Months, account: Account
) -> None:
    if evidence.deaths:
        first = evidence.deaths.first
        ages = f"0, 1, 2 ... {first[-1]}" if first[-1] == len(first) - 1 > 3 else ", ".join(map(str, first))
        text = f"Each year, the classes of deaths from ages {ages} have their own levels in {model_name}."
        account.assume("model", text)
    else:
        account.assume("model", f"Mortality by age follows {model_name}, at each year's own level.")
    account.assume("start", f"The starting age structure is {STARTS[start.source]}.")
    if later := [january for january in evidence.censuses if january]:
        when = flagged_years(np.bincount(later) > 0, years.first_year)
        account.assume("censuses", f"On 1 January {when} the age structure is set to that of the count by age.")
    if evidence.bounds is not None:
        account.assume("old-cohorts", "From age 60, each cohort is held near the size that its later deaths imply.")
    if len(account.counts) > 1:
        text = "Net migration is the residual between population counts, spread evenly and mostly over young adults."
        account.assume("migration", text)
    else:
        account.assume("migration", "The population is closed to migration.")
    text = f"Fertility has a fixed age pattern, with a mean age at childbearing of {options.childbearing_age:g}."
    account.assume("fertility-pattern", text)
    if options.draws:
        account.assume(
            "intervals",
            f"The 95% intervals come from {options.draws:,} draws, with seed {options.seed}, over the family, the "
            "starting structure, filled or estimated events, completeness, migration, the model's own error and "
            "chance. They leave out wrong counts or ages, and births and deaths missed unequally.",
        )
