"""Drawing the result of any method."""

from pathlib import Path
from typing import TYPE_CHECKING

from bagdad.calls.arguments import public_calls
from bagdad.calls.base import Calls, FilePath

if TYPE_CHECKING:
    from bagdad.analysis.estimate import Estimate


@public_calls
class PlotCalls(Calls):
    @staticmethod
    def plot(estimate: "Estimate", file: FilePath, *, force: bool = False, title: bool = True) -> None:
        """Draw the result of a method to a file. `estimate.plot()` also returns the figure.

        Args:
            estimate: The result of any method.
            file: Where to write it. Its name ends in .png, .pdf or .svg.
            title: False leaves out the title, for a paper that gives the figure a caption.

        Returns:
            Nothing.
        """
        from bagdad.report.plots import save_plot

        save_plot(estimate, Path(file), force=force, title=title)
