"""What surnames say, and the merging of their variants."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from bagdad.cli.common import FromOption, ToOption, UncheckedOption, open_bank
from bagdad.cli.methods.shared import PlotOption, SeriesOption, present
from bagdad.cli.output import FileOption, ForceOption, FormatOption, Output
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


class AffinityPart(StrEnum):
    PAIRS = "pairs"
    MAP = "map"


@app.command()
def isonymy(
    context: typer.Context,
    places: PlacesArgument,
    first: FromOption = None,
    last: ToOption = None,
    period: PeriodOption = None,
    surnames: VersionOption = "both",
    permutations: Annotated[int, typer.Option(metavar="N", help="For the random value of RP2.")] = 1000,
    seed: Annotated[int, typer.Option(metavar="N", help="Of the permutations.")] = 0,
    marriages: SeriesOption = None,
    unchecked: UncheckedOption = False,
    plot: PlotOption = None,
    form: FormatOption = None,
    file: FileOption = None,
    force: ForceOption = False,
) -> None:
    """Inbreeding (Crow and Mange 1965) and repeated pairs, from spouses' surnames."""
    output = Output.chosen(form, file, force)
    estimate = open_bank(context).isonymy(
        places,
        first=first,
        last=last,
        period=period,
        surnames=surnames,
        permutations=permutations,
        seed=seed,
        marriages=marriages or (),
        unchecked=unchecked,
    )
    alike = ["surnames"] if estimate.table["surnames"].nunique() == 1 else []
    present(
        estimate, estimate.table, output, plot, _DECIMALS, [*alike, "isonymous", "rp2_random", "rp2", "fr", "pr", "fn"]
    )


@app.command()
def affinity(
    context: typer.Context,
    places: PlacesArgument,
    first: FromOption = None,
    last: ToOption = None,
    period: PeriodOption = None,
    surnames: VersionOption = "both",
    show: Annotated[AffinityPart, typer.Option(help="Each pair, or the points of the map.")] = AffinityPart.PAIRS,
    marriages: SeriesOption = None,
    unchecked: UncheckedOption = False,
    plot: PlotOption = None,
    form: FormatOption = None,
    file: FileOption = None,
    force: ForceOption = False,
) -> None:
    """Kinship between places or periods by their surnames (Lasker, Hedrick), with a map."""
    output = Output.chosen(form, file, force)
    estimate = open_bank(context).affinity(
        places, first=first, last=last, period=period, surnames=surnames, marriages=marriages or (), unchecked=unchecked
    )
    table = estimate.map if show is AffinityPart.MAP else estimate.table
    alike = [
        name
        for name in ("surnames", "other_period", "period", "other_place", "place")
        if table.get(name) is not None and table[name].nunique() == 1
    ]
    present(estimate, table, output, plot, _DECIMALS, [*alike, "shared_surnames", "hedrick_shares"])


@variants.command("variants")
def propose(
    context: typer.Context,
    places: PlacesArgument,
    first: FromOption = None,
    last: ToOption = None,
    similarity: Annotated[
        float, typer.Option(metavar="NUMBER", help="The least for a pair that no rule explains, from 0.5 to 1.")
    ] = 0.85,
    prefer: Annotated[
        str, typer.Option(metavar="WORD", help="The form to keep: commonest, oldest or latest.")
    ] = "commonest",
    marriages: SeriesOption = None,
    unchecked: UncheckedOption = False,
    form: FormatOption = None,
    file: FileOption = None,
    force: ForceOption = False,
) -> None:
    """Propose spellings that may be one surname. Nothing is merged."""
    output = Output.chosen(form, file, force)
    estimate = open_bank(context).surname_variants(
        places,
        first=first,
        last=last,
        similarity=similarity,
        prefer=prefer,
        marriages=marriages or (),
        unchecked=unchecked,
    )
    present(estimate, estimate.table, output, None, spare=["into_years", "years", "similarity"])
    if len(estimate.table):
        note(
            "To merge some: bagdad analyse surnames merge NAME NAME\n"
            "Or save these with -o FILE.csv, delete the wrong rows, and merge --pairs FILE.csv."
        )


@variants.command()
def merge(
    context: typer.Context,
    spellings: Annotated[list[str] | None, typer.Argument(metavar="NAME...", help="Spellings of one surname.")] = None,
    into: Annotated[
        str | None, typer.Option(metavar="NAME", help="The form to keep. By default the commonest.")
    ] = None,
    pairs: Annotated[Path | None, typer.Option(metavar="FILE", help="A CSV file with variant and into.")] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show the effect, and merge nothing.")] = False,
    form: FormatOption = None,
    file: FileOption = None,
    force: ForceOption = False,
) -> None:
    """Count spellings as one surname in the whole bank, and show isonymy before and after. The acts stay as written."""
    output = Output.chosen(form, file, force)
    done = open_bank(context).merge_surnames(spellings or (), into=into, pairs=pairs, dry_run=dry_run)
    what = " into ".join(done.pairs[0]) if len(done.pairs) == 1 else f"{len(done.pairs):,} pairs of spellings"
    merged = f"Merged {what} as batch {done.batch}. To take it back: bagdad undo {done.batch}"
    note("\n".join([f"A dry run of merging {what}. Nothing was changed." if dry_run else merged, *done.notes]))
    output.show(done.effect, decimals=dict.fromkeys(("p", "f", "rp"), 6), spare=["marriages", "isonymous"])


@variants.command()
def merges(
    context: typer.Context, form: FormatOption = None, file: FileOption = None, force: ForceOption = False
) -> None:
    """List the merges in force."""
    Output.chosen(form, file, force).show(open_bank(context).surname_merges())
