"""A series' acts during a sitting. They are read once, and from then on each act costs the same to check and store."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bagdad.catalogue.lookup import described
from bagdad.coding.ages import Age
from bagdad.coding.codes import UNKNOWN_CODE, Term
from bagdad.coding.column import Column
from bagdad.coding.dates import WrittenDate
from bagdad.coding.names import FLOW_EVENTS
from bagdad.coding.periods import UNKNOWN
from bagdad.entry.fields import Readings, meaning
from bagdad.entry.sitting import Sitting, Step
from bagdad.series.held import HeldSeries
from bagdad.store.readings import ReadingWriter
from bagdad.store.rows import Rows, record_periods
from bagdad.store.series import series_numbered
from bagdad.validation.act_rules import act_hits
from bagdad.validation.checking import every_hit
from bagdad.validation.checks import Hit
from bagdad.validation.fingerprints import FindingsByRow, identity
from bagdad.validation.next_act import next_act_hits, repeats_a_run
from bagdad.validation.register_rules import register_hits
from bagdad.validation.thresholds import Thresholds

_PLACES_OFFERED = 2_000

Kept = Mapping[tuple[str, tuple[str, ...]], str]  # the reason, by the check's code and the values


@dataclass(frozen=True)
class Objection:
    """A rule firing on an act that is about to be stored."""

    hit: Hit
    identity: str

    @property
    def key(self) -> tuple[str, tuple[str, ...]]:
        return self.hit.check.code, self.hit.values

    @property
    def variables(self) -> list[str]:
        return ["date" if value.startswith("year=") else value.partition("=")[0] for value in self.hit.values]

    def __str__(self) -> str:
        return f"{self.hit.check.code}: {self.hit.message}"


class Acts:
    """`ids` are in the order of entry."""

    def __init__(self, sitting: Sitting) -> None:
        self.sitting, self.scheme = sitting, sitting.target.scheme
        self._loaded, hits, self._limits = as_rows([]), [], Thresholds.model_validate({})
        if sitting.target.series:
            with sitting.database.read() as connection:
                held = HeldSeries.load(connection, series_numbered(connection, sitting.target.series.id))
            self._loaded, self._limits = held.rows, Thresholds(**held.info.thresholds)
            hits = every_hit(held, self._limits)
        rows = self._loaded
        self.ids: list[int] = rows.id.tolist()
        self.added: list[int] = []
        self._changed: dict[int, Readings] = {}
        self._findings = FindingsByRow(hits, rows)
        self._by_year: dict[int, Counter[str]] = defaultdict(Counter)
        sexes = rows.column("sex").array(lambda term: term.code if term else UNKNOWN_CODE, object)
        for (year, sex), number in Counter(zip(rows.year.tolist(), sexes, strict=True)).items():
            self._by_year[year][sex] = number
        self._by_day: dict[int | None, list[int]] = defaultdict(list)
        for row_id, day in zip(
            self.ids, rows.column("date").array(lambda date: date and date.earliest, object), strict=True
        ):
            self._by_day[day].append(row_id)
        self.texts: dict[str, dict[str, None]] = defaultdict(dict)
        for name, column in rows.columns.items():
            self.texts[name] = {value.written: None for value in column.values if isinstance(value, Term)}
        self.used = {name for name, column in rows.columns.items() if any(column.values)}  # variables with a value

    @cached_property
    def place_names(self) -> list[str]:
        """The series' own place, and then those of the catalogue."""
        with self.sitting.database.read() as connection:
            names = sorted(name for _, _, name in described(connection, "place"))
        return [self.sitting.target.place, *names[:_PLACES_OFFERED]]

    def __contains__(self, row_id: int) -> bool:
        position = bisect_left(self.ids, row_id)
        return self.ids[position : position + 1] == [row_id]

    def __getitem__(self, row_id: int) -> Readings:
        if row_id in self._changed:
            return self._changed[row_id]
        position = int(np.searchsorted(self._loaded.id, row_id))
        return {name: column[position] for name, column in self._loaded.columns.items() if column[position]}

    def file_of(self, row_id: int) -> int | None:
        """Return None for an act of this sitting."""
        position = int(np.searchsorted(self._loaded.id, row_id))
        return int(self._loaded.file_id[position]) if position < len(self._loaded) else None

    def date_before(self, row_id: int | None = None) -> WrittenDate | None:
        """Return the last date with a year before an act, or before the next one to be entered."""
        dates = (date_of(self[earlier]) for earlier in self._before(row_id))
        return next((date for date in dates if date.year), None)

    def by_sex(self, year: int) -> Counter[str]:
        return +self._by_year.get(year, Counter())

    def objections(self, readings: Readings, row_id: int | None = None) -> list[Objection]:
        """Return the rules that fire on a new act, or that fire on an old one and did not before."""
        return [
            found
            for found in self._objections(readings, row_id)
            if found.identity not in self._findings.of(row_id or 0)
        ]

    def repeats_a_run(self) -> bool:
        """Whether the last acts, one for one, have been entered before."""
        length = self._limits.repeated_acts

        def run_up_to(row_id: int) -> list[tuple[object, ...]]:
            end = bisect_left(self.ids, row_id) + 1
            acts = [self[earlier] for earlier in self.ids[max(0, end - length) : end]]
            return [(date_of(act).earliest, meaning(act.get("sex")), meaning(act.get("age"))) for act in acts]

        if len(self.ids) < 2 * length or self.sitting.target.event not in FLOW_EVENTS:
            return False
        same_day = self._by_day[date_of(self[self.ids[-1]]).earliest]
        earlier = (row_id for row_id in same_day if row_id < self.ids[-length])
        return repeats_a_run(run_up_to(self.ids[-1]), map(run_up_to, earlier))

    def add(self, readings: Readings, kept: Kept) -> int:
        readings = self.with_vitality(readings, {})
        reasons = {found.identity: kept.get(found.key) for found in self._objections(readings, None)}

        def work(step: Step) -> int:
            [row_id] = step.add(as_rows([readings]))
            self._findings.store(step.connection, step.batch, step.series.id, {row_id: reasons})
            return row_id

        row_id = self.sitting.commit(work)
        self._findings.remember({row_id: reasons})
        self.ids.append(row_id)
        self.added.append(row_id)
        self._index(row_id, readings)
        return row_id

    def change(self, acts: Mapping[int, Readings], kept: Kept) -> list[int]:
        """Store the values that differ, and return the ids of the acts that had any."""
        acts = {row_id: self.with_vitality(new, self[row_id]) for row_id, new in acts.items()}
        acts = {row_id: new for row_id, new in acts.items() if new != self[row_id]}
        reasons = {row_id: self._reasons_after(row_id, new, kept) for row_id, new in acts.items()}

        def work(step: Step) -> None:
            writer = ReadingWriter(step.connection)
            for row_id, new in acts.items():
                old = self[row_id]
                names = [name for name in dict.fromkeys([*old, *new]) if old.get(name) != new.get(name)]
                ids = writer.ids_of([new.get(name) for name in names]).tolist()
                step.change(row_id, {name: number or None for name, number in zip(names, ids, strict=True)})
            self._findings.store(step.connection, step.batch, step.series.id, reasons)

        if acts:
            self.sitting.commit(work)
        self._findings.remember(reasons)
        for row_id, new in acts.items():
            self._forget(row_id)
            self._index(row_id, new)
        return list(acts)

    def delete(self, ids: Sequence[int]) -> None:
        gone: dict[int, dict[str, str | None]] = {row_id: {} for row_id in ids}

        def work(step: Step) -> None:
            for row_id in gone:
                step.change(row_id, {"retired_in": step.batch})
            self._findings.store(step.connection, step.batch, step.series.id, gone)

        self.sitting.commit(work)
        self._findings.remember(gone)
        for row_id in gone:
            self._forget(row_id)
            del self.ids[bisect_left(self.ids, row_id)]
        self.added = [row_id for row_id in self.added if row_id not in gone]

    def _objections(self, readings: Readings, row_id: int | None) -> list[Objection]:
        rows = as_rows([self.with_vitality(readings, self[row_id] if row_id else {})])
        hits = list(act_hits(rows.columns, self.scheme, self._limits))
        hits += register_hits(rows, self.sitting.target.registers)
        newly_dated = "date" in readings and (row_id is None or readings["date"] != self[row_id]["date"])
        if newly_dated and self.sitting.target.event in FLOW_EVENTS:
            years = {year: sexes.total() for year, sexes in self._by_year.items() if year != UNKNOWN}
            if row_id and (own_year := date_of(self[row_id]).year) in years:
                years[own_year] -= 1
            hits += next_act_hits(date_of(readings), self.date_before(row_id), years, self._limits)
        return [Objection(hit, identity(hit, rows)) for hit in hits]

    def _reasons_after(self, row_id: int, new: Readings, kept: Kept) -> dict[str, str | None]:
        reasons = {found.identity: kept.get(found.key) for found in self._objections(new, row_id)}
        if new["date"] == self[row_id]["date"]:  # what its neighbours made of it has not changed
            own = {found.identity for found in self._objections(self[row_id], row_id)}
            return dict.fromkeys(self._findings.of(row_id) - own) | reasons
        return reasons

    def with_vitality(self, new: Readings, old: Readings) -> Readings:
        """`stillborn`, written as the age, also gives the vitality, and takes it away when it is corrected."""
        implied = [
            Term(age.written, "stillborn") if isinstance(age, Age) and age.stillborn else None
            for age in (old.get("age"), new.get("age"))
        ]
        if not self.scheme.variable("vitality") or new.get("vitality") not in (None, implied[0]):
            return new
        others = {name: reading for name, reading in new.items() if name != "vitality"}
        return others | {"vitality": implied[1]} if implied[1] else others

    def _before(self, row_id: int | None) -> Iterator[int]:
        end = len(self.ids) if row_id is None else bisect_left(self.ids, row_id)
        return (self.ids[position] for position in range(end - 1, -1, -1))

    def _index(self, row_id: int, readings: Readings) -> None:
        self._changed[row_id] = readings
        self.used.update(readings)
        self._by_year[date_of(readings).year or UNKNOWN][_sex(readings)] += 1
        self._by_day[date_of(readings).earliest].append(row_id)
        for name, reading in readings.items():
            self.texts[name][reading.written] = None

    def _forget(self, row_id: int) -> None:
        readings = self[row_id]
        self._by_year[date_of(readings).year or UNKNOWN][_sex(readings)] -= 1
        self._by_day[date_of(readings).earliest].remove(row_id)


def date_of(readings: Readings) -> WrittenDate:
    date = readings["date"]
    assert isinstance(date, WrittenDate)
    return date


def as_rows(acts: Sequence[Readings]) -> Rows:
    names = dict.fromkeys(name for act in acts for name in act)
    columns = {name: Column(np.arange(len(acts)), [act.get(name) for act in acts]) for name in names}
    unset = np.full(len(acts), UNKNOWN)
    if "date" not in columns:  # she has not come to it yet
        return Rows(unset, unset, unset, unset, unset, unset, unset, np.ones(len(acts)), columns)
    codes, periods = record_periods(columns, len(acts))
    year, last_year, month, day = periods[codes].T
    return Rows(unset, unset, unset, year, last_year, month, day, np.ones(len(acts)), columns)


def _sex(readings: Readings) -> str:
    term = readings.get("sex")
    return (term.code if isinstance(term, Term) else None) or UNKNOWN_CODE
