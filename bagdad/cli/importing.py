"""`init` and `import`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bagdad.cli.common import SourceOption, open_bank, open_calls, open_catalogue
from bagdad.cli.groups import expand_groups
from bagdad.cli.output import OutputOptions
from bagdad.cli.patterns import input_files
from bagdad.cli.progress import progress_shown
from bagdad.cli.terminal import note
from bagdad.coding.phrases import counted
from bagdad.errors import did_you_mean

if TYPE_CHECKING:
    from bagdad.ingest.summary import FileSummary, ImportSummary

_SPELLINGS_NAMED = 15
_LONGEST_SPELLING = 40


def init(context: typer.Context) -> None:
    """Create an empty bank."""
    bank = open_bank(context)
    note(f"Created the bank {bank.location}." if bank.init() else f"{bank.location} is a bank already.")


@expand_groups
def import_files(
    context: typer.Context,
    files: Annotated[list[Path], typer.Argument(metavar="FILE", help="Text files or workbooks of acts or counts.")],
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
    layout: Annotated[
        str | None,
        typer.Option(metavar="WORD", help="records, spouses, counts, grid, freereg, freecen, nimegue or hmd."),
    ] = None,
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
    *,
    output: OutputOptions,
    mapping: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A TOML file that describes the columns.")
    ] = None,
    sheet: Annotated[str | None, typer.Option(metavar="NAME", help="The sheet of a workbook, or its number.")] = None,
    across: Annotated[
        str | None,
        typer.Option(metavar="WORD", help="What heads a grid's columns: place, year, month, event, sex or age."),
    ] = None,
    source: SourceOption = None,
    year_start: Annotated[
        str | None,
        typer.Option(
            metavar="WORD", help="january, florentine, lady-day, venetian, pisan, nativity, byzantine or easter."
        ),
    ] = None,
    year_start_until: Annotated[int | None, typer.Option(metavar="YEAR", help="The last year in that style.")] = None,
    age_reckoning: Annotated[
        str | None, typer.Option(metavar="WORD", help="completed, or running if newborns are 1.")
    ] = None,
    language: Annotated[
        str | None, typer.Option(metavar="WORD", help="Such as nl or Dutch. By default it is recognised.")
    ] = None,
    infer_sex: Annotated[
        bool, typer.Option("--infer-sex", help="Infer burials' sex from relationships and forenames.")
    ] = False,
) -> None:
    """Import files as one batch: all of them, or nothing."""
    from bagdad.calls.importing import ImportCalls

    bank = open_calls(context, ImportCalls)
    known = _places(context) if place and bank.exists() else set()
    with progress_shown("Importing") as progress:
        summary = bank.import_files(
            input_files(files),
            place=place,
            event=event,
            label=label,
            scheme=scheme,
            source=source,
            layout=layout,
            across=across,
            mapping=mapping,
            sheet=sheet,
            encoding=encoding,
            language=language,
            calendar=calendar,
            year_start=year_start,
            year_start_until=year_start_until,
            age_reckoning=age_reckoning,
            date_order=date_order,
            century=century,
            periods=periods,
            decimal=decimal,
            ignore_columns=ignore_column or (),
            covers=covers,
            absent_is_zero=absent_is_zero,
            keep_unread=keep_unread,
            infer_sex=infer_sex,
            replace=replace,
            dry_run=dry_run,
            progress=progress,
        )
    if summary.created_bank:
        note(f"Created the bank {bank.location}.")
    for imported in summary.files:
        note(_describe(imported))
    output.show(summary.plain_table)
    if dry_run:
        note("This was a dry run: nothing was written.")
    elif summary.batch is None:
        note("Nothing changed.")
    else:
        note(f"Stored {counted(summary.stored, 'row')} as batch {summary.batch}. Next: `bagdad check`.")
        _note_a_misspelt_place(summary, known)


def _places(context: typer.Context) -> set[str]:
    return {card.id for card in open_catalogue(context).cards() if card.KIND == "place"}


def _note_a_misspelt_place(summary: "ImportSummary", known: set[str]) -> None:
    """A slip in --place would split one parish's registers between two places, unnoticed."""
    places = {series.partition("/")[0] for file in summary.files for series in file.series}
    for place in sorted(places - known):
        if near := did_you_mean(place, known, cutoff=0.85):
            note(f"{place} is a new place.{near} If so, run `bagdad undo {summary.batch}` and import again.")


def _describe(file: "FileSummary") -> str:
    simple = {name: value for name, value in file.settings.items() if not isinstance(value, dict)}
    settings = ", ".join(f"{name.replace('_', ' ')} {value}" for name, value in simple.items())
    lines = [f"{file.name}: {settings}.", *(f"  {text}" for text in file.notes)]
    lines += [f"  {sample}" for sample in file.samples]
    lines += [f"  {sentence}" for held in file.contents for sentence in held.sentences]
    if file.not_stored:
        lines.append(f"  Not stored: {', '.join(file.not_stored)}.")
    if file.findings:
        lines.append(f"  Flagged: {', '.join(f'{number:,} {code}' for code, number in file.findings.items())}.")
    for variable, spellings in file.uncoded.items():
        named = ", ".join(f'"{text[:_LONGEST_SPELLING]}" ({rows:,})' for text, rows in spellings[:_SPELLINGS_NAMED])
        more = f" and {len(spellings) - _SPELLINGS_NAMED:,} more" if len(spellings) > _SPELLINGS_NAMED else ""
        lines.append(f"  Not read as {variable}: {named}{more}. A --mapping can give them under [codes.{variable}].")
    lines += [f"  {warning}" for warning in file.warnings]
    return "\n".join(lines)
