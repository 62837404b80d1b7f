"""`check`, `report`, `findings` and `accept`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bagdad.cli.common import NamesArgument, open_bank, open_calls
from bagdad.cli.groups import expand_groups
from bagdad.cli.output import ForceOption, Output, OutputOptions
from bagdad.cli.progress import progress_shown
from bagdad.cli.terminal import note, working
from bagdad.coding.phrases import counted, quoted
from bagdad.errors import UsageError

if TYPE_CHECKING:
    from bagdad.validation.tables import CheckReport

_MOST_SERIES_SHOWN = 12
_MOST_GAPS_SHOWN = 12
_MOST_SLIPS_SHOWN = 3


@expand_groups
def check(
    context: typer.Context,
    names: NamesArgument = None,
    everything: Annotated[bool, typer.Option("--all", help="The whole bank, as when nothing is named.")] = False,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="NAME=VALUE", help="Change a threshold for these series, for good."),
    ] = None,
    *,
    output: OutputOptions,
    review: Annotated[bool, typer.Option("--review", help="Settle the errors and suspected gaps one by one.")] = False,
    warnings: Annotated[bool, typer.Option("--warnings", help="Review the warnings too.")] = False,
) -> None:
    """Look for gaps, and for incoherent acts and series. Exits with 1 if anything awaits a decision."""
    if names and everything:
        raise UsageError("Name series or places, or give --all, but not both.")
    if any("=" not in setting for setting in settings or ()):
        raise UsageError("Write a threshold as NAME=VALUE, for instance --set extreme_age=105.")
    from bagdad.calls.checking import CheckCalls

    bank = open_calls(context, CheckCalls)
    with progress_shown("Checking") as progress:
        thresholds = dict(setting.split("=", 1) for setting in settings or ())
        report = bank.check(*names or (), thresholds=thresholds, progress=progress)
    if review or warnings:
        from bagdad.cli.answering import answering

        with answering() as asker:
            done = bank.review(*names or (), answers=asker, warnings=warnings)
        note(
            ", ".join(f"{number:,} {outcome}" for outcome, number in done.items()) + "." if done else "Nothing changed."
        )
        report = bank.check(*names or ())
    _summarise(report, output, " ".join(map(quoted, names or ())))
    if not report.validated:
        raise typer.Exit(1)


def _summarise(report: "CheckReport", output: Output, named: str) -> None:
    """A screenful at most, however large the bank, and then the next step."""
    table, named = report.series, f" {named}" if named else ""
    if output.is_for_reading and len(table) > _MOST_SERIES_SHOWN:
        needing = table[table["status"] != "validated"]
        if len(needing):
            output.show(needing.head(_MOST_SERIES_SHOWN))
        note(f"Of {len(table):,} series, {len(table) - len(needing):,} are validated. --format csv lists them all.")
    else:
        output.show(table)
    if len(report.gaps):
        if output.is_for_reading:
            print()
            output.show(report.gaps.head(_MOST_GAPS_SHOWN), hide=["reason"])
        _advise_on_gaps(report)
    if errors := table["errors"].sum():
        note(f"\n{counted(errors, 'error')}: see `bagdad findings --severity error`.")
    if warnings := table["warnings"].sum():
        note(f"{counted(warnings, 'warning')}, blocking nothing: see `bagdad findings`.")
    if not len(table):
        note("The bank holds no series. `bagdad status` says how to add one.")
        return
    place = table.sort_values("status", kind="stable")["series"].iloc[0].partition("/")[0]
    if report.validated:
        note("Nothing awaits a decision. Next: `bagdad export SERIES`, or `bagdad status` for more.")
    else:
        note(f"\nNext, one by one:  bagdad check{named} --review")
    note(f"To see it all:     bagdad report {place} -o report.html")


def _advise_on_gaps(report: "CheckReport") -> None:
    """A gap that rests on a slip of the pen is never the one offered for confirming."""
    gaps = report.gaps
    for slip in report.slips.head(_MOST_SLIPS_SHOWN).itertuples():
        note(f'\nThe gap {slip.gap} in {slip.series} depends on the date "{slip.written}" ({slip.where}).')
        note(f"  if that is a slip for {slip.proposed}:  bagdad dates accept {slip.id}")
    note(f"\n{counted(len(gaps), 'suspected gap')}, as `bagdad gap list` shows. Settle each:")
    in_doubt = {(slip.series, str(slip.gap).split()[0]) for slip in report.slips.itertuples()}
    firm = [gap for gap in zip(gaps["series"], gaps["first"], strict=True) if gap not in in_doubt]
    for name, at in firm[:1]:
        note(f"  if missing:  bagdad gap confirm {name} --at {at}")
        note(f"  if sound:    bagdad gap dismiss {name} --at {at}")
    if not firm:
        note("  first the dates above, and then check again.")
    if shared := sum(str(reason).endswith("a lost book?") for reason in gaps["reason"]):
        note(f"In {shared:,} of them another register of the place fails too, which points to a lost book.")


def report(
    context: typer.Context,
    place: Annotated[
        str | None, typer.Argument(metavar="[PLACE]", help="A parish, or a parent. By default the whole bank.")
    ] = None,
    file: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="The page to write.")] = Path(
        "report.html"
    ),
    force: ForceOption = False,
    alone: Annotated[bool, typer.Option("--alone", help="A parent's own series, not its collection.")] = False,
) -> None:
    """Write a page on which years of a place or a collection can be trusted, and for which methods."""
    from bagdad.export.writers import refuse_to_overwrite

    refuse_to_overwrite(file, force=force)
    with working("Drawing"):
        open_bank(context).report(place, file, force=force, alone=alone)
    note(f"Wrote {file}. Open it in a browser.")


@expand_groups
def findings(
    context: typer.Context,
    names: NamesArgument = None,
    code: Annotated[str | None, typer.Option(metavar="WORD", help="Only this check, such as date-order.")] = None,
    severity: Annotated[
        str | None, typer.Option(metavar="WORD", help="Only error or warning; or note, for crises.")
    ] = None,
    accepted: Annotated[bool, typer.Option("--accepted", help="The accepted findings too.")] = False,
    *,
    output: OutputOptions,
) -> None:
    """List the open findings, errors first."""
    from bagdad.validation.findings import accepting_command

    with progress_shown("Checking") as progress:
        table = open_bank(context).findings(
            *names or (), code=code, severity=severity, accepted=accepted, progress=progress
        )
    output.show(table, hide=["value", "remedy", *([] if accepted else ["accepted_by", "reason"])], spare=["series"])
    if table.empty and output.is_for_reading:
        note("There is no finding to show. `bagdad status` says what to do next.")
    unsettled = table[table["accepted_by"].isna() & table["id"].notna()]
    if len(unsettled) and output.is_for_reading:
        note("")
        for remedy, codes in unsettled.groupby("remedy", sort=False)["code"]:
            note(f"{', '.join(codes.unique())}: {remedy}")
        for series, row in unsettled[["series", "row"]].dropna().head(1).itertuples(index=False):
            note(f"To correct, by its row: bagdad records edit {series} {int(row)}")
        if command := accepting_command(unsettled["id"].head(1)):
            note(f"To accept: {command}")


def accept(
    context: typer.Context,
    ids: Annotated[list[int], typer.Argument(metavar="ID", help="As `bagdad findings` lists them.")],
    reason: Annotated[str, typer.Option(metavar="TEXT", help="Why they stand. It is kept in the history.")],
) -> None:
    """Accept findings as what the register says."""
    accepted = open_bank(context).accept(ids, reason=reason)
    already = f" {len(set(ids)) - accepted:,} had been accepted before." if accepted < len(set(ids)) else ""
    note(f"Accepted {counted(accepted, 'finding')}.{already}")
