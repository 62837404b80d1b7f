"""What a place's sources say about ages, in the form that inverse projection takes."""

from collections.abc import Sequence

import numpy as np

from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.register import Register
from bagdad.coding.periods import UNKNOWN, Months
from bagdad.coding.phrases import counted
from bagdad.engines.age_classes import grouped
from bagdad.engines.arrays import IntArray
from bagdad.engines.coale_demeny import SINGLE_AGES
from bagdad.engines.inverse_projection import AgeClassCount, DeathsByAge
from bagdad.errors import MethodError, UsageError
from bagdad.series.aged_rows import ByAge, ModelPattern, finest_classes
from bagdad.series.population import PopulationCount

STARTS = {
    "census": "that of the first year's count by age",
    "later census": "a stable one, corrected so that its cohorts come to their sizes in the first count by age",
    "deaths": "a stable one, corrected by the later deaths of its cohorts",
    "stable": "the stable one that fits the first years' birth and death rates",
}

_SINGLE_YEARS = np.arange(81)  # finer classes beyond 80 gained nothing on simulated populations


def class_edges(classes: Sequence[int] | str | None) -> IntArray:
    """Return the first age of each class of deaths."""
    if classes is None or isinstance(classes, str):
        if classes not in (None, "single"):
            raise UsageError(f'--death-classes cannot be "{classes}". Write it as in 0,5,50, or as single.')
        return _SINGLE_YEARS if classes else _SINGLE_YEARS[:1]
    edges = np.array(classes)
    if not len(edges) or edges.dtype.kind != "i" or edges[0] != 0 or (np.diff(edges) <= 0).any():
        raise UsageError("Give --death-classes the first age of each class, rising from 0, as in 0,5,50.")
    return np.unique(np.minimum(edges, SINGLE_AGES[-1])).astype(np.int64)


def deaths_in_classes(
    deaths: Register, years: Months, edges: IntArray, account: Account
) -> tuple[DeathsByAge, DeathsByAge]:
    """Return the deaths in the classes that start at `edges`, and in the finest that the sources give."""
    rows = deaths.live(years, Account())  # the totals have already had their notes
    if not (stated := rows.with_an_age).total:
        raise MethodError(
            f"{deaths.names} gives no age at death in these years. Add the variable age, or leave out --death-classes.",
            code="no-ages",
        )
    pattern = ModelPattern.fitting(stated)
    by_age = ByAge.of(stated, years, pattern.deaths)
    if not by_age.pooled[min(edges[-1], 15) :].any():
        raise MethodError(
            f"In {deaths.names} only children have an age, so unknown ages cannot be shared out like theirs. "
            'Give the others an age such as "adult", or leave out --death-classes.',
            code="only-children-aged",
        )
    account.fallbacks += by_age.sharing_notes(edges, "death", str(pattern))
    if unknown := rows.take(rows.first == UNKNOWN).total:
        share = f"{counted(unknown, 'death')}, or {unknown / rows.total:.1%}"
        account.note("unknown-ages", f"Unknown ages are shared out like the known ages of their year: {share}.")
    return DeathsByAge(edges, grouped(by_age.total, edges)), finest_classes(by_age)


def censuses_by_january(counts: Sequence[PopulationCount], years: Months) -> dict[int, Sequence[AgeClassCount]]:
    """Return the counts by age under the nearest 1 January, the first being 0. Any in the first year stands for it."""
    found: dict[int, Sequence[AgeClassCount]] = {}
    for count in counts:
        time = count.time - years.first_year
        january = 0 if time < 1 and 0 not in found else int(time + 0.5)
        within = time >= -0.5 and january <= years.last_year - years.first_year + 1
        if within and count.is_by_age and (not count.span or january == 0):
            found.setdefault(january, count.by_age)
    return found
