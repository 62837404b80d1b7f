"""`Bank`, the library's public face. Each method is one command of the command line."""

from bagdad.calls.base import FilePath, Names
from bagdad.calls.cards import CardCalls
from bagdad.calls.care import CareCalls
from bagdad.calls.checking import CheckCalls
from bagdad.calls.corrections import CorrectionCalls
from bagdad.calls.entry import EntryCalls
from bagdad.calls.exporting import ExportCalls
from bagdad.calls.importing import ImportCalls
from bagdad.calls.methods.fertility import FertilityCalls
from bagdad.calls.methods.marriages import MarriageCalls
from bagdad.calls.methods.mortality import MortalityCalls
from bagdad.calls.methods.plotting import PlotCalls
from bagdad.calls.methods.projection import ProjectionCalls
from bagdad.calls.methods.quality import QualityCalls
from bagdad.calls.methods.regions import RegionCalls

__all__ = ["Bank", "FilePath", "Names"]


class Bank(
    ImportCalls,
    ExportCalls,
    EntryCalls,
    CorrectionCalls,
    CardCalls,
    CheckCalls,
    CareCalls,
    MortalityCalls,
    ProjectionCalls,
    FertilityCalls,
    MarriageCalls,
    RegionCalls,
    QualityCalls,
    PlotCalls,
):
    """A data bank at a path or a database URL; by default `BAGDAD_BANK`, or else `bagdad.db` here.

    Every call is its own transaction, and nothing stays open between calls. Only the calls that add data, cards or
    schemes create a missing bank. `first` and `last` are inclusive years. Every refusal is a `BagdadError`.
    """
