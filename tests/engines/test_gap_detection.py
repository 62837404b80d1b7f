import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bagdad.engines.gap_detection import find_gaps
from bagdad.engines.simulation import simulate_monthly_counts


def thinned(counts, start, stop, kept):
    counts.ravel()[start:stop] = np.random.default_rng(0).binomial(counts.ravel()[start:stop].astype(int), kept)
    return counts


@pytest.mark.parametrize(
    ("yearly", "start", "stop", "kept"),
    [
        (400, 500, 503, 0),
        (60, 500, 524, 0),
        (60, 500, 620, 0.25),
        (60, 0, 60, 0.2),
        (60, 1140, 1200, 0.2),
        (30, 300, 800, 0),
        (30, 0, 600, 0.02),
    ],
)
def test_a_planted_gap_is_found_where_it_is(yearly, start, stop, kept):
    complete = simulate_monthly_counts(1, yearly, 100, "births")
    scan = find_gaps(thinned(complete.copy(), start, stop, kept))
    (found,) = scan.runs
    assert found == pytest.approx((start, stop), abs=0.1 * (stop - start))
    assert scan.expected.ravel()[start:stop].sum() == pytest.approx(complete.ravel()[start:stop].sum(), rel=0.4)


@pytest.mark.parametrize("event", ["births", "deaths", "marriages"])
def test_sound_series_with_epidemics_and_lent_are_seldom_suspected(event):
    series = [simulate_monthly_counts(seed, 3 * 4 ** (seed % 5), 100, event) for seed in range(100)]
    assert sum(bool(find_gaps(counts).runs) for counts in series) <= 10


def test_one_empty_month_is_a_gap_in_a_town_and_not_in_a_hamlet():
    town, hamlet = (thinned(simulate_monthly_counts(2, yearly, 40, "births"), 100, 101, 0) for yearly in (1000, 12))
    assert (find_gaps(town).runs, find_gaps(hamlet).runs) == ([(100, 101)], [])


def test_a_dip_of_less_than_half_is_no_gap_however_sure():
    counts = np.full((40, 1), 100_000.0)
    counts[20:23] = 60_000
    assert find_gaps(counts).runs == []
    counts[20:23] = 40_000
    assert find_gaps(counts).runs == [(20, 23)]


def test_a_plague_does_not_make_its_neighbours_gaps():
    counts = simulate_monthly_counts(4, 200, 8, "births")
    counts[3, 4:] *= 25
    assert find_gaps(counts).runs == []


def test_a_town_that_grows_fiftyfold_has_no_gap():
    rate = np.geomspace(2, 100, 200)[:, None] * np.ones(12)
    assert find_gaps(np.random.default_rng(0).poisson(rate).astype(float)).runs == []


def test_events_known_only_to_the_year_count_against_a_gap():
    counts, year_only = np.full((30, 12), 5.0), np.zeros(30)
    counts[10] = 0
    assert find_gaps(counts, None, year_only).runs == [(120, 132)]
    year_only[10] = 55
    assert find_gaps(counts, None, year_only).runs == []


def test_unknown_periods_are_no_evidence():
    counts, known = np.full((30, 12), 5.0), np.ones((30, 12), dtype=bool)
    counts[10:20], known[10:20] = 0, False
    scan = find_gaps(counts, known)
    assert scan.runs == []
    assert scan.expected == pytest.approx(5)


@given(st.integers(0, 10_000), st.integers(1, 12), st.sampled_from([1, 12]))
def test_tiny_and_ragged_series_give_ordered_runs_and_finite_expectations(seed, years, periods):
    random = np.random.default_rng(seed)
    counts = random.poisson(random.choice([0, 0.05, 3, 500], (years, 1)), (years, periods)).astype(float)
    scan = find_gaps(counts, random.random(counts.shape) < random.random() * 2, random.choice([0.0, 0, 4], years))
    ends = [end for run in scan.runs for end in run]
    assert ends == sorted(set(ends))
    assert np.isfinite(scan.expected).all()
