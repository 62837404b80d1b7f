"""Marriages: who married whom, what their surnames say, and the simulation of a cohort."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from bagdad.cli.common import Selection, open_bank
from bagdad.cli.filling import FilledSelection
from bagdad.cli.groups import Group, Keywords, expand_groups
from bagdad.cli.methods.shared import Display, DisplayOptions, SeriesOption, TableSeries, numbers
from bagdad.cli.output import OutputOptions
from bagdad.cli.terminal import note

app = typer.Typer()
variants = typer.Typer(help="Find variants of surnames, and merge them.", no_args_is_help=True)
app.add_typer(variants, name="surnames")

PlacesArgument = Annotated[
    list[str], typer.Argument(metavar="PLACE...", help="Each stands also for the places under it in the catalogue.")
]
PeriodOption = Annotated[
    int | None, typer.Option(metavar="YEARS", help="The length of periods, such as 25. By default there is one.")
]
VersionOption = Annotated[str, typer.Option(metavar="WORD", help="written, merged or both.")]

_DECIMALS = dict.fromkeys(("p", "pr", "fr", "fn", "f", "rp", "rp2", "lasker", "hedrick"), 6) | {"x": 4, "y": 4}

_RATIOS = {
    **dict.fromkeys(("rate", "orphaned", "orphans_per_widow", "widowed_by_65", "widows_remarrying"), 3),
    **dict.fromkeys(("brides_mean_age", "mean_duration_at_widowhood"), 1),
    "births_per_marriage": 2,
}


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


class AffinityPart(StrEnum):
    PAIRS = "pairs"
    MAP = "map"


class CohortPart(StrEnum):
    STATES = "states"
    FERTILITY = "fertility"
    WIDOWS = "widows"
    CHILDREN = "children"
    ORPHANS = "orphans"


def _marriage_selection(selection: Selection, marriages: SeriesOption = None) -> Keywords:
    return selection | {"marriages": marriages or ()}


MarriageSelection = Annotated[Keywords, Group(_marriage_selection)]


@app.command()
@expand_groups
def endogamy(
    context: typer.Context,
    places: PlacesArgument,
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
    *,
    selection: MarriageSelection,
    display: DisplayOptions,
) -> None:
    """Local and outside spouses by birth and residence, with distances and directions."""
    estimate = open_bank(context).endogamy(
        places,
        period=period,
        local=local or (),
        distance_classes=numbers(distance_classes, float, "--distance-classes", "0,5,10,20"),
        **selection,
    )
    table = estimate.table if show is EndogamyPart.RATES else getattr(estimate, show)
    decimals = {"endogamy": 3, "exogamy": 3, "share": 3, "mean": 1, "median": 1, "latitude": 4, "longitude": 4}
    spare = ["median_km_apart", "mean_km_apart", "located", "bride_outside", "groom_outside", "exogamy"]
    display.show(estimate, table, decimals=decimals, spare=[*spare, "median_km", "neither_local"])


@app.command()
@expand_groups
def consanguinity(
    context: typer.Context,
    places: PlacesArgument,
    period: PeriodOption = None,
    show: Annotated[
        ConsanguinityPart, typer.Option(metavar="WORD", help=f"{', '.join(ConsanguinityPart)}.")
    ] = ConsanguinityPart.ALPHA,
    *,
    selection: MarriageSelection,
    display: DisplayOptions,
) -> None:
    """Mean inbreeding, from the degrees in dispensations."""
    estimate = open_bank(context).consanguinity(places, period=period, **selection)
    table = estimate.table if show is ConsanguinityPart.ALPHA else getattr(estimate, show)
    display.show(estimate, table, decimals={"share": 3, "alpha": 6, "f": 6}, spare=["series", "year", "f", "affinity"])


@app.command()
@expand_groups
def isonymy(
    context: typer.Context,
    places: PlacesArgument,
    period: PeriodOption = None,
    surnames: VersionOption = "both",
    permutations: Annotated[int, typer.Option(metavar="N", help="For the random value of RP2.")] = 1000,
    seed: Annotated[int, typer.Option(metavar="N", help="Of the permutations.")] = 0,
    *,
    selection: MarriageSelection,
    display: DisplayOptions,
) -> None:
    """Inbreeding (Crow and Mange 1965) and repeated pairs, from spouses' surnames."""
    estimate = open_bank(context).isonymy(
        places, period=period, surnames=surnames, permutations=permutations, seed=seed, **selection
    )
    alike = ["surnames"] if estimate.table["surnames"].nunique() == 1 else []
    display.show(estimate, decimals=_DECIMALS, spare=[*alike, "isonymous", "rp2_random", "rp2", "fr", "pr", "fn"])


