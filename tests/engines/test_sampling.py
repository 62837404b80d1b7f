from itertools import combinations, product

import numpy as np
import pytest
from scipy.stats import chisquare

from bagdad.engines import sampling

SOULS = np.array([120.0, 200, 260, 310, 450, 520, 700, 810])
DEATHS = np.array([5.0, 4, 11, 8, 17, 14, 26, 21])


def every_sample(size):
    return [list(sample) for sample in combinations(range(len(SOULS)), size)]


def moments(totals, weights=None):
    """Return the mean of the estimates, their true variance, and the mean of their estimated variances."""
    values = np.array([one.total for one in totals])
    mean = np.average(values, weights=weights)
    estimated = np.average([one.variance for one in totals], weights=weights)
    return mean, np.average((values - mean) ** 2, weights=weights), estimated


def test_over_every_sample_at_equal_chances_the_total_and_its_variance_are_unbiased():
    mean, true, estimated = moments(
        [sampling.horvitz_thompson(DEATHS[at], np.full(3, 3 / 8)) for at in every_sample(3)]
    )
    assert (mean, estimated) == pytest.approx((DEATHS.sum(), true))


def test_over_every_stratified_sample_too():
    samples = [[*low, *high] for low, high in product(combinations(range(5), 2), combinations(range(5, 8), 2))]
    chances, strata = np.array([0.4, 0.4, 2 / 3, 2 / 3]), np.array([0, 0, 1, 1])
    mean, true, estimated = moments([sampling.horvitz_thompson(DEATHS[at], chances, strata) for at in samples])
    assert (mean, estimated) == pytest.approx((DEATHS.sum(), true))


def sampford(chances, samples):
    """Return the chance of each sample, by the design's definition. A certain parish is in all of them."""
    doubtful = [[one for one in at if chances[one] < 1] for at in samples]
    weights = np.array([(1 - chances[at]).sum() * np.prod(chances[at] / (1 - chances[at])) for at in doubtful])
    weights *= [np.isin(np.flatnonzero(chances == 1), at).all() for at in samples]
    return weights / weights.sum()


@pytest.mark.parametrize("size", [2, 3, 5])
def test_over_every_sample_in_proportion_to_souls_too(size):
    chances, samples = sampling.inclusion_probabilities(SOULS, size), every_sample(size)
    weights = sampford(chances, samples)
    possible = [np.isin(range(8), at) for at, weight in zip(samples, weights, strict=True) if weight]
    totals = [
        sampling.horvitz_thompson(DEATHS[at], chances[at], pairs=sampling.joint_chances(chances, at)) for at in possible
    ]
    mean, true, estimated = moments(totals, weights[weights > 0])
    assert (mean, estimated) == pytest.approx((DEATHS.sum(), true))


def test_joint_chances_hold_for_a_large_sample_in_strata():
    strata = np.repeat([0, 1], [3000, 1000])
    drawn = np.isin(range(4000), [*range(300), *range(3000, 3500)])
    pairs = sampling.joint_chances(np.where(strata, 0.5, 0.1), drawn, strata)
    assert pairs[[0, 0, 799], [1, 799, 798]] == pytest.approx([0.1 * 299 / 2999, 0.05, 0.5 * 499 / 999])


def test_the_draw_gives_each_sample_its_chance():
    chances, samples, random = sampling.inclusion_probabilities(SOULS, 2), every_sample(2), np.random.default_rng(0)
    drawn = [np.flatnonzero(sampling.draw_sample(chances, random)).tolist() for _ in range(10_000)]
    assert chisquare([drawn.count(at) for at in samples], 10_000 * sampford(chances, samples)).pvalue > 0.01


def test_over_every_sample_weighted_by_its_souls_the_ratio_is_unbiased():
    samples = every_sample(3)
    totals = [sampling.ratio_total(DEATHS[at], SOULS[at], np.full(3, 3 / 8), SOULS.sum()) for at in samples]
    assert moments(totals, [SOULS[at].sum() for at in samples])[0] == pytest.approx(DEATHS.sum())  # Lahiri (1951)


