"""`records` and `counts` with `list`, `edit` and `delete`; `history` and `undo`."""

import sys
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Annotated

import typer

from bagdad.cli.common import SeriesArgument, Years, assignments, open_bank
from bagdad.cli.groups import expand_groups
from bagdad.cli.output import Format, Output, OutputOptions
from bagdad.cli.progress import progress_shown
from bagdad.cli.terminal import note
from bagdad.errors import NotFoundError, UsageError

if TYPE_CHECKING:
    import pandas as pd

    from bagdad.entry.editing import Correction

records = typer.Typer(help="See and mend the acts of a series.", no_args_is_help=True)
counts = typer.Typer(help="See and mend the counts of a series.", no_args_is_help=True)

WhereOption = Annotated[
    list[str] | None, typer.Option(metavar="NAME=VALUE", help="Such as sex=f, month=5 or folio=12*. Repeatable.")
]
BatchOption = Annotated[int | None, typer.Option(metavar="NUMBER", help="Only those of one import or sitting.")]
TailOption = Annotated[int | None, typer.Option(metavar="NUMBER", min=1, help="Only the last so many.")]
EditArgument = Annotated[
    list[str], typer.Argument(metavar="[SERIES] ID... [NAME=VALUE...]", help="Without values, a form opens.")
]
DeleteArgument = Annotated[list[str], typer.Argument(metavar="[SERIES] ID...", help="As the list shows them.")]
SetOption = Annotated[list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help="A new value. Repeatable.")]
ReasonOption = Annotated[str | None, typer.Option(metavar="TEXT", help="For the history.")]

_SAYS_NOTHING = ("", "unknown", "False")


@records.command("list")
@expand_groups
def list_records(
    context: typer.Context,
    series: SeriesArgument,
    years: Years,
    output: OutputOptions,
    where: WhereOption = None,
    batch: BatchOption = None,
    tail: TailOption = None,
) -> None:
    """List acts as written and as read, validated or not."""
    table = open_bank(context).records(series, where=_conditions(where, batch), **years)
    _show(output, table, tail, always=8)


@counts.command("list")
@expand_groups
def list_counts(
    context: typer.Context,
    series: SeriesArgument,
    years: Years,
    output: OutputOptions,
    where: WhereOption = None,
    batch: BatchOption = None,
    tail: TailOption = None,
) -> None:
    """List counts as they are stored, validated or not."""
    table = open_bank(context).counts(series, where=_conditions(where, batch), **years)
    _show(output, table, tail, always=2)


@records.command("edit")
def edit_records(
    context: typer.Context,
    words: EditArgument,
    values: SetOption = None,
    keep: Annotated[
        str | None, typer.Option(metavar="REASON", help="Accept any finding that the new values raise.")
    ] = None,
    reason: ReasonOption = None,
) -> None:
    """Correct acts, as in: bagdad records edit 17 age=50 sex=f. An empty value clears a field."""
    _edit(partial(open_bank(context).edit_records, keep=keep, reason=reason), [*words, *(values or ())], keep)


@counts.command("edit")
def edit_counts(
    context: typer.Context, words: EditArgument, values: SetOption = None, reason: ReasonOption = None
) -> None:
    """Correct counts, as in: bagdad counts edit 17 count=31. An empty count is missing."""
    _edit(partial(open_bank(context).edit_counts, reason=reason), [*words, *(values or ())], None)


@records.command("delete")
def delete_records(context: typer.Context, words: DeleteArgument, reason: ReasonOption = None) -> None:
    """Take acts out. `bagdad undo` brings them back."""
    series, ids = _rows(words)
    _report(open_bank(context).delete_records(ids, series=series, reason=reason))


@counts.command("delete")
def delete_counts(context: typer.Context, words: DeleteArgument, reason: ReasonOption = None) -> None:
    """Take counts out. `bagdad undo` brings them back."""
    series, ids = _rows(words)
    _report(open_bank(context).delete_counts(ids, series=series, reason=reason))


