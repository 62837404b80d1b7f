"""`init` and `import`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bagdad.cli.common import open_bank
from bagdad.cli.output import FileOption, ForceOption, FormatOption, Output
from bagdad.cli.terminal import note, working
from bagdad.coding.phrases import counted

if TYPE_CHECKING:
    from bagdad.ingest.summary import FileSummary


def init(context: typer.Context) -> None:
    """Create an empty bank."""
    bank = open_bank(context)
    note(f"Created the bank {bank.location}." if bank.init() else f"{bank.location} is a bank already.")


def import_files(
    context: typer.Context,
    files: Annotated[list[Path], typer.Argument(metavar="FILE", help="CSV files of acts or counts, or FreeREG files.")],
    place: Annotated[str | None, typer.Option(metavar="NAME", help="The place, unless a column gives it.")] = None,
    event: Annotated[
        str | None,
        typer.Option(metavar="WORD", help="births, baptisms, deaths, burials, marriages, population or indicator."),
    ] = None,
    label: Annotated[str | None, typer.Option(metavar="WORD", help="Names a second series of the same event.")] = None,
    scheme: Annotated[
        str | None, typer.Option(metavar="NAME", help="marriages-surnames keeps spouses' surnames.")
    ] = None,
    covers: Annotated[
        tuple[str, str] | None,
        typer.Option(metavar="FIRST LAST", help="The years or months searched, if wider than the data."),
    ] = None,
    absent_is_zero: Annotated[
        bool, typer.Option("--absent-is-zero", help="A period with no count had no events.")
    ] = False,
    keep_unread: Annotated[
        bool, typer.Option("--keep-unread", help="Store unreadable rows aside, not refuse them.")
    ] = False,
    replace: Annotated[bool, typer.Option("--replace", help="Swap a corrected file for the one of its name.")] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Print the summary and write nothing.")] = False,
    layout: Annotated[str | None, typer.Option(metavar="WORD", help="records, counts or freereg.")] = None,
    encoding: Annotated[str | None, typer.Option(metavar="NAME", help="Such as utf-8, cp1252 or cp850.")] = None,
    calendar: Annotated[str | None, typer.Option(metavar="WORD", help="gregorian, julian or english.")] = None,
    date_order: Annotated[
        str | None, typer.Option(metavar="WORD", help="dmy or mdy, for dates like 04/05/1700.")
    ] = None,
    century: Annotated[int | None, typer.Option(metavar="YEAR", help="Such as 1600, for two-digit years.")] = None,
    periods: Annotated[
        str | None, typer.Option(metavar="WORD", help="months or spans, for periods like 1801-10.")
    ] = None,
    decimal: Annotated[str | None, typer.Option(metavar="WORD", help="point or comma, for figures like 1.234.")] = None,
    ignore_column: Annotated[
        list[str] | None, typer.Option(metavar="HEADER", help="Leave a column out. May be repeated.")
    ] = None,
    form: FormatOption = None,
    file: FileOption = None,
    force: ForceOption = False,
) -> None:
    """Import files as one batch: all of them, or nothing."""
    output, bank = Output.chosen(form, file, force), open_bank(context)
    with working("Importing"):
        summary = bank.import_files(
            files,
            place=place,
            event=event,
            label=label,
            scheme=scheme,
            layout=layout,
            encoding=encoding,
            calendar=calendar,
            date_order=date_order,
            century=century,
            periods=periods,
            decimal=decimal,
            ignore_columns=ignore_column or (),
            covers=covers,
            absent_is_zero=absent_is_zero,
            keep_unread=keep_unread,
            replace=replace,
            dry_run=dry_run,
        )
    if summary.created_bank:
        note(f"Created the bank {bank.location}.")
    for imported in summary.files:
        note(_describe(imported))
    output.show(summary.table)
    if dry_run:
        note("This was a dry run: nothing was written.")
    elif summary.batch is None:
        note("Nothing changed.")
    else:
        note(f"Stored {counted(summary.stored, 'row')} as batch {summary.batch}. Next: `bagdad check`.")


def _describe(file: "FileSummary") -> str:
    settings = ", ".join(f"{name.replace('_', ' ')} {value}" for name, value in file.settings.items())
    lines = [f"{file.name}: {settings}.", *(f"  {text}" for text in file.notes)]
    if file.not_stored:
        lines.append(f"  Not stored: {', '.join(file.not_stored)}.")
    if file.findings:
        lines.append(f"  Flagged: {', '.join(f'{number:,} {code}' for code, number in file.findings.items())}.")
    return "\n".join(lines)
