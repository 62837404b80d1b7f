"""Any number of series as a Parquet dataset, partitioned by event. One series at a time is in memory."""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, field, replace
from itertools import groupby
from pathlib import Path
from typing import Any, TextIO

from sqlalchemy import Connection

from bagdad.coding.column import Column
from bagdad.coding.display import Displayed
from bagdad.coding.free_text import variables_that_may_name
from bagdad.coding.notes import spell_for_the_caller
from bagdad.coding.periods import Months, years_asked
from bagdad.coding.phrases import counted
from bagdad.coding.progress import Progress
from bagdad.errors import NotFoundError, UsageError, did_you_mean
from bagdad.export.counts import count_columns_of, grouping, refuse_years_without_data
from bagdad.export.dataset_columns import Columns, act_columns, count_columns
from bagdad.export.dataset_folder import SERIES_LIST, drafted, write_manifest
from bagdad.export.free_text import free_text_notes, variables_left_out
from bagdad.export.gate import estimate_notes, pass_gate_together
from bagdad.export.meanings import meanings_of
from bagdad.export.neighbours import Neighbours
from bagdad.export.package import described, described_gap, rules
from bagdad.export.provenance import provenance_of
from bagdad.export.records import exported_acts
from bagdad.export.stillbirths import Stillbirths
from bagdad.series.categories import groupable_variables
from bagdad.series.filling import Filling
from bagdad.series.held import HeldSeries
from bagdad.store.series import SeriesInfo

_PERIODS = ("year", "month")
_MOST_NOTES_TOLD = 10


@dataclass(frozen=True)
class DatasetOptions:
    by: Sequence[str]
    first: int | None
    last: int | None
    age_classes: Sequence[int]
    records: bool
    unchecked: bool
    fill: Filling
    leave_out: Sequence[str] = ()
    fill_from: Sequence[str] = ()


@dataclass(frozen=True)
class Dataset(Displayed):
    """What was written. `files` are the Parquet files, and `notes` say what was assumed or left out."""

    folder: Path
    rows: int
    series: tuple[str, ...] = field(repr=False)
    files: tuple[Path, ...]
    notes: tuple[str, ...]

    def __post_init__(self) -> None:
        spell_for_the_caller(self, "notes")


def export_dataset(
    connection: Connection,
    series: Sequence[SeriesInfo],
    folder: Path,
    options: DatasetOptions,
    *,
    force: bool,
    progress: Progress | None,
) -> Dataset:
    """Write freshly checked series."""
    from bagdad.export.parquet_parts import write_parts  # only a dataset waits for Arrow's writer to load

    series, notes = _chosen(series, options)
    options = replace(options, by=grouping(options.by, series, options.age_classes))
    schemes = list(dict.fromkeys(info.scheme for info in series))
    withheld = variables_left_out(options.leave_out, schemes)
    columns, said = _columns(connection, series, options, withheld)
    years = years_asked(options.first, options.last)
    notes = [*pass_gate_together(connection, series, years, unchecked=options.unchecked), *notes, *said]
    with drafted(folder, force=force) as draft:
        with (draft / SERIES_LIST).open("w", encoding="utf-8", newline="\n") as series_list:
            reader = _Reader(connection, options, series_list, len(series), progress, withheld)
            rows = sum(
                write_parts(draft / f"event={event}", reader.tables(its_series), columns)
                for event, its_series in groupby(series, key=lambda info: info.event)
            )
        if not rows:
            raise NotFoundError("There is nothing to export in the years asked for. Nothing was written.")
        notes += reader.notes[:_MOST_NOTES_TOLD]
        if len(reader.notes) > _MOST_NOTES_TOLD:
            notes.append(f"{SERIES_LIST} has these notes, and {len(reader.notes) - _MOST_NOTES_TOLD:,} more.")
        notes += [*reader.stillbirths.notes(), *free_text_notes(reader.may_hold_names, options.leave_out)]
        about = {"options": asdict(options), "rows": rows, "columns": columns, "notes": notes, "rules": rules()}
        about["meanings"] = meanings_of(columns, schemes)
        write_manifest(draft, about)
        files = tuple(folder / path.relative_to(draft) for path in sorted(draft.glob("*/*.parquet")))
    return Dataset(folder, rows, tuple(info.name for info in series), files, tuple(notes))


