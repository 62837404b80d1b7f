"""Other parishes' series, as witnesses of what the years of a gap were like."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from bagdad.coding.notes import Note
from bagdad.coding.periods import Months
from bagdad.coding.phrases import listed
from bagdad.coding.spans import spans_text
from bagdad.engines.arrays import BoolArray, FloatArray, IntArray
from bagdad.engines.crises import is_crisis, normal_deaths
from bagdad.engines.year_factors import YearFactors, year_factors
from bagdad.series.coverage import spans_of
from bagdad.series.tally import Tally

_FEWEST_YEARS_IN_COMMON = 3  # with fewer, nothing says how large the one parish is beside the other


@dataclass(frozen=True)
class Witness:
    """`totals` is NaN, and `monthly` zero, in a year that is missing, partial or open."""

    place: str
    years: IntArray
    totals: FloatArray
    monthly: FloatArray

    @classmethod
    def of(cls, place: str, tally: Tally, open_years: BoolArray) -> Self:
        totals = np.where(open_years, np.nan, tally.sound_totals)
        return cls(place, tally.years, totals, tally.monthly * ~np.isnan(totals)[:, None])


@dataclass(frozen=True)
class Testimony:
    """What some witnesses say of the years of one series. `seen` is by witness and year."""

    first_year: int
    places: Sequence[str]
    seen: BoolArray
    monthly: FloatArray
    factors: YearFactors

    @classmethod
    def about(cls, tally: Tally, witnesses: Sequence[Witness]) -> Self:
        own = tally.sound_totals
        places = []
        rows = []
        monthly = np.zeros(tally.monthly.shape)
        for witness in witnesses:
            first = max(tally.years[0], witness.years[0])
            shared = max(min(tally.years[-1], witness.years[-1]) + 1 - first, 0)
            ours, theirs = (
                slice(first - years[0], first - years[0] + shared) for years in (tally.years, witness.years)
            )
            row = np.full(len(own), np.nan)
            row[ours] = witness.totals[theirs]
            if np.count_nonzero(~np.isnan(row + own)) >= _FEWEST_YEARS_IN_COMMON and (row > 0).any():
                places.append(witness.place)
                rows.append(row)
                monthly[ours] += witness.monthly[theirs]
        others = np.reshape(rows, (len(rows), len(own)))
        return cls(int(tally.years[0]), places, ~np.isnan(others), monthly, year_factors(own, others))

    def places_in(self, years: slice) -> list[str]:
        present = np.asarray(self.seen[:, years].any(axis=1))
        return list(dict.fromkeys(place for place, is_there in zip(self.places, present, strict=True) if is_there))

    def silence(self, name: str, years: slice) -> list[Note]:
        """Say which years of a gap no witness has."""
        if not (unknown := spans_of(~self.factors.known[years], self.first_year + years.start)):
            return []
        text = f"{name}: no other parish has {spans_text(unknown)} sound, so it is filled there as in ordinary years."
        return [Note("no-witness", text)]

    def crisis_warnings(self, name: str, gap: Months, years: slice, *, followed: bool) -> list[Note]:
        """Warn if the witnesses had a crisis in a gap, whether or not its fill `followed` them."""
        factor = np.where(self.factors.known, self.factors.factor, np.nan)
        normal = normal_deaths(factor)
        crisis = is_crisis(factor, normal)[years]
        if not crisis.any():
            return []
        when = spans_text(spans_of(crisis, gap.first_year))
        if followed:
            text = (
                f"{name}: {when} is filled as a crisis, like the other places. A crisis strikes neighbours very "
                "unevenly, so the figure is rough. Quote it with its interval."
            )
            return [Note.warning("crisis-filled", text)]
        worst = (factor[years][crisis] / normal[years][crisis]).max()
        text = (
            f"{name}: the gap {gap} is filled with ordinary years, but other places ({listed(self.places_in(years))}) "
            f"had a crisis in {when}, with up to {worst:.1f} times their normal deaths. See --fill-from."
        )
        return [Note.warning("crisis-in-gap", text)]