@app.command()
@expand_groups
def affinity(
    context: typer.Context,
    places: PlacesArgument,
    period: PeriodOption = None,
    surnames: VersionOption = "both",
    show: Annotated[AffinityPart, typer.Option(help="Each pair, or the points of the map.")] = AffinityPart.PAIRS,
    *,
    selection: MarriageSelection,
    display: DisplayOptions,
) -> None:
    """Kinship between places or periods by their surnames (Lasker, Hedrick), with a map."""
    estimate = open_bank(context).affinity(places, period=period, surnames=surnames, **selection)
    table = estimate.map if show is AffinityPart.MAP else estimate.table
    alike = [
        name
        for name in ("surnames", "other_period", "period", "other_place", "place")
        if table.get(name) is not None and table[name].nunique() == 1
    ]
    display.show(estimate, table, decimals=_DECIMALS, spare=[*alike, "shared_surnames", "hedrick_shares"])


@app.command("marriage-cohort")
@expand_groups
def marriage_cohort(
    context: typer.Context,
    place: Annotated[
        str | None, typer.Argument(metavar="PLACE", help="Gives the ages and life tables that the scenario lacks.")
    ] = None,
    scenario: Annotated[Path | None, typer.Option(metavar="FILE", help="The inputs, in TOML.")] = None,
    e0: Annotated[
        float | None, typer.Option(metavar="YEARS", help="Take model tables of this life expectancy.")
    ] = None,
    family: Annotated[str | None, typer.Option(metavar="WORD", help="With --e0: west, north, east or south.")] = None,
    interval: Annotated[int | None, typer.Option(metavar="MONTHS", help="The least between births; 18.")] = None,
    lift: Annotated[float | None, typer.Option(metavar="A", help="The lift of potential fertility; 0.6.")] = None,
    decay: Annotated[float | None, typer.Option(metavar="K", help="Its decay with duration; 0.6.")] = None,
    size: Annotated[float | None, typer.Option(metavar="N", help="The number of marriages; 100000.")] = None,
    growth_rate: Annotated[
        float | None, typer.Option(metavar="RATE", help="For life tables from deaths alone, such as 0.005.")
    ] = None,
    show: Annotated[CohortPart, typer.Option(metavar="WORD", help=f"{', '.join(CohortPart)}.")] = CohortPart.STATES,
    marriages: SeriesOption = None,
    *,
    selection: FilledSelection,
    series: TableSeries,
    display: DisplayOptions,
) -> None:
    """Simulate the births, widows and orphans of a cohort (Bertino, Grassi and Sonnino 1993)."""
    estimate = open_bank(context).marriage_cohort(
        place,
        scenario=scenario,
        family=family,
        e0=e0,
        interval=interval,
        lift=lift,
        decay=decay,
        size=size,
        growth_rate=growth_rate,
        marriages=marriages or (),
        **selection,
        **series,
    )
    table = estimate.table if show is CohortPart.STATES else getattr(estimate, show)
    decimals = dict.fromkeys(table.columns, 0 if estimate.table["couples"][0] > 999 else 3) | _RATIOS
    display.show(estimate, table, decimals=decimals, spare=["children", "remarriages", "with_stepfather"])


@variants.command("variants")
@expand_groups
def propose(
    context: typer.Context,
    places: PlacesArgument,
    similarity: Annotated[
        float, typer.Option(metavar="NUMBER", help="The least for a pair that no rule explains, from 0.5 to 1.")
    ] = 0.85,
    prefer: Annotated[
        str, typer.Option(metavar="WORD", help="The form to keep: commonest, oldest or latest.")
    ] = "commonest",
    *,
    selection: MarriageSelection,
    output: OutputOptions,
) -> None:
    """Propose spellings that may be one surname. Nothing is merged."""
    estimate = open_bank(context).surname_variants(places, similarity=similarity, prefer=prefer, **selection)
    Display(output).show(estimate, spare=["into_years", "years", "similarity"])
    if len(estimate.table):
        note(
            "To merge some: bagdad analyse surnames merge NAME NAME\n"
            "Or save these with -o FILE.csv, delete the wrong rows, and merge --pairs FILE.csv."
        )


@variants.command()
@expand_groups
def merge(
    context: typer.Context,
    spellings: Annotated[list[str] | None, typer.Argument(metavar="NAME...", help="Spellings of one surname.")] = None,
    into: Annotated[
        str | None, typer.Option(metavar="NAME", help="The form to keep. By default the commonest.")
    ] = None,
    pairs: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A CSV file or workbook with variant and into.")
    ] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show the effect, and merge nothing.")] = False,
    *,
    output: OutputOptions,
) -> None:
    """Count spellings as one surname in the whole bank, and show isonymy before and after. The acts stay as written."""
    done = open_bank(context).merge_surnames(spellings or (), into=into, pairs=pairs, dry_run=dry_run)
    what = " into ".join(done.pairs[0]) if len(done.pairs) == 1 else f"{len(done.pairs):,} pairs of spellings"
    if dry_run:
        outcome = f"A dry run of merging {what}. Nothing was changed."
    else:
        outcome = f"Merged {what} as batch {done.batch}. To take it back: bagdad undo {done.batch}"
    note("\n".join([outcome, *done.notes]))
    output.show(done.effect, decimals=dict.fromkeys(("p", "f", "rp"), 6), spare=["marriages", "isonymous"])


@variants.command()
@expand_groups
def merges(context: typer.Context, output: OutputOptions) -> None:
    """List the merges in force."""
    output.show(open_bank(context).surname_merges())
