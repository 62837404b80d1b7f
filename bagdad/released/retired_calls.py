"""The groups of calls as they were released. `Bank` has them all."""

from collections.abc import Sequence
from typing import TypedDict

from bagdad.calls.base import Names
from bagdad.calls.checking import CheckCalls
from bagdad.calls.exporting import ExportCalls
from bagdad.calls.importing import ImportCalls
from bagdad.calls.methods import fertility, marriages, quality
from bagdad.calls.methods.mortality import MortalityCalls
from bagdad.calls.methods.plotting import PlotCalls
from bagdad.calls.methods.projection import ProjectionCalls
from bagdad.calls.methods.regions import RegionCalls
from bagdad.series.filling import Filling

QualityCalls = CheckCalls
DiagnosisCalls = quality.QualityCalls


class LifeTableChoices(TypedDict, total=False):
    """The keywords of every call that builds life tables, named as the options of `analyse life-table`."""

    method: str | None
    first: int | None
    last: int | None
    sex: str
    deaths: Names
    births: Names
    population: Names
    age_classes: Sequence[int] | None
    start_age: int | None
    growth_rate: float | Sequence[float] | None
    a0: float | None
    dying_under_5: float | None
    small_area: bool
    lexis_shares: Sequence[float] | None
    migration: bool | None
    stillbirths: bool
    draws: int
    seed: int
    unchecked: bool
    fill: Filling
    correct_ages: bool


class MarriageChoices(TypedDict, total=False):
    """The keywords of every call that reads marriage acts. Without a `period`, all the years make one."""

    first: int | None
    last: int | None
    period: int | None
    marriages: Names
    unchecked: bool


class FileCalls(ExportCalls, ImportCalls): ...


class FertilityCalls(fertility.FertilityCalls, RegionCalls): ...


class MarriageCalls(marriages.MarriageCalls):
    lags = MortalityCalls.lags


class MethodCalls(MortalityCalls, ProjectionCalls, FertilityCalls, MarriageCalls, DiagnosisCalls, PlotCalls): ...