def _chosen(series: Sequence[SeriesInfo], options: DatasetOptions) -> tuple[list[SeriesInfo], list[str]]:
    """Return the series to write, in the order of the files."""
    if not series:
        raise NotFoundError("The bank holds no series yet, so there is nothing to export. Import a file first.")
    chosen = [info for info in series if info.holds == "records" or not options.records]
    if not chosen:
        raise UsageError("These series hold counts, not acts. Leave --records out.")
    if not options.records or options.first is not None or options.last is not None:
        refuse_years_without_data(chosen, years_asked(options.first, options.last))
    left_out = len(series) - len(chosen)
    notes = [f"Left out, for holding counts and not acts: {left_out:,} series."] if left_out else []
    return sorted(chosen, key=lambda info: (info.event, info.name)), notes


def _columns(
    connection: Connection, series: Sequence[SeriesInfo], options: DatasetOptions, withheld: Sequence[str]
) -> tuple[Columns, list[str]]:
    """Refuse a variable that no series has, and say which some lack."""
    samples = {info.scheme: info for info in series}
    if options.records:
        return act_columns(samples, withheld), []
    offered = {scheme: groupable_variables(HeldSeries.load(connection, info)) for scheme, info in samples.items()}
    allowed = list(dict.fromkeys([*_PERIODS, *(name for names in offered.values() for name in names)]))
    notes = []
    for name in (name for name in options.by if name not in _PERIODS):
        if name not in allowed:
            raise UsageError(
                f'No series has a variable "{name}".{did_you_mean(name, allowed)} Choose from: {", ".join(allowed)}.'
            )
        if name == "estimated":
            raise UsageError('A dataset has a column "estimated" of its own. Export those series to a file instead.')
        if lacking := sum(name not in offered[info.scheme] for info in series):
            notes.append(f"{name} is NULL in the {lacking:,} series without that variable.")
    if "month" not in options.by and (indicators := sum(info.event == "indicator" for info in series)):
        notes.append(f"Any months of {counted(indicators, 'indicator')} are kept, since such values do not add up.")
    return count_columns(options.by, list(samples), filled=bool(options.fill)), notes


class _Reader:
    """Gives each series' table, and writes its line in the list of series."""

    def __init__(
        self,
        connection: Connection,
        options: DatasetOptions,
        series_list: TextIO,
        total: int,
        progress: Progress | None,
        withheld: Sequence[str],
    ) -> None:
        self._connection, self._options, self._series_list = connection, options, series_list
        self._total, self._done, self._progress = total, 0, progress
        self._withheld = withheld
        self._neighbours = Neighbours(connection, options.fill_from)
        self.notes: list[str] = []
        self.stillbirths = Stillbirths(connection)
        self.may_hold_names: list[str] = []

    def tables(self, series: Iterable[SeriesInfo]) -> Iterator[dict[str, Any]]:
        for info in series:
            held = HeldSeries.load(self._connection, info)
            table, notes = self._table(held)
            stillbirths = self.stillbirths.look_at(held, self._years())
            notes = [*estimate_notes(self._connection, info), *notes]
            self.notes += notes
            place = {"place_id": info.name.partition("/")[0], "place": info.place, "label": info.label}
            source = provenance_of(self._connection, info, years_asked(self._options.first, self._options.last))
            line = {"series": info.name, **place, "event": info.event, "term": info.term, "holds": info.holds}
            line |= {key: value for key, value in described(source).items() if key != "name"}
            more = {"estimated": info.estimated, "gaps": list(map(described_gap, source.gaps)), "notes": notes}
            more["stillbirths_included"] = stillbirths
            self._series_list.write(json.dumps(line | more, ensure_ascii=False) + "\n")
            if table is not None:
                yield table | {name: Column.constant(text, len(table["series"])) for name, text in place.items()}
            self._done += 1
            if self._progress:
                self._progress("Exporting", self._done / self._total)

    def _years(self) -> Months | None:
        """None stands for every act, dated or not."""
        options = self._options
        if options.records and options.first is None and options.last is None:
            return None
        return years_asked(options.first, options.last)

    def _table(self, held: HeldSeries) -> tuple[dict[str, Any] | None, list[str]]:
        options = self._options
        info = held.info
        if options.records:
            acts, rows = exported_acts(self._connection, held, options.first, options.last, self._withheld)
            self.may_hold_names += variables_that_may_name(info.scheme, rows.columns)
            return {name: acts[name] for name in acts.columns}, []
        by = [name for name in options.by if name in (*_PERIODS, *groupable_variables(held))]
        by += ["month"] * (info.event == "indicator" and "month" not in by)
        table, notes = count_columns_of(
            held, by, options.first, options.last, options.age_classes, options.fill, self._neighbours
        )
        if table is None:
            return None, notes
        estimated = Column.constant(info.estimated, len(table["year"]))
        return table | {"estimated": estimated, "last_year": table.get("last_year", table["year"])}, notes
