"""The Records and Counts layouts, in which each column gives one variable."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import partial

from bagdad.coding.column import combine
from bagdad.coding.headers import AGE_PARTS, COUNT_COLUMNS, DATE_PARTS, OF_A_SPOUSE, SERIES_COLUMNS, header_meaning
from bagdad.coding.names import event_of
from bagdad.coding.schemes import standard_scheme
from bagdad.coding.words import fold, is_unknown
from bagdad.ingest.containers.tables import TextTable
from bagdad.ingest.containers.text_file import SEPARATORS, TextFile
from bagdad.ingest.faults import Faults, lines_text, quoted, refusal
from bagdad.ingest.layouts.act_dates import (
    SECOND_DATES,
    dates_lack_their_years,
    with_dates_told_apart,
    with_years_compared,
)
from bagdad.ingest.layouts.acts_or_counts import refuse_counts_in_disguise
from bagdad.ingest.layouts.divisions import with_lost_divisions_named
from bagdad.ingest.layouts.draft import draft_mapping
from bagdad.ingest.layouts.evidence import left_out_as
from bagdad.ingest.layouts.exported import export_columns, with_export_read
from bagdad.ingest.layouts.given_once import with_cells_carried_down
from bagdad.ingest.layouts.header import NO_ROW, Header, find_header
from bagdad.ingest.layouts.other_rows import without_other_rows
from bagdad.ingest.layouts.sheet import FORENAME, Sheet
from bagdad.ingest.layouts.ticks import with_ticks_read
from bagdad.ingest.layouts.total_rows import without_total_rows, without_totals_among_acts
from bagdad.ingest.options import ImportOptions

_NAMING_THE_SERIES = (*SERIES_COLUMNS, "series")

Positions = dict[str, tuple[int, ...]]


def read_headed(file: TextFile, options: ImportOptions, faults: Faults) -> Sheet:
    """Read a text file whose headers are known words."""
    header = find_header([TextTable.of(file, separator) for separator in SEPARATORS], options)
    if header is None:
        raise refusal(f'{file.name}: no row near the top has a column headed "date" or "year". Add a header row.')
    return headed_sheet(header, options, faults)


def headed_sheet(header: Header, options: ImportOptions, faults: Faults) -> Sheet:
    name, given = header.table.name, header.names | set(options.constants)
    layout = options.layout or ("counts" if {"count", "value"} & given else "records")
    if layout in ("records", "spouses"):
        layout = "records"
        header = with_dates_told_apart(header, options)
        given |= header.names
    if layout == "records" and not {"date", "year"} & given and event_of(options.event or "") == "births":
        header = replace(header, columns=[("date" if n == "birth_date" else n, at) for n, at in header.columns])
    positions = usable_columns(header, layout, options, faults)
    if layout == "counts" and "count" not in {*positions, *options.constants}:
        raise refusal(f'{name}, line {header.last_line}: counts need a column headed "count". Rename it.')
    positions |= export_columns(header, layout, options)
    sheet = without_other_rows(read_columns(header, positions, layout, faults, figures=["count"]), header, options)
    if layout == "records":
        sheet = without_totals_among_acts(sheet)
        if options.layout is None and "act" not in positions:
            refuse_counts_in_disguise(header, sheet, options)
        sheet = with_ticks_read(sheet, header, options)
    elif "count" in sheet.texts and not {"date", "year"} & set(options.constants):
        # A spreadsheet's formulas leave rows with no period and a count of 0.
        dated = sheet.has_text(*(name for name in sheet.texts if name not in ("count", *_NAMING_THE_SERIES)))
        has_figure = sheet.texts["count"].where(lambda text: text != "0" and not is_unknown(text))
        sheet = without_total_rows(sheet.keeping(dated | has_figure), options, faults)
        sheet = with_lost_divisions_named(sheet, header)
    if layout == "records" and "year" in header.names and "year" not in positions and options.century is None:
        sheet = with_years_compared(sheet, header)
    return with_export_read(with_cells_carried_down(sheet), options)


def usable_columns(
    header: Header, layout: str, options: ImportOptions, faults: Faults, *, across: Collection[str] = ()
) -> Positions:
    """Return where each column that the layout can use is. `across` has what the columns of a grid give."""
    given = header.names | {*options.constants, *across}
    if layout == "records":
        usable = set(options.variables) - {"birth_year"} | {*AGE_PARTS, *SECOND_DATES, "act"}
        if "date" not in given:
            usable |= set(DATE_PARTS)
        elif not any(header_meaning(label) == "date" for label in header.labels) and not options.columns:
            usable.add("year")  # the date was found by its agreement with the year
        elif "year" in header.names and dates_lack_their_years(header):
            usable.add("year")
        if "act" in given or options.layout == "spouses":
            usable |= set(OF_A_SPOUSE)
    else:
        schemes = [scheme for scheme in (standard_scheme("counts"), options.stored_scheme) if scheme]
        usable = {variable.name for scheme in schemes if scheme.holds == "counts" for variable in scheme.variables}
        usable |= {*COUNT_COLUMNS, *AGE_PARTS} | (set(DATE_PARTS) if "year" in given else {"date"})
        if options.stored_scheme is None and not {"age", "birth_year", *AGE_PARTS} & given:
            usable.add("legitimacy")  # there is a standard scheme for it
        if {"month", "day"} & given or "year" not in given:  # beside a date, the number of a week adds nothing
            usable.remove("week")
    usable |= set(_NAMING_THE_SERIES)
    if layout == "records" and options.infer_sex:
        usable.add(FORENAME)
    if options.mapping and (unused := sorted({*options.columns, *options.constants} - usable)):
        raise refusal(f"{options.mapping}: these {layout} have no place for {quoted(unused)}. Take that out.")

    where = f"{header.table.name}, line {header.last_line}"
    positions: Positions = {}
    # A variable's own name wins over other words for it, unless the choice would move acts to other dates.
    for name, at in sorted(header.columns, key=lambda column: fold(header.labels[column[1][0]]) != fold(column[0])):
        if name not in usable:
            continue
        name = "count" if name == "value" else name
        if name not in positions:
            positions[name] = at
            continue
        first, second = header.labels[positions[name][0]], header.labels[at[0]]
        if name in ("date", "year") and fold(first) == fold(second) and _starts_a_table(header, at[0]):
            raise refusal(
                f'{where}: "{second}" comes again in column {at[0] + 1}, so two tables seem to stand side by side. '
                "Put one below the other, under one header; or give each a sheet or a file of its own."
            )
        if name in ("date", "count") or fold(first) != fold(name) or fold(second) == fold(name):
            faults.add(
                f'{where}: the columns "{first}" and "{second}" both give the {name.replace("_", " ")}.',
                "Rename one, leave it out with --ignore-column, or name the columns in a --mapping.",
            )
    if not {"date", "year"} & {*positions, *options.constants, *across}:
        if options.columns:
            raise refusal(f"{options.mapping} gives no date or year. Add one under [columns] or [constants].")
        draft = draft_mapping([header.table], options)
        raise refusal(f'{where}: no column is headed "date" or "year". Rename one, or use a --mapping:\n\n{draft}\n')
    return dict(sorted(positions.items(), key=lambda item: item[1]))


def _starts_a_table(header: Header, at: int) -> bool:
    following = header.labels[at + 1 : at + 2]
    return not header.labels[at - 1] or (any(following) and following[0] in header.labels[:at])


def read_columns(
    header: Header, positions: Mapping[str, tuple[int, ...]], layout: str, faults: Faults, *, figures: Collection[str]
) -> Sheet:
    """Read the rows that have anything in the columns. Several columns that give one variable are joined."""
    table, used = header.table, {at for columns in positions.values() for at in columns}
    counts = [at for name in figures for at in positions.get(name, ())]
    cells = table.cells(header.last_line, used, len(header.labels), counts)
    if len(cells.too_long):
        separator = table.settings.get("separator", "comma")
        faults.add(
            f"{table.name}, {lines_text(cells.too_long)}: there are more cells than the header has columns.",
            f"Put quotation marks around any value that has a {separator} in it."
            if separator != "spaces"
            else "Take out the spaces inside a value.",
        )
    texts = {
        name: combine(*(cells.columns[at] for at in columns)).map(partial(_joined, name))
        if len(columns) > 1
        else cells.columns[columns[0]]
        for name, columns in positions.items()
    }
    others = [(at, label) for at, label in enumerate(header.labels) if label and at not in used]
    sheet = Sheet(
        file=table,
        layout=layout,
        separator=getattr(table, "separator", ""),
        calendar="gregorian",
        event=None,
        lines=cells.lines,
        texts=texts,
        headers={name: ", ".join(header.labels[at] for at in columns) for name, columns in positions.items()},
        not_stored=tuple(f"column {label}" if header.row == NO_ROW else label for _, label in others),
        title_lines=header.title_lines,
        left_out=tuple((label, kind) for at, label in others if (kind := left_out_as(label, header.sample(at)))),
    )
    if header.row == NO_ROW:
        sheet = sheet.noting("It has no header: its first row is data.")
    if header.rows == 2:
        sheet = sheet.noting(f"Its header has two rows, and ends on line {header.last_line}.")
    return sheet.keeping(sheet.has_text(*(name for name in positions if name not in (*_NAMING_THE_SERIES, FORENAME))))


def _joined(name: str, cells: tuple[str, ...]) -> str:
    """A key keeps the place of its blank parts, so that 1//2 and /1/2 are two households."""
    if not any(cells):
        return ""
    if name.endswith("date"):
        return " ".join(cell or "*" for cell in cells)
    return "/".join(cells) if name in ("household", "person", "mother", "folio") else " ".join(filter(None, cells))
