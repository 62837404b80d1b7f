"""`gap list`, `show`, `confirm`, `dismiss`, `move` and `declare`."""

from collections.abc import Sequence
from typing import Annotated

import typer

from bagdad.cli.common import NamesArgument, SeriesArgument, open_bank
from bagdad.cli.groups import expand_groups
from bagdad.cli.output import OutputOptions
from bagdad.cli.progress import progress_shown
from bagdad.cli.terminal import note
from bagdad.coding.phrases import counted, listed
from bagdad.errors import UsageError

app = typer.Typer(help="List and settle gaps.", no_args_is_help=True)

_MOST_SERIES_NAMED = 12

SeveralArgument = Annotated[
    list[str] | None, typer.Argument(metavar="SERIES_OR_PLACE", help="One or several, such as midsomer-norton/burials.")
]
WholeBankOption = Annotated[bool, typer.Option("--whole-bank", help="Every series, instead of naming them.")]
GapOption = Annotated[str, typer.Option(metavar="YYYY-MM", help="The gap that this month or year falls in.")]
AllOption = Annotated[bool, typer.Option("--all", help="Every suspected gap of those series.")]
AtOption = Annotated[str | None, typer.Option(metavar="YYYY-MM", help="The gap that this month or year falls in.")]
CauseOption = Annotated[
    str | None,
    typer.Option(metavar="TEXT", help="lost, illegible, not transcribed, under-registered, or your own words."),
]


@app.command("list")
@expand_groups
def list_gaps(context: typer.Context, names: NamesArgument = None, *, output: OutputOptions) -> None:
    """List gaps, with the events recorded and expected in each."""
    with progress_shown("Checking") as progress:
        table = open_bank(context).gaps(*names or (), progress=progress)
    output.show(table, decimals={"expected": 1}, hide=[] if table["reason"].notna().any() else ["reason"])
    if table.empty and output.is_for_reading:
        note("There is no gap to show. `bagdad status` says what to do next.")


@app.command()
@expand_groups
def show(
    context: typer.Context,
    series: SeriesArgument,
    at: GapOption,
    years: Annotated[int, typer.Option(metavar="N", help="How many years on each side.")] = 5,
    *,
    output: OutputOptions,
) -> None:
    """Show the yearly counts around a gap, in all the registers of its place."""
    output.show(open_bank(context).counts_around_gap(series, at, years=years))


@app.command()
def confirm(
    context: typer.Context,
    series: SeveralArgument = None,
    every: AllOption = False,
    at: AtOption = None,
    reason: CauseOption = None,
    whole_bank: WholeBankOption = False,
) -> None:
    """Events are missing: export these months as missing."""
    _require_one_of(every, at)
    _settle(context, series or [], "confirmed", at=at, reason=reason, whole_bank=whole_bank)


@app.command()
def dismiss(
    context: typer.Context,
    series: SeveralArgument = None,
    every: AllOption = False,
    at: AtOption = None,
    reason: Annotated[str | None, typer.Option(metavar="TEXT", help="Why the figures stand.")] = None,
    whole_bank: WholeBankOption = False,
) -> None:
    """The figures stand, and a month without one is a true zero."""
    _require_one_of(every, at)
    _settle(context, series or [], "dismissed", at=at, reason=reason, whole_bank=whole_bank)


@app.command()
def move(
    context: typer.Context,
    series: SeriesArgument,
    first: Annotated[str, typer.Argument(metavar="FIRST", help="Its true start: YYYY-MM, or a year.")],
    last: Annotated[str, typer.Argument(metavar="LAST", help="Its true end: YYYY-MM, or a year.")],
    at: GapOption,
    reason: CauseOption = None,
    dismiss: Annotated[bool, typer.Option("--dismiss", help="Let the figures stand between these ends.")] = False,
) -> None:
    """Confirm a gap with other ends, or dismiss it."""
    months = open_bank(context).move_gap(series, at, first, last, reason=reason, dismiss=dismiss)
    _report("Dismissed" if dismiss else "Confirmed", series, [months])


@app.command()
def declare(
    context: typer.Context,
    series: SeriesArgument,
    first: Annotated[str, typer.Argument(metavar="FIRST", help="YYYY-MM, or a year.")],
    last: Annotated[str, typer.Argument(metavar="LAST", help="YYYY-MM, or a year.")],
    reason: CauseOption = None,
) -> None:
    """Add a gap that you know of."""
    _report("Declared", series, [open_bank(context).declare_gap(series, first, last, reason=reason)])


def _require_one_of(every: bool, at: str | None) -> None:
    if every == (at is not None):
        raise UsageError("Say which gaps: either --all, or --at and a month such as 1775-01.")


def _settle(
    context: typer.Context, names: Sequence[str], state: str, *, at: str | None, reason: str | None, whole_bank: bool
) -> None:
    if bool(names) == whole_bank:
        raise UsageError("Say where: either name series or places, or give --whole-bank.")
    bank = open_bank(context)
    with progress_shown("Checking") as progress:
        if whole_bank:
            names = bank.gaps(progress=progress)["series"].unique().tolist()
        settled = bank.settle_gaps(names, state, at=at, reason=reason) if names else None
    if settled is None or settled.empty:
        subject = "The bank" if whole_bank else listed(names)
        note(f"{subject} {'have' if len(names) > 1 and not whole_bank else 'has'} no suspected gap. Nothing changed.")
        return
    from bagdad.coding.periods import Months  # not at the top, so that `--help` is quick

    by_series = settled.groupby("series", sort=False)
    if len(by_series) > _MOST_SERIES_NAMED:
        note(f"{state.capitalize()} {counted(len(settled), 'gap')} in {len(by_series):,} series, as one batch.")
        return
    for name, gaps in by_series:
        _report(state.capitalize(), str(name), list(map(Months.parse, gaps["first"], gaps["last"])))


def _report(verb: str, series: str, gaps: Sequence[object]) -> None:
    note(f"{verb} {counted(len(gaps), 'gap')} in {series}: {', '.join(map(str, gaps))}.")
