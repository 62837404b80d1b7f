"""The detector's view of a series, and what the other registers of its place add to it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from bagdad.coding.periods import Months
from bagdad.engines.arrays import BoolArray, FloatArray
from bagdad.engines.crises import chance_of_so_many, is_crisis
from bagdad.engines.empty_years import empty_runs
from bagdad.engines.gap_detection import find_gaps
from bagdad.engines.low_counts import chance_of_so_few
from bagdad.series.coverage import month_numbers, spans_of
from bagdad.series.held import HeldSeries
from bagdad.series.tally import Tally
from bagdad.validation.thresholds import Thresholds

_SHORTEST_SILENCE = 3  # months
_CHANCE_OF_A_SECOND_SILENCE = 0.2  # of `gap_false_alarm`: one run is tested, where a scan tests thousands
_EVENTS_IN_A_TELLING_SILENCE = 3
_SMALL_PARISH = 80  # births and deaths a year; above it, each shows its own gaps
_SHARE_LEFT_IN_A_LULL = 0.2  # with less, it is more like a register that was not kept
_LONGEST_LULL = 10  # years
_SHORT_SERIES = 30  # years
_BURIALS_PER_BAPTISM_IN_CRISES = 1.25
_LEVEL_SCATTER, _MONTH_SCATTER = 0.1**2, 0.2**2


@dataclass
class Scan:
    """The arrays are by month, over whole `years`. Evidence from other series changes `flagged` and `excused`."""

    term: str
    years: Months
    limits: Thresholds
    tally: Tally
    known: BoolArray
    absent: BoolArray
    expected: FloatArray
    year_scatter: float
    flagged: BoolArray
    excused: list[tuple[Months, float, float]] = field(default_factory=list)  # with the burials and the baptisms
    witnesses: list[Self] = field(default_factory=list)
    burials: Self | None = None  # beside a scan of births

    @classmethod
    def of(cls, series: HeldSeries, whole: Months, limits: Thresholds) -> Self:
        tally, months = Tally.of(series, whole), month_numbers(whole)
        present = series.present(months)
        known = present.reshape(-1, 12) & ~tally.spanned[:, None]
        settings = {"false_alarm": limits.gap_false_alarm, "share_lost": limits.gap_share_lost}
        if tally.annual.all():
            found, size = find_gaps(tally.year_only[:, None], np.all(known, axis=1)[:, None], None, **settings), 12
        else:
            found, size = find_gaps(tally.monthly, known, tally.year_only, **settings), 1
        flagged = np.zeros(known.size, dtype=np.bool_)
        for start, stop in found.runs:
            flagged[start * size : stop * size] = True
        years, expected = Months.of_years(whole.first_year, whole.last_year), found.expected.repeat(size) / size
        known, absent = known.ravel(), series.absent(months)
        scan = cls(series.info.term, years, limits, tally, known, absent, expected, found.year_scatter, flagged & known)
        scan._flag_empty_years()
        return scan

    def _flag_empty_years(self) -> None:
        """Where empty years are most of a series, the detector takes them for its level."""
        known = self.known.reshape(-1, 12).mean(axis=1)
        settings = {"false_alarm": self.limits.gap_false_alarm, "share_lost": self.limits.gap_share_lost}
        found_already = self.flagged.reshape(-1, 12).any(axis=1) | (known == 0)
        if found_already[self.tally.totals == 0].all():
            return
        for run in empty_runs(self.tally.totals, known, **settings):
            if found_already[run.start : run.stop].all():
                continue
            months = slice(*self._with_empty_months_beside(12 * run.start, 12 * run.stop, run.rate))
            self.flagged[months] = self.known[months]
            self.expected[months] = run.rate / 12

    def _with_empty_months_beside(self, start: int, stop: int, rate: float) -> tuple[int, int]:
        """Widen a run over the empty months of the years on each side, if they too should have had a few events."""
        tally = self.tally
        empty = ((tally.monthly == 0) & (tally.year_only == 0)[:, None]).ravel()
        before = int(empty[:start][::-1].cumprod().sum())
        after = int(empty[stop:].cumprod().sum())
        fewest = 12 * _EVENTS_IN_A_TELLING_SILENCE / rate
        return (start - before if before >= fewest else start), (stop + after if after >= fewest else stop)

    def at(self, run: Months) -> slice:
        return slice(max(run.first - self.years.first, 0), max(run.last + 1 - self.years.first, 0))

    def runs(self, months: BoolArray) -> list[Months]:
        return [Months(*span) for span in spans_of(months, self.years.first)]

    def totals(self, run: Months) -> tuple[float, float]:
        """Return the events that may lie in the known months of a run, and those expected there."""
        at, years = self.at(run), self.tally.years
        undated = self.tally.year_only[(years >= run.first_year) & (years <= run.last_year)].sum()
        return self.tally.monthly.ravel()[at] @ self.known[at] + undated, float(self.expected[at] @ self.known[at])

    def has_lost_enough(self, run: Months) -> bool:
        recorded, expected = self.totals(run)
        return expected > 0 and recorded <= (1 - self.limits.gap_share_lost) * expected

    def flag(self, run: Months) -> None:
        self.flagged[self.at(run)] |= self.known[self.at(run)]

    def may_be_a_famine(self, run: Months) -> bool:
        """Whether births fall, without stopping, while burials soar in the same years or from the year before."""
        if self.burials is None or not self.totals(run)[0]:
            return False
        first_years = (run.first_year, run.first_year - 1)
        return any(self.burials._soars(Months.of_years(year, run.last_year)) for year in first_years)

    def follows_a_crisis(self, run: Months) -> bool:
        """Whether the burials fall, for a few years and without stopping, just after a year in which they soared."""
        if run.last - run.first >= 12 * _LONGEST_LULL or self.absent[self.at(run)].any():
            return False
        recorded, expected = self.totals(run)
        if recorded < _SHARE_LEFT_IN_A_LULL * expected or not recorded:
            return False
        return any(self._soars(Months.of_years(year, year)) for year in (run.first_year - 2, run.first_year - 1))

    def _soars(self, years: Months) -> bool:
        deaths, normal = (np.array(total) for total in self.totals(years))
        return bool(is_crisis(deaths, normal) and chance_of_so_many(deaths, normal) < self.limits.chance)

    def silent_with(self, run: Months) -> list[str]:
        """Return the other registers that fail in at least half of a run."""
        length = run.last + 1 - run.first
        silent = (one for one in self.witnesses if 2 * (one.flagged | one.absent)[one.at(run)].sum() >= length)
        return [one.term for one in silent if length >= _SHORTEST_SILENCE]


def weigh_together(scans: Mapping[str, Scan]) -> None:
    """Let a place's births, deaths and marriages bear witness for one another."""
    births, deaths = scans.get("births"), scans.get("deaths")
    if births and deaths:
        births.burials = deaths
        _excuse_quiet_years(deaths, births)
        _scan_as_one_book(births, deaths)
    silences = {event: scan.runs(scan.flagged | scan.absent) for event, scan in scans.items()}
    for event, scan in scans.items():
        scan.witnesses = [other for other in scans.values() if other is not scan]
        for run in (run for other in scans if other != event for run in silences[other]):
            _test_the_same_months(scan, run)


