"""The options that methods share, and how a result is shown."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeVar

import typer

from bagdad.cli.groups import Group, Keywords
from bagdad.cli.output import OutputOptions
from bagdad.cli.terminal import note
from bagdad.errors import UsageError

if TYPE_CHECKING:
    import pandas as pd

    from bagdad.analysis.estimate import Estimate

Number = TypeVar("Number", int, float)

FamilyOption = Annotated[str, typer.Option(metavar="WORD", help="The Coale-Demeny family: west, north, east or south.")]
ModelOption = Annotated[str, typer.Option("--family", metavar="WORD", help="west, north, east, south or brass.")]
LevelOption = Annotated[float | None, typer.Option(metavar="NUMBER", help="From 1 to 25; it may be fractional.")]
E0Option = Annotated[float | None, typer.Option(metavar="NUMBER", help="Life expectancy at birth.")]
Q0Option = Annotated[float | None, typer.Option(metavar="NUMBER", help="The probability of dying under 1.")]
ChildbearingOption = Annotated[float, typer.Option(metavar="NUMBER", help="The mean age at childbearing.")]
SexOption = Annotated[str, typer.Option(metavar="WORD", help="female, male or both.")]
SeriesOption = Annotated[list[str] | None, typer.Option(metavar="SERIES", help="Repeat it to join series.")]
MeanPopulationOption = Annotated[
    list[str] | None, typer.Option(metavar="N_OR_SERIES", help="The mean population, or its series.")
]
PlotOption = Annotated[Path | None, typer.Option(metavar="FILE", help="Draw the result, as .png, .pdf or .svg.")]
NoTitleOption = Annotated[bool, typer.Option("--no-title", help="Leave the title out of the plot.")]

_DECIMALS = {
    **dict.fromkeys(("population", "births", "deaths", "net_migration", "lx", "dx", "Lx", "Tx"), 0),
    **dict.fromkeys(("e0", "mean_age", "median_length"), 1),
    **dict.fromkeys(("tfr", "grr", "nrr", "ex"), 2),
    **dict.fromkeys(("q0", "alpha", "beta"), 3),
    **dict.fromkeys(("qx", "Px", "growth_rate"), 5),
}
_DECIMALS_OF_OTHER_FIGURES = 2


def numbers(text: str | None, kind: Callable[[str], Number], option: str, example: str) -> list[Number] | None:
    """Read a list such as `0,1,5`."""
    try:
        return None if text is None else [kind(piece) for piece in text.split(",")]
    except ValueError:
        raise UsageError(f'{option} cannot be "{text}". Write it as in {example}.') from None


def number_or_series(given: list[str]) -> float | list[str]:
    if all("/" in name for name in given):
        return given
    try:
        (number,) = map(float, given)
    except ValueError:
        raise UsageError(
            "Give --population one plain number, such as 1500, or series such as adria/population."
        ) from None
    return number


def _vital_series(births: SeriesOption = None, deaths: SeriesOption = None) -> Keywords:
    return {"births": births or (), "deaths": deaths or ()}


VitalSeries = Annotated[Keywords, Group(_vital_series)]


def _table_series(vital: VitalSeries, population: SeriesOption = None) -> Keywords:
    return vital | {"population": population or ()}


TableSeries = Annotated[Keywords, Group(_table_series)]


def _rate_series(vital: VitalSeries, population: MeanPopulationOption = None) -> Keywords:
    return vital | {"population": number_or_series(population or [])}


RateSeries = Annotated[Keywords, Group(_rate_series)]


@dataclass(frozen=True)
class Display:
    """Where a result goes. Its fields are also its options."""

    output: OutputOptions
    plot: PlotOption = None
    no_title: NoTitleOption = False

    def __post_init__(self) -> None:
        if self.no_title and self.plot is None:
            raise UsageError("--no-title is about the figure. Add --plot FILE, or leave it out.")

    def show(
        self,
        estimate: "Estimate",
        table: "pd.DataFrame | None" = None,
        *,
        decimals: Mapping[str, int] | None = None,
        spare: Sequence[str] = (),
    ) -> None:
        """Print a table, by default the main one, and what it rests on. `qx_low` has the decimals of `qx`."""
        from bagdad.bank import Bank

        if table is None:
            table = estimate.table
        known = _DECIMALS | dict(decimals or {})

        def decimals_of(name: str) -> int:
            return known.get(name, known.get(name.partition("_")[0], _DECIMALS_OF_OTHER_FIGURES))

        if self.plot is not None:
            Bank.plot(estimate, self.plot, force=self.output.force, title=not self.no_title)
        about = {name: getattr(estimate, name) for name in ("method", "title", "inputs", "assumptions", "fallbacks")}
        self.output.show(
            table,
            about=about | ({"summary": dict(estimate.summary)} if estimate.summary else {}),
            decimals={name: decimals_of(name) for name in table.select_dtypes("float").columns},
            hide=["level"] if "level" in table else [],
            spare=spare,
        )
        if estimate.summary:
            figures = (
                f"{name} = {value if isinstance(value, str) else format(value, f'z.{decimals_of(name)}f')}"
                for name, value in estimate.summary.items()
            )
            note("\n".join([estimate.title, *(f"  {figure}" for figure in figures)]))
        for heading in ("inputs", "assumptions", "fallbacks"):
            if about[heading]:
                note("\n".join([f"{heading.title()}:", *(f"  - {line}" for line in about[heading])]))
        if self.plot is not None:
            note(f"Drew {self.plot}.")


DisplayOptions = Annotated[Display, Group(Display)]
