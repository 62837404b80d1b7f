"""What was understood of a file, put so that a misreading is seen at once."""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from statistics import median
from typing import Any

import numpy as np

from bagdad.coding.ages import Age
from bagdad.coding.codes import Term
from bagdad.coding.column import Column, Positions, renumber
from bagdad.coding.dates import WrittenDate
from bagdad.coding.headers import DATE_PARTS
from bagdad.coding.notes import Note
from bagdad.coding.periods import UNKNOWN, WHOLE_YEAR, years_text
from bagdad.coding.words import fold, is_unknown, word_list
from bagdad.engines.arrays import FloatArray
from bagdad.ingest.faults import ignoring
from bagdad.ingest.parts import Part, ReadFile
from bagdad.ingest.summary import Contents, SampleRow

_ROWS_SHOWN = 3
_DAYS_A_YEAR = 366
_FEWEST_PARTS = 2  # of a total
_ROWS_LOOKED_AT = 200  # for each row shown, to find one that has something to show
_AGE_GROUPS = {"0": (0, 0), "1-14": (1, 14), "15-59": (15, 59), "60+": (60, None)}
_OTHER_AGES = ("stillborn", "wider classes", "unknown")
_MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
_KINDS = {
    "date": "dates",
    "event": "events",
    "sex": "sexes",
    "vitality": "stillbirths",
    "age": "ages",
    "age_unit": "the units of the ages",
}

Chosen = Positions | slice


def sample_rows(parts: list[Part]) -> tuple[SampleRow, ...]:
    """Return a row from the start, the middle and the end: at each, the fullest of those near by."""
    source = parts[0].source
    size, longer = divmod(len(source.sheet.lines), _ROWS_SHOWN)
    starts = [third * size + min(third, longer) for third in range(_ROWS_SHOWN + 1)]
    near = [np.arange(start, min(stop, start + _ROWS_LOOKED_AT)) for start, stop in pairwise(starts) if stop > start]
    if not near:
        return ()
    rows = np.concatenate(near)
    filled = np.sum([column.take(rows).where(_says_much) for column in source.sheet.texts.values()], axis=0)
    samples = []
    for some in near:
        row = int(some[filled[np.searchsorted(rows, some)].argmax()])
        samples.append(_sample(next(part for part in parts if _has_row(part, row)), row, several=len(parts) > 1))
    return tuple(samples)


def _says_much(text: str) -> bool:
    return text != "0" and (text.isdecimal() or not is_unknown(text))


def _has_row(part: Part, row: int) -> bool:
    at = np.searchsorted(part.positions, row)
    return bool(at < len(part.positions) and part.positions[at] == row)


def _sample(part: Part, row: int, *, several: bool) -> SampleRow:
    source = part.source
    sheet = source.sheet
    figures = source.figures
    read = {"series": part.name} if several else {}
    read["date"] = _period_text(*figures.periods[figures.period_codes[row]].tolist())
    if sheet.holds == "counts":
        count = figures.figures[figures.figure_codes[row]]
        read["count"] = "missing" if np.isnan(count) else f"{count:,.10g}"
    stored = [name for name in source.readings if part.scheme.variable(name)]
    for name in stored:
        reading = source.readings[name][row]
        if name != "date" and reading and reading.written:
            read[name] = _reading_text(reading)
    shown = [name for name in sheet.texts if name in (*stored, "date", "count", "week", "last_year", *DATE_PARTS)]
    written = {sheet.headers.get(name, name): sheet.texts[name][row] for name in shown if sheet.texts[name][row]}
    return SampleRow(int(sheet.lines[row]), written, read)


def _period_text(year: int, last_year: int, month: int, day: int) -> str:
    """The month is named, so that a day taken for a month shows."""
    if year == UNKNOWN:
        return "undated"
    if month <= WHOLE_YEAR:
        return years_text(year, last_year)
    return f"{_MONTHS[month - 1]} {year}" if day == UNKNOWN else f"{day} {_MONTHS[month - 1]} {year}"


