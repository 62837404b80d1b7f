"""Who married whom: endogamy and consanguinity. The rest of the family of methods is registered here."""

from enum import StrEnum
from typing import Annotated

import typer

from bagdad.cli.common import FromOption, ToOption, UncheckedOption, open_bank
from bagdad.cli.methods import lags, marriage_cohort, surnames
from bagdad.cli.methods.shared import PlotOption, SeriesOption, numbers, present
from bagdad.cli.methods.surnames import PeriodOption, PlacesArgument
from bagdad.cli.output import FileOption, ForceOption, FormatOption, Output

app = typer.Typer()


class EndogamyPart(StrEnum):
    RATES = "rates"
    DISTANCES = "distances"
    DIRECTIONS = "directions"
    ORIGINS = "origins"


class ConsanguinityPart(StrEnum):
    ALPHA = "alpha"
    DEGREES = "degrees"
    READINGS = "readings"
    UNREAD = "unread"


@app.command()
def endogamy(
    context: typer.Context,
    places: PlacesArgument,
    first: FromOption = None,
    last: ToOption = None,
    period: PeriodOption = None,
    local: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="A hamlet or a spelling that is local too. Repeat it.")
    ] = None,
    distance_classes: Annotated[
        str | None, typer.Option(metavar="LIST", help="The kilometres at which classes start: 0,5,10,20,50,100.")
    ] = None,
    show: Annotated[
        EndogamyPart, typer.Option(metavar="WORD", help=f"{', '.join(EndogamyPart)}.")
    ] = EndogamyPart.RATES,
    marriages: SeriesOption = None,
    unchecked: UncheckedOption = False,
    plot: PlotOption = None,
    form: FormatOption = None,
    file: FileOption = None,
    force: ForceOption = False,
) -> None:
    """Local and outside spouses by birth and residence, with distances and directions."""
    output = Output.chosen(form, file, force)
    estimate = open_bank(context).endogamy(
        places,
        first=first,
        last=last,
        period=period,
        local=local or (),
        distance_classes=numbers(distance_classes, float, "--distance-classes", "0,5,10,20"),
        marriages=marriages or (),
        unchecked=unchecked,
    )
    table = estimate.table if show is EndogamyPart.RATES else getattr(estimate, show)
    decimals = {"endogamy": 3, "exogamy": 3, "share": 3, "mean": 1, "median": 1, "latitude": 4, "longitude": 4}
    spare = ["median_km_apart", "mean_km_apart", "located", "bride_outside", "groom_outside", "exogamy", "median_km"]
    present(estimate, table, output, plot, decimals, [*spare, "neither_local"])


@app.command()
def consanguinity(
    context: typer.Context,
    places: PlacesArgument,
    first: FromOption = None,
    last: ToOption = None,
    period: PeriodOption = None,
    show: Annotated[
        ConsanguinityPart, typer.Option(metavar="WORD", help=f"{', '.join(ConsanguinityPart)}.")
    ] = ConsanguinityPart.ALPHA,
    marriages: SeriesOption = None,
    unchecked: UncheckedOption = False,
    plot: PlotOption = None,
    form: FormatOption = None,
    file: FileOption = None,
    force: ForceOption = False,
) -> None:
    """Mean inbreeding, from the degrees in dispensations."""
    output = Output.chosen(form, file, force)
    estimate = open_bank(context).consanguinity(
        places, first=first, last=last, period=period, marriages=marriages or (), unchecked=unchecked
    )
    table = estimate.table if show is ConsanguinityPart.ALPHA else getattr(estimate, show)
    present(estimate, table, output, plot, {"share": 3, "alpha": 6, "f": 6}, ["series", "year", "f", "affinity"])


app.add_typer(surnames.app)
app.add_typer(lags.app)
app.add_typer(marriage_cohort.app)
