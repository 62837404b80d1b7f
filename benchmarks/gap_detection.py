"""How often the gap detector finds a planted gap, and how often it suspects a sound series. All data is simulated."""

from itertools import product

import numpy as np

from bagdad.engines.gap_detection import find_gaps
from bagdad.engines.simulation import simulate_monthly_counts

EVENTS = ("births", "deaths", "marriages")
YEARLY_EVENTS = (10, 40, 200)
GAP_MONTHS = (3, 6, 12, 36, 120, 480)
YEARS, SERIES = 150, 120
FIRST_SEED = 10_000  # the tests use lower ones


def series(number: int, yearly_events: int) -> np.ndarray:
    return simulate_monthly_counts(FIRST_SEED + number, yearly_events, YEARS, EVENTS[number % len(EVENTS)])


def is_found(number: int, yearly_events: int, months: int, share_kept: float) -> bool:
    """Whether at least half of a gap planted at a random place is flagged."""
    counts, random = series(number, yearly_events), np.random.default_rng(number)
    start = int(random.integers(counts.size - months))
    gap = counts.ravel()[start : start + months]
    gap[:] = random.binomial(gap.astype(np.int64), share_kept)
    flagged = sum(max(0, min(stop, start + months) - max(first, start)) for first, stop in find_gaps(counts).runs)
    return 2 * flagged >= months


def main() -> None:
    print("events a year | share lost |", " | ".join(f"{months} months" for months in GAP_MONTHS))
    for yearly_events, share_kept in product(YEARLY_EVENTS, (0.0, 0.3)):
        found = [
            np.mean([is_found(n, yearly_events, months, share_kept) for n in range(SERIES)]) for months in GAP_MONTHS
        ]
        print(f"{yearly_events} | {1 - share_kept:.0%} |", " | ".join(f"{share:.0%}" for share in found))
    sound = [bool(find_gaps(series(n, YEARLY_EVENTS[n // 3 % 3])).runs) for n in range(1000)]
    print(f"Sound series with any suspected gap: {np.mean(sound):.1%} of {len(sound):,}")


if __name__ == "__main__":
    main()
