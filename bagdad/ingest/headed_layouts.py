"""The Records and Counts layouts, whose columns are known by their headers."""

from collections.abc import Collection
from itertools import pairwise

from bagdad.coding.headers import header_meaning
from bagdad.coding.names import event_of, event_term
from bagdad.coding.schemes import standard_scheme
from bagdad.coding.words import fold, meanings, word_list
from bagdad.ingest.cells import read_cells
from bagdad.ingest.faults import Faults, lines_text, refusal
from bagdad.ingest.options import ImportOptions
from bagdad.ingest.sheet import Sheet
from bagdad.ingest.text_file import SEPARATORS, HeadRow, TextFile

DATE_PARTS = ("year", "month", "day")

_SERIES_COLUMNS = ("place", "event")
_COUNT_COLUMNS = ("count", "value", "last_year")


def read_headed(file: TextFile, options: ImportOptions, faults: Faults) -> Sheet:
    ignored = {fold(header) for header in options.ignore_columns}
    separator, head, number = _find_header(file, ignored)
    header = head[number]
    own = {fold(name): name for name in options.variables if fold(name) not in ignored}
    names = [own.get(fold(cell)) or _standard_name(cell, ignored) for cell in header.cells]
    layout = options.layout or ("counts" if "count" in names or "value" in names else "records")
    if layout == "records" and not {"date", "year"} & set(names) and event_of(options.event or "") == "births":
        names = ["date" if name == "birth_date" else name for name in names]

    positions = _positions(file, header, names, layout, options)
    others = {
        position: cell for position, cell in enumerate(header.cells) if cell and position not in positions.values()
    }
    if options.layout is None and layout == "records" and "day" not in positions:
        _refuse_counts_in_disguise(file, others, head[number + 1 :], dated="date" in positions, ignored=ignored)
    cells = read_cells(file, separator, header.last_line, positions.values(), len(header.cells))
    if len(cells.too_long):
        faults.add(
            f"{file.name}, {lines_text(cells.too_long)}: there are more cells than the header has columns.",
            f"Put quotation marks around any value that has a {SEPARATORS[separator]} in it.",
        )
    sheet = Sheet(
        file=file,
        layout=layout,
        separator=separator,
        calendar="gregorian",
        event=None,
        lines=cells.lines,
        texts={name: cells.columns[position] for name, position in positions.items()},
        headers={name: header.cells[position] for name, position in positions.items()},
        not_stored=tuple(others.values()),
        title_lines=sum(any(row.cells) for row in head[:number]),
    )
    return sheet.keeping(sheet.has_text(*(name for name in positions if name not in _SERIES_COLUMNS)))


def _find_header(file: TextFile, ignored: Collection[str]) -> tuple[str, list[HeadRow], int]:
    """Return the separator, first rows and row that give the most known headers, a date or a year among them."""
    best: tuple[str, list[HeadRow], int] | None = None
    most = 0
    for separator in SEPARATORS:
        head = file.head(separator)
        for number, row in enumerate(head):
            names = {_standard_name(cell, ignored) for cell in row.cells} - {None}
            if len(names) > most and names & {"date", "year", "birth_date"}:
                best, most = (separator, head, number), len(names)
    if best is None:
        raise refusal(
            f'{file.name}: no row near the top has a column headed "date" or "year". Add a header row: '
            "`date` and variables such as `sex` and `age` for acts, or `year` and `count` for counts."
        )
    return best


def _positions(
    file: TextFile, header: HeadRow, names: list[str | None], layout: str, options: ImportOptions
) -> dict[str, int]:
    """Return where each column that the layout can use is."""
    if layout == "counts":
        schemes = [scheme for scheme in (standard_scheme("counts"), options.stored_scheme) if scheme]
        usable = {variable.name for scheme in schemes if scheme.holds == "counts" for variable in scheme.variables}
        usable |= set(_COUNT_COLUMNS)
        usable |= set(DATE_PARTS) if "year" in names else {"date"}
    else:
        usable = set(options.variables) - {"birth_year"} | (set() if "date" in names else set(DATE_PARTS))
    positions: dict[str, int] = {}
    for position, name in enumerate(names):
        if name is not None and (name in usable or name in _SERIES_COLUMNS):
            name = "count" if name == "value" else name
            if name in positions:
                first, second = header.cells[positions[name]], header.cells[position]
                raise refusal(
                    f'{file.name}, line {header.last_line}: the columns "{first}" and "{second}" both give the '
                    f"{name.replace('_', ' ')}. Rename one, or leave it out with --ignore-column."
                )
            positions[name] = position
    if not {"date", "year"} & set(positions):
        raise refusal(f'{file.name}, line {header.last_line}: no column is headed "date" or "year". Add or rename one.')
    if layout == "counts" and "count" not in positions:
        raise refusal(f'{file.name}, line {header.last_line}: counts need a column headed "count". Rename it.')
    return positions


def _refuse_counts_in_disguise(
    file: TextFile, others: dict[int, str], body: list[HeadRow], *, dated: bool, ignored: Collection[str]
) -> None:
    """A row such as `1750, 31` under `year, burials` must not be taken for one act."""
    for position, header in others.items():
        cells = [row.cells[position] for row in body if position < len(row.cells) and row.cells[position]]
        figures = [
            int(cell) for cell in (cell.translate(str.maketrans("", "", "., ")) for cell in cells) if _is_figure(cell)
        ]
        numbering = len(figures) > 1 and all(later == earlier + 1 for earlier, later in pairwise(figures))
        names_a_count = event_term(header) or fold(header) in word_list("total") or fold(header) in meanings("months")
        if (
            fold(header) not in ignored
            and 2 * len(figures) > len(cells)
            and (names_a_count or not (dated or numbering))
        ):
            raise refusal(
                f'{file.name}, column "{header}" looks like counts. If so, put them in one column headed "count". '
                "If each row is one act, say so with --layout records."
            )


def _is_figure(text: str) -> bool:
    return text.isascii() and text.isdigit() and len(text) < 20


def _standard_name(header: str, ignored: Collection[str]) -> str | None:
    return None if fold(header) in ignored else header_meaning(header)