def _excuse_quiet_years(deaths: Scan, births: Scan) -> None:
    """Where most years of a short series are crises, they pass for its level. The baptisms show the true one."""
    if deaths.known.sum() > 12 * _SHORT_SERIES:
        return
    for run in deaths.runs(deaths.flagged):
        (burials, expected), (baptisms, _) = deaths.totals(run), births.totals(run)
        inflated = expected >= _BURIALS_PER_BAPTISM_IN_CRISES * baptisms
        witnessed = (births.known & ~births.flagged)[births.at(run)].sum() >= 0.9 * (run.last + 1 - run.first)
        if witnessed and inflated and burials > (1 - deaths.limits.gap_share_lost) * baptisms > 0:
            deaths.flagged[deaths.at(run)] = False
            deaths.excused.append((run, burials, baptisms))


def _scan_as_one_book(births: Scan, deaths: Scan) -> None:
    """In a small parish, a silence that proves nothing in either register may be beyond chance in the two together."""
    both = (births, deaths)
    if not births.years.overlaps(deaths.years) or any(scan.tally.annual.all() for scan in both):
        return
    years = Months(max(scan.years.first for scan in both), min(scan.years.last for scan in both))
    if 12 * sum(scan.expected[scan.at(years)].mean() for scan in both) > _SMALL_PARISH:
        return
    counts = np.sum([scan.tally.monthly.ravel()[scan.at(years)] for scan in both], axis=0)
    known = np.all([(scan.known & ~scan.flagged)[scan.at(years)] for scan in both], axis=0)
    year_only = np.sum([scan.tally.year_only.repeat(12)[scan.at(years)][::12] for scan in both], axis=0)
    false_alarm = min(scan.limits.gap_false_alarm for scan in both)
    found = find_gaps(counts.reshape(-1, 12), known.reshape(-1, 12), year_only, false_alarm=false_alarm)
    for start, stop in found.runs:
        run = Months(years.first + start, years.first + stop - 1)
        if known[start:stop].all() and all(scan.has_lost_enough(run) for scan in both):
            births.flag(run)
            deaths.flag(run)


def _test_the_same_months(scan: Scan, run: Months) -> None:
    length = run.last + 1 - run.first
    if length < _SHORTEST_SILENCE or scan.flagged[scan.at(run)].any() or not scan.has_lost_enough(run):
        return
    scatter = _LEVEL_SCATTER + _MONTH_SCATTER / length + scan.year_scatter / max(length / 12, 1)
    if chance_of_so_few(*scan.totals(run), scatter) < _CHANCE_OF_A_SECOND_SILENCE * scan.limits.gap_false_alarm:
        scan.flag(run)
