"""Recognising a file's layout, and reading it as a sheet."""

from collections.abc import Sequence
from dataclasses import replace

from bagdad.coding.column import Column
from bagdad.coding.names import event_term
from bagdad.coding.words import is_unknown
from bagdad.errors import ImportRefusedError
from bagdad.ingest.containers.tables import Table
from bagdad.ingest.doubts import title_warnings
from bagdad.ingest.faults import Faults, refusal
from bagdad.ingest.layouts.across import grid_columns, years_across
from bagdad.ingest.layouts.act_dates import with_century_mended, with_missing_dates_supplied
from bagdad.ingest.layouts.draft import draft_mapping
from bagdad.ingest.layouts.freecen import freecen_header, freecen_sheet
from bagdad.ingest.layouts.freereg import freereg_sheet, is_freereg
from bagdad.ingest.layouts.grid import read_grid
from bagdad.ingest.layouts.headed import headed_sheet
from bagdad.ingest.layouts.header import Header, find_header
from bagdad.ingest.layouts.hmd import title_of
from bagdad.ingest.layouts.mapped_header import bare_counts, mapped_header, refuse_unknown_variables, widest
from bagdad.ingest.layouts.nimegue import is_nimegue, nimegue_sheet
from bagdad.ingest.layouts.sheet import Sheet
from bagdad.ingest.layouts.split_years import with_split_years_placed
from bagdad.ingest.layouts.spouses import with_spouses_joined
from bagdad.ingest.options import ImportOptions
from bagdad.ingest.other_names import with_places_as_the_bank_calls_them
from bagdad.ingest.values.dittos import with_dittos_repeated
from bagdad.ingest.values.recoding import with_age_parts_joined, with_spellings_replaced


def read_sheet(tables: Sequence[Table], options: ImportOptions, faults: Faults) -> Sheet:
    refuse_unknown_variables(options)
    tables = _one_sheet(tables, options)
    sheet = _in_a_fixed_layout(tables, options, faults)
    if sheet is None:
        header = header_of(tables, options)
        across = grid_columns(header, options)
        sheet = read_grid(header, across, options, faults) if across else headed_sheet(header, options, faults)
        sheet = replace(sheet, left_out=tuple(column for column in sheet.left_out if not options.ignores(column[0])))
        if sheet.title_lines and sheet.missing is None:
            sheet = replace(sheet, notes=(*sheet.notes, *title_warnings(sheet, title_of(header), options)))
    if not len(sheet.lines):
        raise refusal(f"{sheet.file.name} has a header but no rows. Check that it is the right file.")

    if twice := next((name for name in options.constants if name in sheet.texts), None):
        raise refusal(
            f'{sheet.file.name} has the column "{sheet.headers[twice]}", and {options.mapping} gives a constant for '
            "it too. Take the constant out, or leave the column out with --ignore-column."
        )
    texts = sheet.texts | {name: Column.constant(text, len(sheet.lines)) for name, text in options.constants.items()}
    sheet = replace(sheet, texts=texts, headers=sheet.headers | {name: name for name in options.constants})
    if not (sheet.event or options.event or "event" in texts):
        sheet = replace(sheet, event=event_term(sheet.file.settings.get("sheet", "")))
    if options.sheet is None and sheet.file.other_sheets:
        sheet = sheet.noting(f"Sheets not read: {', '.join(sheet.file.other_sheets)}.")
    sheet = with_spellings_replaced(with_dittos_repeated(sheet, options), options)
    sheet = with_age_parts_joined(_without_undated_blanks(sheet), options)
    sheet = with_split_years_placed(sheet, options)
    sheet = with_spouses_joined(with_missing_dates_supplied(sheet, options), options)
    return with_places_as_the_bank_calls_them(with_century_mended(sheet, options), options)


def _without_undated_blanks(sheet: Sheet) -> Sheet:
    """A day or week with neither a date nor a figure says nothing. Its month is partial all the same."""
    when = [sheet.texts[name] for name in ("date", "day", "week") if name in sheet.texts]
    if sheet.holds != "counts" or not when or "count" not in sheet.texts or sheet.missing is not None:
        return sheet
    return sheet.keeping(~(when[0].where(is_unknown) & sheet.texts["count"].where(is_unknown)))


def _in_a_fixed_layout(tables: Sequence[Table], options: ImportOptions, faults: Faults) -> Sheet | None:
    """Read a file whose columns are laid down by a transcription project, unless a mapping gives others."""

    def may_be(layout: str) -> bool:
        return options.layout == layout or (options.layout is None and not options.columns)

    if may_be("freereg") and ((table := next(filter(is_freereg, tables), None)) or options.layout):
        return freereg_sheet(table or widest(tables), options)
    if may_be("nimegue") and ((table := next(filter(is_nimegue, tables), None)) or options.layout):
        return nimegue_sheet(table or widest(tables), options, faults)
    if may_be("freecen") and (header := next(filter(None, map(freecen_header, tables)), None)):
        return freecen_sheet(header, options, faults)
    if options.layout == "freecen":
        raise refusal(f"{tables[0].name} lacks FreeCEN's header row, with civil_parish and forenames. Put it back.")
    return None


def _one_sheet(tables: Sequence[Table], options: ImportOptions) -> Sequence[Table]:
    """Of a workbook's sheets, take the only one that holds a table of data."""
    if len(tables) == 1 or "sheet" not in tables[0].settings:
        return tables

    def is_readable(table: Table) -> bool:
        try:
            return is_freereg(table) or is_nimegue(table) or bool(freecen_header(table) or header_of([table], options))
        except ImportRefusedError:
            return False

    readable = list(filter(is_readable, tables))
    if len(readable) != 1:
        names = ", ".join(f'"{table.settings["sheet"]}"' for table in readable or tables)
        raise refusal(f"{tables[0].name} has several sheets: {names}. Choose one with --sheet.")
    return readable


def header_of(tables: Sequence[Table], options: ImportOptions) -> Header:
    if options.columns:
        return mapped_header(tables, options)
    header = None
    if options.header is not False:
        finders = (years_across,) if options.across == "year" else (find_header, years_across)
        header = next(filter(None, (find(tables, options) for find in finders)), None)
    header = header or bare_counts(tables, options)
    if not header:
        raise refusal(
            f'{tables[0].name}: no row near the top has a column headed "date" or "year". Either add a header row, '
            "with `date` for acts or `year` and `count` for counts; or, if years run across, add --across year; "
            "or save this draft as mapping.toml, complete it, "
            f"and add --mapping mapping.toml.\n\n{draft_mapping(tables, options)}\n"
        )
    return header
