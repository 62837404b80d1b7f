"""What runs across a grid. Years, months, events, sexes and ages are known by sight; places must be announced."""

from collections.abc import Sequence
from itertools import pairwise

from bagdad.coding.headers import TOTAL, across_meanings, header_meaning
from bagdad.coding.names import event_of
from bagdad.coding.numbers import is_number
from bagdad.coding.periods import read_period
from bagdad.coding.phrases import listed
from bagdad.coding.words import fold, word_list
from bagdad.ingest.containers.tables import Table
from bagdad.ingest.faults import ignoring, quoted, refusal
from bagdad.ingest.layouts.acts_or_counts import counts_by_the_day
from bagdad.ingest.layouts.evidence import REGISTER_YEARS
from bagdad.ingest.layouts.grid_totals import Across, starts_as_total
from bagdad.ingest.layouts.header import NO_ROW, Header, is_period
from bagdad.ingest.options import ImportOptions

_DOWN_BESIDE_YEARS = ("place", "event", "label", "month", "sex", "age")
_MOTHERS_AGES = range(10, 61)


def years_across(tables: Sequence[Table], options: ImportOptions) -> Header | None:
    """Return the first row that has years in order, after the headers of what runs down."""
    for table in tables:
        for number, row in enumerate(table.head):
            years = [at for at, cell in enumerate(row.cells) if is_period(cell)]
            if not years or not _are_years([row.cells[at] for at in years], options):
                continue
            header = Header(table, number, number + 1, row.cells, [])
            down = [(_down(header, at, options), (at,)) for at in range(years[0])]
            columns = [(name, at) for name, at in down if name]
            if (columns or options.across == "year") and any(header.holds(at, is_number) for at in years):
                return Header(table, number, number + 1, row.cells, columns, years_across=True)
    return None


def _are_years(labels: list[str], options: ImportOptions) -> bool:
    if options.across == "year":
        return True
    years = [read_period(label, "spans").year for label in labels]
    in_order = years in (sorted(years), sorted(years, reverse=True))
    return len(set(years)) > 1 and in_order and all(year in REGISTER_YEARS for year in years)


def _down(header: Header, at: int, options: ImportOptions) -> str | None:
    """Return what a column before the years gives: by its header, or else by what stands under it."""
    label = header.labels[at]
    if options.ignores(label):
        return None
    if (name := header_meaning(label)) in _DOWN_BESIDE_YEARS:
        return name
    sample = header.sample(at)
    if not sample or name or any(map(is_number, sample)):
        return None
    shown = {tuple(meaning) for meaning in across_meanings(sample)}
    if len(shown) == 1 and len(names := shown.pop()) == 1:
        return names[0]
    has_places = "place" in map(header_meaning, header.labels)
    return "place" if options.across == "year" and at == 0 and not (options.place or has_places) else None


def grid_columns(header: Header, options: ImportOptions) -> dict[int, Across]:
    """Return what each column of figures counts; or nothing, if the table is no grid."""
    free = header.free_columns(options)
    kind = "year" if header.years_across else options.across
    if kind == "place":
        return _places(header, free)
    across = _by_sight(header, free, kind)
    parts = [at for at, meaning in across.items() if TOTAL not in meaning]
    asked = bool(kind) or options.layout in ("grid", "hmd")
    if not asked and not _is_grid(header, {at: across[at] for at in parts}, options):
        return {}
    name = header.table.name
    if kind and not any(kind in across[at] for at in parts):
        raise refusal(f"{name}, line {header.last_line}: no {kind} is among the headers. Leave --across out.")
    if not parts:
        raise refusal(f"{name}: no column is headed by a month, an event, a sex or an age class. Leave --layout out.")
    if not asked:
        _refuse_doubtful_ages(header, [header.labels[at] for at in parts if "age" in across[at]], options)
    _refuse_other_figures(header, [at for at in free if at not in across], kind)
    return _with_upper_header(header, across)


def _by_sight(header: Header, free: list[int], kind: str | None) -> dict[int, Across]:
    if header.row == NO_ROW:
        return {}
    labels = [header.labels[at] for at in free]
    meanings = across_meanings(labels)
    for number, label in enumerate(labels):
        if kind == "year" and TOTAL not in meanings[number]:
            meanings[number] = {"year": label} if is_period(label) else {}
        elif kind in ("month", "age") and label.isdecimal():
            meanings[number] = {kind: label}
    return {at: meaning for at, meaning in zip(free, meanings, strict=True) if meaning}