def test_over_every_outcome_of_the_model_the_predictor_and_its_error_are_unbiased():
    souls, errors, estimated = SOULS[:6], [], []
    for signs in product((-1, 1), repeat=6):
        deaths = 0.03 * souls + np.array(signs) * np.sqrt(0.05 * souls)
        found = sampling.predicted_total(deaths[3:], souls[3:], souls.sum())
        errors.append(found.total - deaths.sum())
        estimated.append(found.variance)
    assert np.mean(errors) == pytest.approx(0, abs=1e-9)
    assert np.mean(estimated) == pytest.approx(np.mean(np.square(errors)))


def test_the_cv_of_one_parish_is_that_over_every_draw():
    estimates = DEATHS / SOULS * SOULS.sum()
    spread = np.sqrt(np.average((estimates - DEATHS.sum()) ** 2, weights=SOULS))
    assert sampling.cv_of_one_parish(DEATHS, SOULS) == pytest.approx(spread / DEATHS.sum())


def test_large_parishes_are_certain_and_the_draw_keeps_every_chance():
    chances, random = sampling.inclusion_probabilities(SOULS, 5), np.random.default_rng(0)
    assert chances[-2:].tolist() == [1, 1]
    assert chances.sum() == pytest.approx(5)
    drawn = np.array([sampling.draw_sample(chances, random) for _ in range(3000)])
    assert (drawn.sum(axis=1) == 5).all()
    assert sampling.draw_sample(np.ones(3), random).all()
    assert drawn.mean(axis=0) == pytest.approx(chances, abs=0.03)


def test_perugia_matches_montanari_and_bussini():
    assert [sampling.sample_size(cv, 0.05) for cv in (0.377, 0.304, 0.241)] == [57, 37, 24]
    assert np.sqrt(sampling.prediction_error(0.046, 0.3 * 12_449, 12_449)) / 332 == pytest.approx(0.11, abs=0.005)


def test_two_rotating_subsamples_save_twelve_per_cent_and_match_plain_least_squares():
    estimates = np.full((10, 9), np.nan)
    for time, value in enumerate(np.random.default_rng(0).normal(100, 1, (9, 2))):
        estimates[time : time + 2, time] = value
    totals, variances = sampling.combined_panels(estimates, np.ones(9), 0.49)
    assert 1 - variances[4] / 0.5 >= 0.12
    assert variances[4] / 0.5 == pytest.approx(sampling.variance_kept_by_rotation(0.49), abs=1e-4)
    panel, time = np.nonzero(~np.isnan(estimates))
    design, weights = np.eye(9)[time], np.linalg.inv(0.49 * (panel[:, None] == panel) + 0.51 * np.eye(18))
    assert totals == pytest.approx(
        np.linalg.solve(design.T @ weights @ design, design.T @ weights @ estimates[panel, time])
    )


@pytest.mark.parametrize("method", ["design", "ratio", "predictive", "rotating"])
def test_the_intervals_cover_the_totals_of_simulated_regions(method):
    random, covered = np.random.default_rng(1), []
    for _ in range(150):
        souls = random.lognormal(6, 0.6, 80)
        deaths = random.poisson(0.03 * (souls * random.gamma(40, 1 / 40, 80))[:, None] * [1, 1.8, 0.9, 1.1])
        chances = sampling.inclusion_probabilities(souls, 12)
        at = sampling.draw_sample(chances, random)
        if method == "rotating":
            seen, yearly = np.full(deaths.shape, np.nan), souls[:, None] * np.ones(4)
            for first in range(-1, 4):
                at, years = sampling.draw_sample(chances / 2, random), slice(max(first, 0), first + 2)
                seen[at, years] = deaths[at, years]
            totals = sampling.rotating_totals(seen, yearly, yearly.sum(axis=0), sampling.persistence(seen / yearly))
        else:
            pairs = sampling.joint_chances(chances, at)
            estimate = {
                "design": lambda y: sampling.horvitz_thompson(y, chances[at], pairs=pairs),  # noqa: B023
                "ratio": lambda y: sampling.ratio_total(y, souls[at], chances[at], souls.sum(), pairs=pairs),  # noqa: B023
                "predictive": lambda y: sampling.predicted_total(y, souls[at], souls.sum()),  # noqa: B023
            }
            totals = list(map(estimate[method], deaths[at].T))
        covered += [
            one.interval[0] <= true <= one.interval[1] for one, true in zip(totals, deaths.sum(axis=0), strict=True)
        ]
    print(f"{method}: {np.mean(covered):.1%} covered")
    assert 0.90 <= np.mean(covered) <= 0.98
