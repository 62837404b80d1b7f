"""The released requests of single methods, which now take a `Selection`."""

from collections.abc import Sequence
from dataclasses import dataclass

from bagdad.analysis.fertility.stable import StableFit, fit_periods
from bagdad.analysis.loader.selection import Selection
from bagdad.analysis.mortality.lags import LagModel, LagOptions, fit_lags
from bagdad.analysis.projection.inverse_projection import ProjectionOptions, project_place
from bagdad.analysis.projection.own_model import GivenTable
from bagdad.analysis.projection.tables import Reconstruction
from bagdad.analysis.quality.heaping import Heaping, measure_heaping
from bagdad.calls.arguments import built
from bagdad.released.retired_loading import FlowRequest
from bagdad.series.filling import Filling
from bagdad.store.database import Database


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
        return built(FlowRequest, vars(self))


def reconstruct(database: Database, request: ProjectionRequest) -> Reconstruction:
    return project_place(database, request.flows.selection, built(ProjectionOptions, vars(request)))


@dataclass(frozen=True)
class HeapingRequest:
    series: str
    first: int | None
    last: int | None
    sex: str
    correct: bool
    births: Sequence[str]
    age_classes: Sequence[int] | None
    family: str
    unchecked: bool


def heaping(database: Database, request: HeapingRequest) -> Heaping:
    selection = built(Selection, vars(request), place=request.series, correct_ages=request.correct)
    return measure_heaping(database, selection, age_classes=request.age_classes, family=request.family)


@dataclass(frozen=True)
class LagRequest:
    series: str
    indicator: str
    model: int = 1
    lags: int = 3
    own_lags: int = 1
    crisis: Sequence[tuple[int, int]] = ()
    ages: str | None = None
    log: bool = False
    first: int | None = None
    last: int | None = None
    unchecked: bool = False
    fill: Filling = False

    def __post_init__(self) -> None:
        built(Selection, vars(self), place=self.series)
        built(LagOptions, vars(self))


def lag_model(database: Database, request: LagRequest) -> LagModel:
    selection = built(Selection, vars(request), place=request.series)
    return fit_lags(database, request.series, request.indicator, selection, built(LagOptions, vars(request)))


@dataclass(frozen=True)
class StableRequest:
    selection: Selection
    marriages: Sequence[str]
    family: str
    entry: str | None
    period: int
    people: float | None
    growth_rate: float | None
    childbearing_age: float


def of_a_place(database: Database, request: StableRequest) -> StableFit:
    return fit_periods(
        database,
        built(Selection, vars(request.selection), marriages=request.marriages),
        family=request.family,
        entry=request.entry,
        period=request.period,
        people=request.people,
        growth_rate=request.growth_rate,
        childbearing_age=request.childbearing_age,
    )