def _is_grid(header: Header, parts: dict[int, Across], options: ImportOptions) -> bool:
    if options.layout or options.columns or {"count", "value"} & header.names:
        return False
    by_event = all("event" in meaning for meaning in parts.values())
    if "year" not in header.names or "day" in header.names:
        return bool(parts) and by_event and counts_by_the_day(header, list(parts)) and _holds_numbers(header, parts)
    return _holds_numbers(header, parts)


def _holds_numbers(header: Header, parts: dict[int, Across]) -> bool:
    return any(header.holds(at, is_number) for at in parts)


def _places(header: Header, free: list[int]) -> dict[int, Across]:
    """Every column of figures is a place, and so is one that starts blank. A column of words is none."""
    figures = [at for at in free if not header.sample(at) or any(map(is_number, header.sample(at)))]
    if nameless := [str(at + 1) for at in figures if not fold(header.labels[at]) and header.holds_counts(at)]:
        raise refusal(f"{header.table.name}: no place is named over column {listed(nameless)}. Give it a header.")
    named = [at for at in figures if fold(header.labels[at])]
    if header.row == NO_ROW or not named:
        raise refusal(f"{header.table.name}: no column of figures is headed by a place. Leave --across out.")
    return {at: {TOTAL: ""} if _is_total(header, at, named) else {"place": header.labels[at]} for at in named}


def _is_total(header: Header, at: int, columns: list[int]) -> bool:
    """Somme and Alle are places too, unless their figures are the sums of the others."""
    if starts_as_total(header.labels[at]):
        return True
    if fold(header.labels[at]) not in word_list("total"):
        return False
    rows = [dict(enumerate(row.cells)) for row in header.table.head[header.body :]]
    figures = [{column: int(row[column]) for column in columns if row.get(column, "").isdecimal()} for row in rows]
    sums = [2 * row[at] == sum(row.values()) for row in figures if at in row]
    return 2 * sum(sums) > len(sums)


def _refuse_doubtful_ages(header: Header, labels: list[str], options: ImportOptions) -> None:
    """Bare numbers are ages only if they rise as ages do. Parishes are numbered too."""
    if not labels or not all(label.isdecimal() for label in labels):
        return
    where = f"{header.table.name}, line {header.last_line}"
    ages = [int(label) for label in labels]
    if all(1 <= age <= 12 for age in ages):
        raise refusal(
            f"{where}: the columns {', '.join(labels)} could be months or ages. Say which with --across month or "
            "--across age; or, if they number places, add --across place."
        )
    rising = all(later == age + 1 or (later > age and later % 5 == 0) for age, later in pairwise(ages))
    of_births = event_of(options.event or "") == "births"
    if not rising or (of_births and not all(age in _MOTHERS_AGES for age in ages)):
        raise refusal(
            f"{where}: the columns {quoted(labels)} do not run like ages. If they number places, add --across place. "
            "If they are ages, add --across age."
        )


def _refuse_other_figures(header: Header, others: list[int], kind: str | None) -> None:
    others = [at for at in others if header.holds_counts(at) and header.labels[at] not in ("age_start", "age_width")]
    if not others:
        return
    labels = [header.labels[at] for at in others]
    what = "year" if kind == "year" else "month, event, sex or age class"
    if len(others) == 1:
        fault = f'column {others[0] + 1}, "{labels[0]}", has figures, but is no {what}'
    else:
        fault = f"the columns {quoted(labels)} have figures, but none is a {what}"
    remedy = f"Correct the header, or add {ignoring(labels)}." if all(labels) else "Give it a header."
    if not kind and len(others) > 1:
        remedy += " If places run across, add --across place."
    raise refusal(f"{header.table.name}, {fault}. {remedy}")


def _with_upper_header(header: Header, across: dict[int, Across]) -> dict[int, Across]:
    """Where headers repeat, as `M F M F` does, the row above says what each group counts."""
    keys = [tuple(meaning.items()) for meaning in across.values()]
    if len(set(keys)) == len(keys) or header.row < 1:
        return across
    upper, result = header.table.head[header.row - 1].cells, {}
    group: Across = {}
    for at, meaning in across.items():
        group = across_meanings([upper[at]])[0] if at < len(upper) and upper[at] else group
        result[at] = group | meaning
    return result