def _reading_text(reading: Age | Term | WrittenDate) -> str:
    if reading.problem == "unread":
        return "not read"
    if isinstance(reading, WrittenDate):
        year = reading.year or UNKNOWN
        return _period_text(year, year, reading.month or UNKNOWN, reading.day or UNKNOWN)
    if isinstance(reading, Age):
        return _age_text(reading)
    return reading.code or reading.written


def _age_text(age: Age) -> str:
    if age.min_days is None or age.min_years is None:
        return "stillborn" if age.stillborn else "unknown"
    if age.max_days is None or age.max_years is None:
        return f"{age.min_years}+ years"
    if age.max_years == 0:
        return f"{years_text(age.min_days, age.max_days)} days"
    return f"{years_text(age.min_years, age.max_years)} years"


def contents(parts: list[Part]) -> tuple[Contents, ...]:
    """Return what a file holds of each event, all its places together."""
    by_event: dict[str, list[Part]] = {}
    for part in parts:
        by_event.setdefault(part.term, []).append(part)
    found = []
    for term, own in by_event.items():
        rows: Chosen = slice(None) if len(by_event) == 1 else np.concatenate([part.positions for part in own])
        found.append(_contents(term, own[0], rows))
    return tuple(found)


def _contents(term: str, part: Part, rows: Chosen) -> Contents:
    source = part.source
    figures = source.figures
    values = None if source.sheet.holds == "records" else figures.figures[figures.figure_codes[rows]]
    codes = figures.period_codes[rows]
    counted = codes if values is None else codes[~np.isnan(values)]
    weights = None if values is None else np.nan_to_num(values, copy=False)
    sums = np.bincount(codes, weights, len(figures.periods))
    present = np.bincount(counted, minlength=len(figures.periods)) > 0
    dated = present & (figures.periods[:, 0] != UNKNOWN)
    first = figures.periods[:, 0][dated]
    last = figures.periods[:, 1][dated]
    years = (int(first.min()), int(last.max())) if dated.any() else None
    if term == "indicator":
        return Contents(term, years)
    spreads = {}
    for name, readings in source.readings.items():
        variable = part.scheme.variable(name)
        if variable and variable.kind == "age":
            spreads[name] = _spread(readings.map(_age_group), rows, weights, (*_AGE_GROUPS, *_OTHER_AGES))
    sexes = source.readings["sex"].map(_sex) if "sex" in source.readings and part.scheme.variable("sex") else None
    by_year = _by_year(first, last, sums[dated])
    yearly = list(by_year.values())
    return Contents(
        term,
        years,
        total=float(sums.sum()),
        a_year=(min(yearly), float(median(yearly)), max(yearly)) if years else None,
        by_year=by_year,
        ages=spreads,
        sexes=_spread(sexes, rows, weights, ("male", "female", "unknown")) if sexes else {},
    )


def _by_year(first: Positions, last: Positions, sums: FloatArray) -> dict[int, float]:
    """A span of years stands for its yearly mean."""
    years, year = renumber(first, int(first.max(initial=0)) + 1)
    yearly = np.bincount(year, sums / (last - first + 1))
    return dict(zip(years.tolist(), yearly.tolist(), strict=True))


def _spread(groups: Column[str], rows: Chosen, weights: FloatArray | None, order: tuple[str, ...]) -> dict[str, float]:
    sums: Counter[str] = Counter()
    for group, events in zip(groups.values, np.bincount(groups.codes[rows], weights).tolist(), strict=False):
        sums[group] += events
    return {group: sums[group] for group in order if sums[group]}


def _age_group(age: Age | None) -> str:
    if age is None or age.min_years is None:
        return "stillborn" if age and age.stillborn else "unknown"
    for name, (youngest, oldest) in _AGE_GROUPS.items():
        if age.min_years >= youngest and (oldest is None or (age.max_years is not None and age.max_years <= oldest)):
            return name
    return "wider classes"


def _sex(term: Any) -> str:
    return term.code if term and term.code in ("male", "female") else "unknown"


