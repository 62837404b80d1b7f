"""The estimation methods. Each family of them has a file of calls, and is one base class here.

The methods and the plots are slow to load, so each call imports its own.
"""

from pathlib import Path
from typing import TYPE_CHECKING

from bagdad.calls.base import FilePath
from bagdad.calls.diagnosis import DiagnosisCalls
from bagdad.calls.fertility import FertilityCalls
from bagdad.calls.marriages import MarriageCalls
from bagdad.calls.mortality import MortalityCalls
from bagdad.calls.projection import ProjectionCalls

if TYPE_CHECKING:
    from bagdad.analysis.estimate import Estimate


class MethodCalls(MortalityCalls, ProjectionCalls, FertilityCalls, MarriageCalls, DiagnosisCalls):
    @staticmethod
    def plot(estimate: "Estimate", file: FilePath, *, force: bool = False) -> None:
        """Draw the result of a method as PNG, PDF or SVG. An existing file is overwritten only with `force`."""
        from bagdad.report.plots import save_plot

        save_plot(estimate, Path(file), force=force)
