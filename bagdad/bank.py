"""`Bank`, the library's public face. Each method is one command of the command line."""

from pathlib import Path
from typing import TYPE_CHECKING

from bagdad.analysis.estimate import Estimate, draw_with
from bagdad.analysis.indicators.definitions import DEFINITIONS as INDICATORS
from bagdad.calls.base import FilePath, Names
from bagdad.calls.cards import CardCalls
from bagdad.calls.care import CareCalls
from bagdad.calls.checking import CheckCalls
from bagdad.calls.corrections import CorrectionCalls
from bagdad.calls.entry import EntryCalls
from bagdad.calls.exporting import ExportCalls
from bagdad.calls.importing import ImportCalls
from bagdad.calls.methods.fertility import FertilityCalls
from bagdad.calls.methods.indicators import IndicatorCalls
from bagdad.calls.methods.marriages import MarriageCalls
from bagdad.calls.methods.mortality import MortalityCalls
from bagdad.calls.methods.plotting import PlotCalls
from bagdad.calls.methods.projection import ProjectionCalls
from bagdad.calls.methods.quality import QualityCalls
from bagdad.calls.methods.regions import RegionCalls
from bagdad.calls.workbench import WorkbenchCalls
from bagdad.coding.periods import Months
from bagdad.entry.editing import Correction
from bagdad.ingest.containers.limits import FILE_BYTES
from bagdad.ingest.first_look import FirstLook
from bagdad.series.gaps import Gap
from bagdad.store.series import SeriesInfo
from bagdad.validation.curves import Curve
from bagdad.validation.decisions import GAP_REASONS
from bagdad.validation.findings import Finding

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["Bank", "FilePath", "Names"]
# The types that the calls return, and their limits, for a caller that imports nothing below this module.
__all__ += ["FILE_BYTES", "GAP_REASONS", "INDICATORS"]
__all__ += ["Correction", "Curve", "Estimate", "Finding", "FirstLook", "Gap", "Months", "SeriesInfo"]


class Bank(
    WorkbenchCalls,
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
    IndicatorCalls,
    PlotCalls,
):
    """A data bank. Every call is its own transaction, and nothing stays open between calls.

    Only the calls that add data, cards or schemes create a missing bank. Every refusal is a `BagdadError`.
    The examples in the calls' help run on a validated bank of the simulated data in `fixtures/`.

    Args:
        location: A path or a database URL. By default `BAGDAD_BANK`, or else `bagdad.db` here.
        author: Whom the history names for each change.
        wait: How many seconds to wait while someone else is writing. By default a minute.
    """


def _draw(estimate: Estimate, file: Path | None, force: bool, title: bool) -> "Figure":
    from bagdad.report.plots import draw, save_plot  # matplotlib is slow to load

    if file is None:
        return draw(estimate, title=title)
    return save_plot(estimate, file, force=force, title=title)


draw_with(_draw)
