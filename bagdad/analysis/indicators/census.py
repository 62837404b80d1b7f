"""The indicators of one census: marriage, households, and Coale's indices. They are dated to its year."""

from collections.abc import Iterator

import numpy as np

from bagdad.analysis.indicators.flows import Flows
from bagdad.analysis.indicators.measure import Measure, scaled, share_of
from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.acts import Acts
from bagdad.coding.periods import Months
from bagdad.engines import intervals, nuptiality
from bagdad.engines.arrays import BoolArray, FloatArray

_SEXES = {"men": "male", "women": "female"}
_YEARS_OF_BIRTHS_ON_EACH_SIDE = 2
_FEWEST_PLACED = 0.8  # the share of a census that must have a sex and a class of age, for its women to be counted


class _Census:
    """`single`, `married` and the others count the people of one sex by `FIVE_YEAR_CLASSES`."""

    def __init__(self, people: Acts) -> None:
        self.people = people
        self.sex = people.codes("sex")
        self.status = people.codes("marital_status")
        fewest, most = people.years_of_age()
        starts = nuptiality.FIVE_YEAR_CLASSES
        self.in_class = (fewest[:, None] >= starts) & (most[:, None] < starts + 5)
        self.placed = self.in_class.any(axis=1) | (most < starts[0]) | (fewest >= starts[-1] + 5)

    def by_age(self, sex: str, chosen: BoolArray | bool = True) -> FloatArray:
        return np.asarray((self.people.weight * ((self.sex == sex) & chosen)) @ self.in_class)


def from_censuses(flows: Flows) -> Iterator[Measure]:
    for count in flows.data.counts:
        year = Months.of_years(count.year, count.year)
        if count.span or not year.overlaps(flows.years):
            continue
        census = _Census(Acts.of_census(flows.data, count, flows.account))
        yield from _marriage(census, year)
        yield from _households(census.people, year)
        yield from _coale(census, year, flows)


def _marriage(census: _Census, year: Months) -> Iterator[Measure]:
    for name, sex in _SEXES.items():
        known = census.by_age(sex, census.status != "")
        single = census.by_age(sex, census.status == "single")
        unstated = census.by_age(sex, census.status == "")
        if not (known[-2:].all() and single.any()):
            continue
        never = nuptiality.never_married(single, known)
        yield Measure(f"never_married_{name}", year, never, known[-2:].sum(), unstated[-2:].sum())
        if known.all() and never[0] < 1:
            yield Measure(
                f"smam_{name}", year, nuptiality.singulate_mean_age(single, known), known.sum(), unstated.sum()
            )


def _households(people: Acts, year: Months) -> Iterator[Measure]:
    household = people.texts("household")
    housed = household != ""
    if people.count(housed):
        sizes = np.bincount(np.unique(household[housed], return_inverse=True)[1], people.weight[housed])
        size = intervals.mean(sizes.astype(np.float64), np.ones(len(sizes)))
        yield Measure("household_size", year, size, people.count(housed), people.count(~housed))
    yield from share_of("servant_share", year, people, "relation", "servant")


def _coale(census: _Census, year: Months, flows: Flows) -> Iterator[Measure]:
    placed = census.people.count(census.placed & (census.sex != "")) / census.people.count()
    counted = census.by_age("female")[:-1]
    if placed < _FEWEST_PLACED or not counted.any():
        return
    women = counted / placed
    known = census.by_age("female", census.status != "")[:-1]
    wives = census.by_age("female", census.status == "married")[:-1]
    has_status = known.all() and wives.any() and census.by_age("female", census.status == "single").any()
    if has_status:
        index = nuptiality.index_of_marriage(wives / known, women, known)
        yield Measure("im", year, index, known.sum(), counted.sum() - known.sum())

    births, years = _births_around(year, flows)
    if births is None:
        return
    expected = years * nuptiality.hutterite_births(women)
    yield Measure("if", year, scaled(intervals.poisson(births.count()), 1 / expected), births.count())
    if has_status:
        legitimacy = births.codes("legitimacy")
        of_wives = births.count((legitimacy == "legitimate") | (legitimacy == ""))
        if births.count(legitimacy == ""):
            flows.account.assume("legitimate", "For ig, a birth is legitimate unless its act says otherwise.")
        expected = years * nuptiality.hutterite_births(women * wives / known)
        yield Measure("ig", year, scaled(intervals.poisson(of_wives), 1 / expected), of_wives)


def _births_around(year: Months, flows: Flows) -> tuple[Acts | None, int]:
    """Return the live births of the whole years near a census, and the number of those years."""
    register = flows.data.series["births"].without_fills()
    if not register:
        return None, 0
    reach = _YEARS_OF_BIRTHS_ON_EACH_SIDE
    near = flows.flagged(Months.of_years(year.first_year - reach, year.first_year + reach))
    used = near & register.years_with_a_figure(flows.years)
    if not used.any():
        return None, 0
    births = Acts.of(register, flows.years, Account()).in_years(used, flows.years.first_year)
    return births.take(~births.stillborn), int(used.sum())