@expand_groups
def history(
    context: typer.Context,
    output: OutputOptions,
    batch: Annotated[int | None, typer.Argument(metavar="BATCH", help="Show its old and new values.")] = None,
    changes: Annotated[bool, typer.Option("--changes", help="The old and new values of every batch.")] = False,
) -> None:
    """List every change to the bank, with its author."""
    bank = open_bank(context)
    if batch is None and not changes:
        table = bank.history()
        output.show(table, hide=[] if table["undone_by"].notna().any() else ["undone_by"])
        return
    table = bank.changes(batch)
    if batch is not None and output.is_for_reading:
        [entry] = bank.history().query("batch == @batch").itertuples()
        note(f"Batch {batch}, {entry.action} by {entry.author}, {entry.time}: {entry.detail}")
    output.show(table, hide=[] if batch is None else ["batch", "time", "author", "action"], spare=["time", "action"])


def undo(
    context: typer.Context,
    batch: Annotated[
        int | None, typer.Argument(metavar="BATCH", help="As `history` lists it. Without it, the last is offered.")
    ] = None,
) -> None:
    """Take back an import, a sitting, a correction, a decision, or an undo."""
    if batch is None:
        batch = _offer_the_last(open_bank(context).history())
    with progress_shown("Undoing") as progress:
        undone = open_bank(context).undo(batch, progress=progress)
    note(f"Undid {undone.detail}.\nTo take this back in turn: bagdad undo {undone.batch}")


def _offer_the_last(history: "pd.DataFrame") -> int:
    """Undos are passed over, so that asking again goes further back. A script must name its batch."""
    standing = history[history["undone_by"].isna() & ~history["action"].isin(["undo", "redact"])]
    if standing.empty:
        raise NotFoundError("There is no change to take back. `bagdad history` lists what was done.")
    last = standing.iloc[-1]
    batch = int(last["batch"])
    note(f"The last change is batch {batch}, {last['action']} by {last['author']}, {last['time']}: {last['detail']}")
    advice = f"Nothing was changed. To take it back: bagdad undo {batch}"
    if sys.stdin is None or not sys.stdin.isatty():
        raise UsageError(advice)
    print("Take it back? [y/N] ", end="", file=sys.stderr, flush=True)
    if sys.stdin.readline().strip().lower() not in ("y", "yes"):
        note(advice)
        raise typer.Exit
    return batch


def _edit(call: Callable[..., "Correction"], words: Sequence[str], keep: str | None) -> None:
    series, ids = _rows([word for word in words if "=" not in word])
    if values := assignments([word for word in words if "=" in word]):
        correction = call(ids, values, series=series)
    else:
        from bagdad.cli.answering import answering

        with answering() as asker:
            correction = call(ids, series=series, answers=asker)
    _report(correction)
    for finding in correction.findings:
        note(f"{'Accepted' if keep else 'Finding'} on {finding}")


def _rows(words: Sequence[str]) -> tuple[str | None, list[int]]:
    series, *rest = words if words and not words[0].isdecimal() else (None, *words)
    if odd := [word for word in rest if not str(word).isdecimal() or len(str(word)) > 18]:
        raise UsageError(f'"{odd[0]}" is no id. Put a value with spaces in quotation marks, as in "date=14 May 1724".')
    return series, [int(str(word)) for word in rest]


def _conditions(where: list[str] | None, batch: int | None) -> dict[str, object]:
    return assignments(where or ()) | ({} if batch is None else {"batch": batch})


def _show(output: Output, table: "pd.DataFrame", tail: int | None, *, always: int) -> None:
    """For the eye, only the leading columns and those that say something."""
    table = table.tail(tail) if tail else table
    others = list(table.columns[always:]) if output.format is Format.TABLE else []
    silent = [name for name in others if table[name].dropna().astype(str).isin(_SAYS_NOTHING).all()]
    output.show(table, hide=[name for name in silent if name != "count"], spare=["batch", "line", "file"])


def _report(correction: "Correction") -> None:
    if correction.batch is None:
        note("Nothing changed.")
        return
    note("\n".join(f"{correction.series} {change}" for change in correction.changes))
    note(f"To take this back: bagdad undo {correction.batch}")