def unstored_warnings(parts: list[Part]) -> Iterator[Note]:
    """Warn of each column that is left out, though it seems to hold something that the series lacks."""
    source = parts[0].source
    for label, kind in source.sheet.left_out:
        if kind in _KINDS and _is_wanted(kind, source, parts):
            advice = f'head it "{kind}", or name it as {kind} in a --mapping'
            what = _KINDS[kind]
        elif _may_be_counts(kind, source):
            advice = 'head it "count", or name it as count in a --mapping: each row is now one act'
            what = "counts"
        else:
            continue
        yield Note.warning(
            "unstored-column",
            f'the column "{label}" is not stored, but seems to hold {what}. If so, {advice}. '
            f"If not, {ignoring([label])} ends this warning.",
        )


def hidden_total_warnings(parts: list[Part]) -> Iterator[Note]:
    """Warn of a sex or an age that is not known, but whose counts equal all the others together, as a total's do."""
    source = parts[0].source
    figures = source.figures
    for name, unknown in (("sex", _sex), ("age", _age_group)):
        if source.sheet.holds != "counts" or name not in source.readings:
            continue
        readings = source.readings[name]
        sums = np.bincount(readings.codes, np.nan_to_num(figures.figures)[figures.figure_codes], len(readings.values))
        for reading, total in zip(readings.values, sums, strict=True):
            if reading and unknown(reading) == "unknown" and total > 0 and np.isclose(2 * total, sums.sum()):
                yield Note.warning(
                    "hidden-total",
                    f'the counts whose {name} is "{reading.written}" equal all the others together. If they are '
                    'totals, write "Total" there: as it is, every event is counted twice.',
                )
        if name == "age":
            yield from _nested_class_warnings(list(zip(readings.values, sums.tolist(), strict=True)))
    if source.sheet.holds == "counts" and len(parts) > _FEWEST_PARTS and "place" in source.sheet.texts:
        yield from _total_place_warnings(source)


def _nested_class_warnings(counts: list[tuple[Age, float]]) -> Iterator[Note]:
    """`0-14` may be the sum of the classes within it, and `under 5` may hold those `under 1`."""
    classes = [
        (age.min_days, math.inf if age.max_days is None else age.max_days, age.written, total)
        for age, total in counts
        if age and age.min_days is not None and total > 0 and any(map(str.isdigit, age.written))
    ]
    for start, end, written, total in classes:
        if start > 0 and end - start <= _DAYS_A_YEAR:  # a single age, as most are
            continue
        inner = [one for one in classes if start <= one[0] and one[1] <= end and one[:2] != (start, end)]
        is_sum = len(inner) >= _FEWEST_PARTS and math.isclose(total, sum(one[3] for one in inner))
        is_running_sum = len(inner) > 0 and all(one[0] == 0 and one[3] <= total for one in inner)
        if is_sum or is_running_sum:
            yield Note.warning(
                "hidden-total",
                f'the counts of age "{written}" may include those of age "{inner[0][2]}", but they are stored as '
                "different people. If they do, take the one from the other: as it is, they are counted twice.",
            )
            return


def _total_place_warnings(source: ReadFile) -> Iterator[Note]:
    places = source.sheet.texts["place"]
    for place in places.values:
        if fold(place).partition(" ")[0] not in word_list("total"):
            continue
        values = np.nan_to_num(source.figures.figures)[source.figures.figure_codes]
        if values.any() and np.isclose(2 * values[places.where(place.__eq__)].sum(), values.sum()):
            yield Note.warning(
                "hidden-total",
                f'the counts of the place "{place}" equal all the others together. If they are totals, write "Total" '
                "there: as it is, they make a series of their own.",
            )


def _is_wanted(kind: str, source: ReadFile, parts: list[Part]) -> bool:
    texts = source.sheet.texts
    if kind == "date":
        return not {"date", "month"} & set(texts)
    if kind == "event":
        return "event" not in texts
    if kind == "age_unit":
        return "age" in texts
    variables = {variable.name for part in parts for variable in part.scheme.variables}
    names = {name for name in variables if name == kind or (kind == "age" and name in ("groom_age", "bride_age"))}
    return bool(names - set(texts))


def _may_be_counts(kind: str, source: ReadFile) -> bool:
    if source.sheet.holds != "records":
        return False
    dates_alone = len(source.readings) == 1
    none_twice = len(source.readings["date"].values) >= len(source.sheet.lines) > 1
    return kind == "counts" or (kind == "figures" and dates_alone and none_twice)
