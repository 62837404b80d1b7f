"""The figures by which a projection tests its own result."""

import numpy as np

from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.selection import periods_of, years_of
from bagdad.analysis.plausibility import TOO_FEW_EVENTS, warn_if_implausible
from bagdad.coding.periods import Months
from bagdad.engines.arrays import BoolArray, FloatArray, IntArray, ratio
from bagdad.engines.balance import Balanced
from bagdad.engines.completeness import nearly_all_aged
from bagdad.engines.inverse_projection import Projection
from bagdad.engines.plausibility import Figures, differs
from bagdad.engines.unknowns import DECADE
from bagdad.series.aged_rows import AgedRows

_INFANTS_MAY_DIFFER_BY = 1.5  # a judgement: a family of tables need not fit the place
_MOST_UNTOLD = 0.1
_CLOSED_CAUSE = (
    "The likely cause is migration that no count shows, under-registration, or a wrong count. "
    "`bagdad analyse reconstruct` says which years the data supports."
)


def figures_of(
    flows: Balanced, registered: FloatArray, edges: IntArray, *, e0: FloatArray, tfr: FloatArray
) -> list[Figures]:
    """Return what is held against the historical ranges, for the period between each two `edges`."""

    def total(values: FloatArray) -> FloatArray:
        return np.add.reduceat(values[: edges[-1]], edges[:-1])

    thousands = total((flows.population[:-1] + flows.population[1:]) / 2) / 1000
    births, deaths = map(total, registered)
    return [
        Figures.of("tfr", tfr, births),
        Figures.of("e0", e0, deaths),
        Figures.rate("birth_rate", births, thousands * ratio(births, total(flows.births), otherwise=1.0)),
        Figures.rate("death_rate", deaths, thousands * ratio(deaths, total(flows.deaths), otherwise=1.0)),
        Figures.of("growth", np.diff(flows.population[edges]) / thousands),
    ]


def infant_deaths(deaths: AgedRows, years: Months) -> FloatArray:
    """Return each year's deaths that were surely under 1."""
    return deaths.take((deaths.first == 0) & (deaths.last == 0)).by_year(years)


def tells_infants(deaths: AgedRows, years: Months) -> BoolArray:
    """Flag the years in which nearly all the dead are known to be infants, or known not to be."""
    told = deaths.take((deaths.first > 0) | (deaths.last == 0))
    return nearly_all_aged(told.by_year(years), deaths.by_year(years))


def warn_of_a_projection(
    projection: Projection,
    flows: Balanced,
    registered: FloatArray,
    deaths: AgedRows,
    years: Months,
    account: Account,
) -> None:
    """Warn of years outside the historical ranges, and of decades whose q0 the registers contradict."""
    each = np.arange(len(flows.births) + 1)
    figures = figures_of(flows, registered, each, e0=projection.e0, tfr=projection.tfr)
    warn_if_implausible(
        account, periods_of(years, 1), *figures, cause=_CLOSED_CAUSE if len(account.counts) < 2 else None
    )

    def by_decade(values: FloatArray) -> FloatArray:
        return np.add.reduceat(values, each[:-1:DECADE])

    share = ratio(registered[1], flows.deaths, otherwise=1.0)
    recorded = Figures.rate("q0", by_decade(infant_deaths(deaths, years) * share), by_decade(flows.births * share))
    projected = ratio(by_decade(np.nan_to_num(projection.q0) * flows.births), by_decade(flows.births))
    # Where ages are vague or few, the infants who have one are only a floor.
    complete = by_decade(flows.deaths * ~tells_infants(deaths, years)) <= _MOST_UNTOLD * by_decade(flows.deaths)
    wrong = differs(recorded, projected, factor=_INFANTS_MAY_DIFFER_BY) & (complete | (recorded.values > projected))
    if wrong.any():
        decades = periods_of(years, DECADE)
        worst = int(np.argmax(np.where(wrong, np.abs(recorded.values - projected), 0)))
        others = f" So it is in {wrong.sum() - 1} more of the decades." if wrong.sum() > 1 else ""
        account.warn(
            "implausible",
            f"infant mortality comes out at {projected[worst]:.3f} in {years_of(decades[worst])}, but the registers "
            f"have {recorded.values[worst]:.3f} infant deaths for each birth.{others} {TOO_FEW_EVENTS}",
        )
