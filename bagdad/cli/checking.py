"""`check`, `findings` and `accept`."""

from typing import Annotated

import typer

from bagdad.cli.common import NamesArgument, open_bank
from bagdad.cli.output import FileOption, ForceOption, FormatOption, Output
from bagdad.cli.terminal import note, working
from bagdad.coding.phrases import counted
from bagdad.errors import UsageError

_MOST_GAPS_SHOWN = 20


def check(
    context: typer.Context,
    names: NamesArgument = None,
    everything: Annotated[bool, typer.Option("--all", help="The whole bank, as when nothing is named.")] = False,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="NAME=VALUE", help="Change a threshold for these series, for good."),
    ] = None,
    form: FormatOption = None,
    file: FileOption = None,
    force: ForceOption = False,
) -> None:
    """Look for gaps and incoherent acts. Exits with 1 if anything awaits a decision."""
    if names and everything:
        raise UsageError("Name series or places, or give --all, but not both.")
    if any("=" not in setting for setting in settings or ()):
        raise UsageError("Write a threshold as NAME=VALUE, for instance --set extreme_age=105.")
    output = Output.chosen(form, file, force)
    with working("Checking"):
        thresholds = dict(setting.split("=", 1) for setting in settings or ())
        report = open_bank(context).check(*names or (), thresholds=thresholds)
    output.show(report.series)
    if len(report.gaps):
        if output.is_for_reading:
            print()
            output.show(report.gaps.head(_MOST_GAPS_SHOWN), hide=["reason"])
        note(f"\n{counted(len(report.gaps), 'suspected gap')}, as `bagdad gap list` shows. Settle each:")
        name, at = report.gaps["series"][0], report.gaps["first"][0]
        note(f"  if missing:  bagdad gap confirm {name} --at {at}")
        note(f"  if sound:    bagdad gap dismiss {name} --at {at}")
    if errors := report.series["errors"].sum():
        note(f"\n{counted(errors, 'error')}: see `bagdad findings --severity error`.")
    if warnings := report.series["warnings"].sum():
        note(f"{counted(warnings, 'warning')}, blocking nothing: see `bagdad findings`.")
    if not report.validated:
        raise typer.Exit(1)
    note(
        "Nothing awaits a decision. Next: `bagdad export SERIES`."
        if len(report.series)
        else "The bank holds no series."
    )


def findings(
    context: typer.Context,
    names: NamesArgument = None,
    code: Annotated[str | None, typer.Option(metavar="WORD", help="Only this check, such as date-order.")] = None,
    severity: Annotated[str | None, typer.Option(metavar="WORD", help="Only error, or only warning.")] = None,
    accepted: Annotated[bool, typer.Option("--accepted", help="The accepted findings too.")] = False,
    form: FormatOption = None,
    file: FileOption = None,
    force: ForceOption = False,
) -> None:
    """List the open findings, errors first."""
    output = Output.chosen(form, file, force)
    table = open_bank(context).findings(*names or (), code=code, severity=severity, accepted=accepted)
    output.show(table, hide=["value", "remedy", *([] if accepted else ["accepted_by", "reason"])], spare=["series"])
    unsettled = table[table["accepted_by"].isna()]
    if len(unsettled) and output.is_for_reading:
        note("")
        for remedy, codes in unsettled.groupby("remedy", sort=False)["code"]:
            note(f"{', '.join(codes.unique())}: {remedy}")
        note(f'To accept: bagdad accept {unsettled["id"].iloc[0]} --reason "..."')


def accept(
    context: typer.Context,
    ids: Annotated[list[int], typer.Argument(metavar="ID", help="As `bagdad findings` lists them.")],
    reason: Annotated[str, typer.Option(metavar="TEXT", help="Why they stand. It is kept in the history.")],
) -> None:
    """Accept findings as what the register says."""
    accepted = open_bank(context).accept(ids, reason=reason)
    already = f" {len(set(ids)) - accepted:,} had been accepted before." if accepted < len(set(ids)) else ""
    note(f"Accepted {counted(accepted, 'finding')}.{already}")
