"""What a place's accounts leave unknown: how complete the registers are, and migration where no counts fix it.

The unknowns of one possible history are a vector: the log of completeness at every tenth year, then the rate of net
migration in each decade that the counts leave free. Their spreads are judgements, not fitted.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from bagdad.engines.arrays import BoolArray, FloatArray
from bagdad.engines.balance import Accounts, Balanced

DECADE = 10

# The spread of the yearly rate, both of what lasts and of each decade's own: up to a town, and from a small country.
_MIGRATION_SPREADS = {10_000: 0.004, 1_000_000: 0.002}
_MIGRATION_LASTS = 50  # years
_NEAR_COUNTS = 15  # years apart; between nearer counts, the timing of migration hardly matters
_YEARS_SMOOTHED = 21
_FEWEST_PEOPLE = 0.1  # of those whom the births suggest


@dataclass(frozen=True)
class Unknowns:
    """A `closed` population has no migration but what its counts show."""

    accounts: Accounts
    closed: bool = False

    @cached_property
    def open_to_doubt(self) -> BoolArray:
        """By event and year: whether nobody has stated its completeness."""
        if self.accounts.stated is None:
            return np.ones((2, len(self.accounts.births)), dtype=np.bool_)
        return np.asarray(np.isnan(self.accounts.stated[:, 0]))

    @cached_property
    def years_from_a_count(self) -> FloatArray:
        """How far each year's middle lies outside the first and the last count."""
        middle = np.arange(len(self.accounts.births)) + 0.5
        return np.asarray(np.abs(middle - middle.clip(*self.accounts.count_times[[0, -1]])))

    @cached_property
    def knots(self) -> FloatArray:
        years = len(self.accounts.births)
        return np.linspace(0.0, years, max(round(years / DECADE), 1) + 1, dtype=np.float64)

    @cached_property
    def between_knots(self) -> FloatArray:
        """By knot and year: the weights that join the knots by straight lines."""
        return _interpolation(self.knots, np.arange(0.5, len(self.accounts.births), dtype=np.float64))

    @cached_property
    def free_decades(self) -> list[tuple[int, int]]:
        if self.closed:
            return []
        times = self.accounts.count_times.round().astype(np.int64).tolist()
        far_apart = [(start, end) for start, end in pairwise(times) if end - start > _NEAR_COUNTS]
        stretches = [(0, times[0]), *far_apart, (times[-1], len(self.accounts.births))]
        decades: list[tuple[int, int]] = []
        for start, end in stretches:
            if end > start:
                edges = np.linspace(start, end, max(round((end - start) / DECADE), 1) + 1)
                decades += pairwise(edges.round().astype(np.int64).tolist())
        return decades

    @property
    def size(self) -> int:
        return len(self.knots) + len(self.free_decades)

    @cached_property
    def rough_population(self) -> FloatArray:
        """On each 1 January: the counts, carried to other years in proportion to the births."""
        births = self.accounts.births
        januaries = np.arange(len(births) + 1.0)
        near = np.abs(januaries[:, None] - januaries[:-1] - 0.5) <= _YEARS_SMOOTHED / 2
        smooth = (near @ births + 0.5) / near.sum(axis=1)
        times = self.accounts.count_times
        return np.asarray(
            smooth * np.interp(januaries, times, self.accounts.counts / np.interp(times, januaries, smooth))
        )

    @cached_property
    def _migrants(self) -> FloatArray:
        """By free decade and year: the net migrants at a rate of one."""
        migrants = np.zeros((len(self.free_decades), len(self.accounts.births)))
        for row, (start, end) in enumerate(self.free_decades):
            migrants[row, start:end] = self.rough_population[start:end]
        return migrants

    @property
    def migration_covariance(self) -> FloatArray:
        middle = np.array([sum(decade) / 2 for decade in self.free_decades])
        lasting = np.exp(-np.abs(middle[:, None] - middle) / _MIGRATION_LASTS)
        size = np.log(self.accounts.counts.mean())
        spread = np.interp(size, np.log(list(_MIGRATION_SPREADS)), list(_MIGRATION_SPREADS.values()))
        return np.asarray(spread**2 * (lasting + np.eye(len(middle))))

    def shares(self, values: FloatArray, *, testing: bool = False) -> FloatArray:
        """Return the completeness by row of `values`, event and year.

        It is 1 where the events are already raised as stated, unless the statement itself is what we are `testing`.
        """
        found = np.exp(values[:, : len(self.knots)] @ self.between_knots)
        free = self.open_to_doubt | (testing & ~self.open_to_doubt.any(axis=0))
        return np.where(free, found[:, None], 1.0)

    def population(self, values: FloatArray, events: FloatArray) -> FloatArray:
        """Return the people by row and 1 January, who may be fewer than none. `events` is by row, event and year."""
        change = events[:, 0] - events[:, 1] + values[:, len(self.knots) :] @ self._migrants
        since_the_start = np.pad(change.cumsum(axis=1), ((0, 0), (1, 0)))
        januaries = np.arange(since_the_start.shape[1], dtype=np.float64)
        times = self.accounts.count_times
        unexplained = self.accounts.counts - since_the_start @ _interpolation(januaries, times)
        return np.asarray(since_the_start + unexplained @ _interpolation(times, januaries))

    def balanced(self, values: FloatArray, events: FloatArray | None = None, *, testing: bool = False) -> Balanced:
        """Return the accounts of all the years for each row of `values`, from the registered `events` or others."""
        registered = np.array([self.accounts.births, self.accounts.deaths]) if events is None else events
        raised = registered / self.shares(values, testing=testing)
        population = np.maximum(self.population(values, raised), _FEWEST_PEOPLE * self.rough_population)
        births, deaths = raised.swapaxes(0, 1)
        return Balanced(births, deaths, np.diff(population) - births + deaths, population)


def _interpolation(known: FloatArray, wanted: FloatArray) -> FloatArray:
    """Return the matrix that takes values at the `known` times to the `wanted` ones, level beyond the ends."""
    return np.array([np.interp(wanted, known, row) for row in np.eye(len(known))])
