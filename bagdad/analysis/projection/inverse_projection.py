"""Inverse projection of a place, from its validated births, deaths and population counts."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bagdad.analysis.loader.balance import FlowRequest, flows_of, years_note
from bagdad.analysis.loader.place import Account, periods_of, years_of
from bagdad.analysis.loader.register import PopulationCount, flagged_years
from bagdad.analysis.mortality.model_table import life_table_frame
from bagdad.analysis.projection.age_evidence import censuses_by_january, class_edges, deaths_by_age
from bagdad.analysis.projection.own_model import GivenTable, models_for
from bagdad.analysis.projection.tables import Reconstruction, period_table, yearly_table
from bagdad.coding.periods import Months
from bagdad.engines.cohort_sizes import Start, best_start
from bagdad.engines.inverse_projection import Evidence, Projection, inverse_projection, women_share_by_cohort
from bagdad.engines.projection_draws import draw_projections
from bagdad.errors import UsageError, one_of
from bagdad.series.filling import Filling
from bagdad.store.database import Database

__all__ = ["ProjectionRequest", "Reconstruction", "reconstruct"]

STRUCTURES = ("auto", "census", "deaths", "stable")

_DRAWS = (20, 100_000)
_STARTS = {
    "census": "that of the first year's count by age",
    "later census": "a stable one, corrected so that its cohorts come to their sizes in the first count by age",
    "deaths": "a stable one, corrected by the later deaths of its cohorts",
    "stable": "the stable one that fits the first years' birth and death rates",
}


@dataclass(frozen=True)
class ProjectionRequest:
    place: str
    first: int | None
    last: int | None
    family: str
    births: Sequence[str]
    deaths: Sequence[str]
    population_series: Sequence[str]
    starting_population: float | None
    closed: bool
    childbearing_age: float
    unchecked: bool
    death_classes: Sequence[int] | str | None = None
    structure: str = "auto"
    life_table: GivenTable | None = None
    period: int = 5
    draws: int = 0
    seed: int = 0
    fill: Filling = False

    @property
    def flows(self) -> FlowRequest:
        series = self.births, self.deaths, self.population_series
        return FlowRequest(
            self.place, self.first, self.last, *series, self.starting_population, self.closed, self.unchecked, self.fill
        )


def reconstruct(database: Database, request: ProjectionRequest) -> Reconstruction:
    edges, structure = class_edges(request.death_classes), one_of(request.structure, STRUCTURES, "structure")
    if (request.draws and not _DRAWS[0] <= request.draws <= _DRAWS[1]) or request.seed < 0:
        raise UsageError(f"Give --draws from {_DRAWS[0]} to {_DRAWS[1]:,}, and a --seed of 0 or more.")
    models, model_name, fallbacks = models_for(request.family, request.life_table)
    by_class = finest = None
    with flows_of(database, request.flows) as sources:
        years = sources.years()
        periods_of(years, request.period)
        counts, accounts = sources.balance(years, fallbacks)
        if len(edges) > 1 or structure == "deaths":
            by_class, finest = deaths_by_age(sources.series["deaths"], years, edges, fallbacks)

    model, flows = models[0], accounts.balanced()
    censuses = censuses_by_january(counts, years) if structure in ("auto", "census") else {}
    if structure == "census" and not censuses:
        fallbacks.append("No count by age falls in these years, so the starting structure is the stable one.")
    evidence = Evidence(by_class if len(edges) > 1 else None, censuses)
    start, evidence = best_start(flows, model, evidence, finest if structure in ("auto", "deaths") else None)
    age = request.childbearing_age
    projection = inverse_projection(
        start.people, *flows[:3], model, first_year=years.first_year, childbearing_age=age, evidence=evidence
    )
    drawn = {}
    if request.draws:
        random = np.random.default_rng(request.seed)
        varied = accounts.drawn(request.draws, random)
        drawn = draw_projections(projection, start.doubt, varied, models, evidence, childbearing_age=age, random=random)

    year = np.arange(years.first_year, years.last_year + 1)
    life_tables = life_table_frame(projection.life_tables)
    life_tables.insert(0, "year", year.repeat(model.ages))
    people = projection.population_by_age[:-1].ravel()
    women = people * women_share_by_cohort(model, projection.level)[:-1].ravel()
    account = Account(
        [series for series in sources.chosen if series.event != "population"],
        counts,
        _assumptions(request, model_name, start, evidence, counts, years),
        fallbacks + _fallbacks(projection, evidence, years, model.highest_level),
    )
    kind = "differentiated inverse projection" if evidence.deaths else "inverse projection"
    plain = request.life_table is None and request.family.lower() != "brass"
    return Reconstruction(
        "inverse-projection",
        f"{sources.place}, {years_of(years)}: {kind}" + (f", {request.family.title()} family" if plain else ""),
        yearly_table(year, flows, projection, drawn),
        *account.labels(),
        population_by_age=life_tables[["year", "age"]].assign(population=people, men=people - women, women=women),
        life_tables=life_tables.dropna(subset="lx", ignore_index=True),
        periods=period_table(year, flows, projection, drawn, request.period),
    )


def _fallbacks(projection: Projection, evidence: Evidence, years: Months, highest_level: int) -> list[str]:
    nobody_died = np.isnan(projection.level)
    as_one = np.array([evidence.deaths is not None and len(year.classes.first) == 1 for year in projection.years])
    sentences = {
        "Nobody died in {}: e0, q0 and nrr are left empty.": nobody_died,
        "Mortality in {} lies beyond the family's tables, and is extrapolated.": (projection.level < 1)
        | (projection.level > highest_level),
        "In {} under half of the deaths have an age, so they are taken as one class.": as_one & ~nobody_died,
        "In {} the oldest class lacks a death, so its life table is closed at the level of the others.": np.array(
            [not year.can_be_closed[0] for year in projection.years]
        ),
        "In {} some old ages have more deaths than people, and the excess is passed to the class below.": np.array(
            [year.overstated for year in projection.years]
        ),
    }
    return [note for sentence, which in sentences.items() for note in years_note(which, years, sentence)]


def _assumptions(
    request: ProjectionRequest,
    model_name: str,
    start: Start,
    evidence: Evidence,
    counts: Sequence[PopulationCount],
    years: Months,
) -> list[str]:
    lines = [f"Mortality by age follows {model_name}, at each year's own level."]
    if evidence.deaths:
        first = evidence.deaths.first
        ages = f"0, 1, 2 ... {first[-1]}" if first[-1] == len(first) - 1 > 3 else ", ".join(map(str, first))
        lines = [f"Each year, the classes of deaths from ages {ages} have their own levels in {model_name}."]
    lines.append(f"The starting age structure is {_STARTS[start.source]}.")
    if later := [january for january in evidence.censuses if january]:
        when = flagged_years(np.bincount(later) > 0, years.first_year)
        lines.append(f"On 1 January {when} the age structure is set to that of the count by age.")
    if evidence.bounds is not None:
        lines.append("From age 60, each cohort is held near the size that its later deaths imply.")
    lines += [
        "Net migration is the residual between population counts, spread evenly and mostly over young adults."
        if len(counts) > 1
        else "The population is closed to migration.",
        f"Fertility has a fixed age pattern, with a mean age at childbearing of {request.childbearing_age:g}.",
    ]
    if request.draws:
        lines.append(
            f"The 95% intervals come from {request.draws:,} draws, with seed {request.seed}, over the family, the "
            "starting structure, filled or estimated events, and chance. They leave out errors in the sources."
        )
    return lines
