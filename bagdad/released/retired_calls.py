"""The groups of calls as they were released. `Bank` has them all."""

from bagdad.calls.checking import CheckCalls
from bagdad.calls.exporting import ExportCalls
from bagdad.calls.importing import ImportCalls
from bagdad.calls.methods import fertility, marriages, quality
from bagdad.calls.methods.mortality import MortalityCalls
from bagdad.calls.methods.plotting import PlotCalls
from bagdad.calls.methods.projection import ProjectionCalls
from bagdad.calls.methods.regions import RegionCalls

QualityCalls = CheckCalls
DiagnosisCalls = quality.QualityCalls


class FileCalls(ExportCalls, ImportCalls): ...


class FertilityCalls(fertility.FertilityCalls, RegionCalls): ...


class MarriageCalls(marriages.MarriageCalls):
    lags = MortalityCalls.lags


class MethodCalls(MortalityCalls, ProjectionCalls, FertilityCalls, MarriageCalls, DiagnosisCalls, PlotCalls): ...
