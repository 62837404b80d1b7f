"""The balancing equation: population totals and net migration from births, deaths and a few population counts."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from bagdad.engines.arrays import FloatArray

_CORRELATION_OF_ERRORS = 0.5  # between years: a gap, or an unusual sample of parishes, misleads for years on end


def balance_population(
    births: FloatArray, deaths: FloatArray, count_times: FloatArray, counts: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Return the population on each 1 January (one more than there are years) and each year's net migration.

    `count_times` are in years from the first 1 January, ascending. Migration is whatever natural increase leaves
    unexplained between two counts, spread evenly. It is zero before the first count and after the last.
    Events are taken as evenly spread within each year.
    """
    new_years = np.arange(len(births) + 1.0)
    natural_increase = np.concatenate([[0.0], np.cumsum(births - deaths)])
    unexplained = counts - np.interp(count_times, new_years, natural_increase)
    base = np.interp(new_years, count_times, unexplained)
    return base + natural_increase, np.diff(base)


class Balanced(NamedTuple):
    """By year, on the last axis. `population` is of each 1 January, so it has one more."""

    births: FloatArray
    deaths: FloatArray
    net_migration: FloatArray
    population: FloatArray


@dataclass(frozen=True)
class Accounts:
    """Events over all the years that lead to the counts, of which `years` are wanted."""

    births: FloatArray
    deaths: FloatArray
    count_times: FloatArray
    counts: FloatArray
    years: slice
    relative_errors: FloatArray  # of the births and of the deaths; zero where they were counted
    # By event, end and year: the least and the most that was registered, as stated. The events are already raised.
    stated: FloatArray | None = None

    @property
    def registered(self) -> FloatArray:
        """By event and year: the share by which the events were divided."""
        return np.ones((2, len(self.births))) if self.stated is None else np.nan_to_num(self.stated.mean(axis=1), nan=1)

    def balanced(self) -> Balanced:
        totals, migration = balance_population(self.births, self.deaths, self.count_times, self.counts)
        januaries = totals[self.years.start : self.years.stop + 1]
        return Balanced(self.births[self.years], self.deaths[self.years], migration[self.years], januaries)

    def drawn(self, draws: int, random: np.random.Generator) -> Balanced:
        """Return a row for each draw, with the estimated events varied by their errors and balanced anew."""
        if not self.relative_errors.any():
            return Balanced(*(np.broadcast_to(part, (draws, len(part))) for part in self.balanced()))
        events, _ = self.drawn_events(draws, random)
        rows = [replace(self, births=births, deaths=deaths).balanced() for births, deaths in events]
        return Balanced(*map(np.array, zip(*rows, strict=True)))

    def drawn_events(self, draws: int, random: np.random.Generator) -> tuple[FloatArray, FloatArray]:
        """Return the events and the share of them that was registered, both by draw, event and year."""
        luck = np.sqrt(_CORRELATION_OF_ERRORS) * random.normal(size=(draws, 2, 1))
        luck = luck + np.sqrt(1 - _CORRELATION_OF_ERRORS) * random.normal(size=(draws, 2, len(self.births)))
        spread = np.sqrt(np.log1p(self.relative_errors**2))
        events = np.array([self.births, self.deaths]) * np.exp(spread * luck - spread**2 / 2)
        if self.stated is None:
            return events, np.ones(events.shape)
        low, high = np.nan_to_num(self.stated, nan=1).swapaxes(0, 1)
        shares = low + (high - low) * random.random((draws, 2, 1))
        return events * self.registered / shares, shares
