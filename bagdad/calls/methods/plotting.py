"""Drawing the result of any method."""

from pathlib import Path
from typing import TYPE_CHECKING

from bagdad.calls.base import Calls, FilePath

if TYPE_CHECKING:
    from bagdad.analysis.estimate import Estimate


class PlotCalls(Calls):
    @staticmethod
    def plot(estimate: "Estimate", file: FilePath, *, force: bool = False) -> None:
        """Draw the result of a method as PNG, PDF or SVG. An existing file is overwritten only with `force`."""
        from bagdad.report.plots import save_plot

        save_plot(estimate, Path(file), force=force)
