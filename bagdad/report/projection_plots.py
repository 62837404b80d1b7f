"""The figure of a reconstructed population."""

from matplotlib.figure import Figure

from bagdad.analysis.estimate import Estimate
from bagdad.report.style import BLUE, GREY, RED, panels, plain_numbers, years_across

_MEAN_OF_YEARS = 5


def reconstruction(estimate: Estimate) -> Figure:
    table = estimate.table.set_index("year")
    marker = "o" if len(table) < _MEAN_OF_YEARS else None
    figure = Figure(figsize=(10, 7), layout="constrained")
    size, events, mortality, fertility = every_panel = panels(
        figure,
        2,
        [
            "Population on 1 January",
            "Births and deaths",
            "Life expectancy at birth (years)",
            "Total fertility (children per woman)",
        ],
    )
    size.plot(table["population"], color=BLUE, marker=marker)
    events.plot(table["births"], color=BLUE, marker=marker, linewidth=1.2, label="Births")
    events.plot(table["deaths"], color=RED, marker=marker, linewidth=1.2, linestyle="--", label="Deaths")
    for axes, column in ((mortality, "e0"), (fertility, "tfr")):
        axes.plot(table[column], color=GREY, marker=marker, linewidth=0.9, label="Each year")
        axes.plot(
            table[column].rolling(_MEAN_OF_YEARS, center=True).mean(), color=BLUE, linewidth=2, label="Five-year mean"
        )
    for axes in every_panel:
        axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
        years_across(axes)
        plain_numbers(axes)
    for axes in (events, mortality, fertility):
        axes.legend(frameon=False, loc="lower right", ncols=2)
    return figure
