"""From sample parishes to a region: `regional-total` and `sample-plan`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from bagdad.cli.common import Selection, open_bank
from bagdad.cli.groups import Group, Keywords, expand_groups
from bagdad.cli.methods.shared import DisplayOptions, number_or_series
from bagdad.cli.terminal import note

app = typer.Typer()

PlacesArgument = Annotated[
    list[str] | None, typer.Argument(metavar="[PLACE]...", help="The region's parishes, or their parent place.")
]
PeriodOption = Annotated[int, typer.Option(metavar="YEARS", help="Total so many years at a time.")]
StrataOption = Annotated[str | None, typer.Option(metavar="FIELD", help="Of the places' cards, such as diocese.")]
DesignOption = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="A CSV file or workbook of place, stratum, probability and selected."),
]


class PlanPart(StrEnum):
    PARISHES = "parishes"
    SIZES = "sizes"


def _region_selection(
    selection: Selection, period: PeriodOption = 1, strata: StrataOption = None, design: DesignOption = None
) -> Keywords:
    return selection | {"period": period, "strata": strata, "design": design}


RegionSelection = Annotated[Keywords, Group(_region_selection)]


@app.command("regional-total")
@expand_groups
def regional_total(
    context: typer.Context,
    places: PlacesArgument = None,
    event: Annotated[
        list[str] | None, typer.Option(metavar="WORD", help="Repeat it. By default births and deaths.")
    ] = None,
    method: Annotated[
        str, typer.Option(metavar="WORD", help="predictive, design, ratio, rotating, or chain, which needs no souls.")
    ] = "predictive",
    population: Annotated[
        str | None, typer.Option(metavar="N_OR_SERIES", help="The region's souls, if not those of the parishes.")
    ] = None,
    store: Annotated[
        str | None, typer.Option(metavar="PLACE", help="Keep the estimate as this place's series.")
    ] = None,
    *,
    selection: RegionSelection,
    display: DisplayOptions,
) -> None:
    """A region's births, deaths or marriages from sample parishes (Montanari and Bussini)."""
    souls = None if population is None else number_or_series([population])
    estimate = open_bank(context).regional_total(
        places or (),
        events=event or (),
        method=method,
        population=population if isinstance(souls, list) else souls,
        store=store,
        **selection,
    )
    decimals = dict.fromkeys(("sample", "souls", "recorded", "total", "low", "high", "standard", "parishes"), 0) | {
        "cv": 3
    }
    try:
        display.show(estimate, decimals=decimals, spare=("last_year", "standard_error", "sample_souls"))
    finally:  # the series are stored even if the plot cannot be drawn
        if estimate.batch is not None:
            note(f"Stored {', '.join(estimate.stored)} as estimates. To take them back: bagdad undo {estimate.batch}")


@app.command("sample-plan")
@expand_groups
def sample_plan(
    context: typer.Context,
    places: PlacesArgument = None,
    cv: Annotated[float, typer.Option(metavar="FRACTION", help="The coefficient of variation wanted.")] = 0.05,
    parish_cv: Annotated[float | None, typer.Option(metavar="FRACTION", help="That from one parish.")] = None,
    correlation: Annotated[
        float | None, typer.Option(metavar="NUMBER", help="Of a parish's rates in successive periods.")
    ] = None,
    size: Annotated[int | None, typer.Option(metavar="N", help="Draw so many parishes.")] = None,
    event: Annotated[str, typer.Option(metavar="WORD", help="births, deaths or marriages.")] = "deaths",
    seed: Annotated[int, typer.Option(metavar="N", help="The seed of the draw.")] = 0,
    show: Annotated[PlanPart, typer.Option(metavar="WORD", help="parishes or sizes.")] = PlanPart.PARISHES,
    *,
    selection: RegionSelection,
    display: DisplayOptions,
) -> None:
    """How many parishes a region's total needs, and a random sample of them."""
    estimate = open_bank(context).sample_plan(
        places or (),
        cv=cv,
        parish_cv=parish_cv,
        correlation=correlation,
        size=size,
        event=event,
        seed=seed,
        **selection,
    )
    decimals = {"souls": 0, "parishes": 0, "probability": 3, "parish": 3, "target": 3}
    display.show(estimate, estimate.sizes if show is PlanPart.SIZES else estimate.table, decimals=decimals)
