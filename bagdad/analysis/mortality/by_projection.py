"""The life table by `projection`: the population by age is rebuilt from births, deaths and totals."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.place import PlaceData
from bagdad.analysis.loader.raised_events import at_the_ends_of_the_range
from bagdad.analysis.loader.selection import years_of
from bagdad.analysis.loader.stretches import FEWEST_YEARS, Stretch, stretch_of, unbroken_runs
from bagdad.analysis.mortality.aged_years import from_first_to_last_age
from bagdad.analysis.mortality.parish_methods import usual_classes
from bagdad.analysis.mortality.preparation import LifeTableOptions, PreparedTable, deaths_by_age, note_the_sharing
from bagdad.analysis.projection.history import DRAWS, history_of
from bagdad.analysis.projection.verdicts import Verdict, judge
from bagdad.coding.periods import Months
from bagdad.engines.arrays import FloatArray, IntArray
from bagdad.engines.coale_demeny import FAMILIES
from bagdad.engines.life_table import Built, LifeTable
from bagdad.engines.mortality_model import coale_demeny_model
from bagdad.engines.population_history import Period
from bagdad.engines.resampling import interval
from bagdad.errors import MethodError


@dataclass(frozen=True)
class _Projected:
    period: Period
    verdict: Verdict
    account: Account


class Projections:
    """Prepares the table of any of the periods. Each unbroken run of years is projected once, for all that it holds."""

    def __init__(self, periods: Sequence[Months]) -> None:
        self._periods = periods
        self._done: dict[Months, _Projected] = {}

    def __call__(self, sources: PlaceData, years: Months, options: LifeTableOptions, account: Account) -> PreparedTable:
        deaths, pattern = deaths_by_age(sources, years, account)
        if years not in self._done:
            self._project(sources, years, options)
        found = self._done[years]
        if found.verdict.word == "unsupported":
            raise MethodError(
                f"The projection gives no table for {years_of(years)}: {found.verdict.reason}.",
                advice="Check the counts, take other years, or use --method deaths.",
                code="unsupported",
            )
        tables = found.period.tables
        table = LifeTable(tables.age, tables.lx[0], tables.Lx[0])
        age = options.classes(usual_classes([deaths]), oldest=int(table.age[-1]))
        note_the_sharing(deaths, age, str(pattern), account)
        for part in ("series", "counts", "assumptions", "fallbacks"):
            getattr(account, part).extend(getattr(found.account, part))
        account.assume("model", "Within each class of age, mortality has the shape of the Coale-Demeny West tables.")
        if found.verdict.word == "doubtful":
            account.warn("doubtful", f"the table is doubtful: {found.verdict.reason}.")
        has_intervals = options.draws or at_the_ends_of_the_range(sources, years)
        return PreparedTable(
            lambda _: Built(table),
            counts=deaths.pooled,
            age=age,
            years=years,
            deaths=deaths.pooled,
            share_with_an_age=deaths.share_with_an_age,
            intervals=_intervals(found.period, age, options, account) if has_intervals else {},
        )

    def _project(self, sources: PlaceData, years: Months, options: LifeTableOptions) -> None:
        account = Account()
        stretch = stretch_for(sources, years, account)
        within = [one for one in self._periods if stretch.years.joined(one) == stretch.years]
        wanted = [from_first_to_last_age(sources, one, Account()) for one in within]
        bounds = sorted({year for one in wanted for year in (one.first_year, one.last_year + 1)})
        edges = [year - stretch.years.first_year for year in bounds]
        history = history_of(stretch, [coale_demeny_model(family) for family in FAMILIES], account)
        # The verdict needs draws, even where no interval is asked for.
        periods = list(history.periods(edges, options.draws or DRAWS, np.random.default_rng(options.seed)))
        verdicts = judge(stretch, history, edges, periods)
        for (first, end), period, verdict in zip(pairwise(bounds), periods, verdicts, strict=True):
            self._done[Months.of_years(first, end - 1)] = _Projected(period, verdict, account)


def stretch_for(sources: PlaceData, years: Months, account: Account) -> Stretch:
    """Return the unbroken run that holds the years, or say why they cannot be projected."""
    selection = sources.selection
    if selection.sex != "both" or selection.stillbirths or selection.correct_ages:
        raise MethodError(
            "A projection is of both sexes together, without stillbirths, and with ages as they were recorded.",
            advice="Leave out --sex, --stillbirths and --correct-ages, or use --method deaths.",
            code="not-projected",
        )
    sources.require("births", "population")
    runs = [run for run in unbroken_runs(sources, years, account) if run.joined(years) == run]
    stretch = stretch_of(sources, runs[0], years, account) if runs else None
    if stretch is None:
        raise MethodError(
            f"A projection needs {FEWEST_YEARS} or more unbroken years of births and deaths, which take in "
            f"{years_of(years)} and reach a population count.",
            advice="Choose other years, or estimate confirmed gaps with --fill.",
            code="broken-years",
        )
    return stretch


def _intervals(period: Period, age: IntArray, options: LifeTableOptions, account: Account) -> dict[str, FloatArray]:
    tables = period.tables.regrouped(age)
    # The model's own error is known for e0. At other ages it is taken to be the same share of life expectancy.
    models_error = (period.e0 / period.tables.ex[:, 0])[:, None]
    columns = {}
    for name, values in (("qx", tables.qx), ("lx", tables.lx), ("ex", tables.ex * models_error)):
        low, high = interval(values[1:])
        columns[f"{name}_low"] = np.minimum(low, values[0])
        columns[f"{name}_high"] = np.maximum(high, values[0])
    account.assume(
        "resampling",
        f"The 95% intervals come from {options.draws or DRAWS:,} draws, with seed {options.seed}. They include chance "
        "in the registered events, fills, completeness, migration and the first age structure; and for life expectancy "
        "the model's own error. They leave out wrong counts or ages, and births and deaths missed unequally.",
    )
    return columns
