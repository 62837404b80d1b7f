"""How often the gap detector finds a planted gap, and how often it suspects a sound series. All data is simulated."""

from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from bagdad import Bank
from bagdad.engines.gap_detection import find_gaps
from bagdad.engines.simulation import simulate_monthly_counts

EVENTS = ("births", "deaths", "marriages")
YEARLY_EVENTS = (4, 10, 40, 200)
GAP_MONTHS = (3, 6, 12, 36, 120, 480)
YEARS, SERIES, SOUND = 150, 120, 250
FIRST_SEED = 10_000  # the tests use lower ones


def series(number: int, yearly_events: int) -> np.ndarray:
    return simulate_monthly_counts(FIRST_SEED + number, yearly_events, YEARS, EVENTS[number % len(EVENTS)])


def empty_years(counts: np.ndarray) -> list[tuple[int, int]]:
    """The rule that the detector has to beat."""
    return [(12 * year, 12 * year + 12) for year in np.flatnonzero(counts.sum(axis=1) == 0).tolist()]


def runs_by_each_rule(counts: np.ndarray) -> tuple[list[tuple[int, int]], ...]:
    return find_gaps(counts).runs, empty_years(counts)


def is_found(number: int, yearly_events: int, months: int, share_kept: float) -> list[bool]:
    """Whether at least half of a gap planted at a random place is flagged, by each rule."""
    counts, random = series(number, yearly_events), np.random.default_rng(number)
    start = int(random.integers(counts.size - months))
    gap = counts.ravel()[start : start + months]
    gap[:] = random.binomial(gap.astype(np.int64), share_kept)
    return [
        2 * sum(max(0, min(stop, start + months) - max(first, start)) for first, stop in runs) >= months
        for runs in runs_by_each_rule(counts)
    ]


def both(trials: list[list[bool]], decimals: int = 0) -> str:
    return "{:.{n}%} ({:.{n}%})".format(*np.mean(trials, axis=0), n=decimals)


def main() -> None:
    print('Gaps found by the detector, and in brackets by the rule "flag empty years"')
    print("events a year | share lost |", " | ".join(f"{months} months" for months in GAP_MONTHS))
    for yearly_events, share_kept in product(YEARLY_EVENTS, (0.0, 0.3)):
        found = [both([is_found(n, yearly_events, months, share_kept) for n in range(SERIES)]) for months in GAP_MONTHS]
        print(f"{yearly_events} | {1 - share_kept:.0%} |", " | ".join(found))
    print("Sound series with any suspected gap")
    alarms = {
        size: [list(map(bool, runs_by_each_rule(series(n, size)))) for n in range(SOUND * place, SOUND * (place + 1))]
        for place, size in enumerate(YEARLY_EVENTS)
    }
    for size, trials in alarms.items():
        print(f"{size} events a year: {both(trials, 1)}")
    print(f"All {SOUND * len(alarms):,}: {both([trial for trials in alarms.values() for trial in trials], 1)}")
    print(f"The same, checked in a bank as whole parishes: {false_alarms_in_a_bank():.1%}")


def false_alarms_in_a_bank() -> float:
    """There a place's series are evidence on one another, which could raise alarms of its own."""
    with TemporaryDirectory() as folder:
        file, bank = Path(folder) / "counts.csv", Bank(Path(folder) / "bagdad.db")
        lines = [
            f"P{n // 3},{EVENTS[n % 3]},{1650 + month // 12},{month % 12 + 1},{count:.0f}"
            for n in range(SOUND * len(YEARLY_EVENTS))
            for month, count in enumerate(series(n, YEARLY_EVENTS[n // SOUND]).ravel())
        ]
        file.write_text("\n".join(["place,event,year,month,count", *lines]), encoding="utf-8")
        bank.import_files(file)
        return float((bank.check().series["suspected_gaps"] > 0).mean())


if __name__ == "__main__":
    main()
