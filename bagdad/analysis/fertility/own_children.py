"""Fertility in the thirteen years before a census with households."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import pandas as pd

from bagdad.analysis.estimate import Estimate
from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.households import load_census, persons_of
from bagdad.analysis.loader.selection import Selection
from bagdad.analysis.plausibility import Figures, warn_if_implausible
from bagdad.coding.notes import Note
from bagdad.coding.periods import Months
from bagdad.engines import brass, coale_demeny
from bagdad.engines import own_children as engine
from bagdad.engines.age_classes import AGES
from bagdad.engines.arrays import FloatArray
from bagdad.engines.life_table import LifeTable
from bagdad.engines.mothers import Person, link_mothers
from bagdad.engines.own_children import MOTHERS_CLASSES, YEARS_BACK
from bagdad.errors import MethodError, UsageError, one_of
from bagdad.series.aged_rows import AgedRows, ByAge, ModelPattern
from bagdad.store.database import Database

FAMILIES = (*coale_demeny.FAMILIES, "brass")

_OTHER_E0 = (-10, -5, 0, 5, 10)
_PATTERN = ModelPattern(9)
_MOST_UNLINKED = 1 / 3
_WRONG_TFR = (
    "The likely cause is a census that missed children or women, or misstated their ages. "
    "Look at `bagdad analyse heaping`, and check the mortality given."
)


@dataclass(frozen=True)
class Mortality:
    """A family and one entry to it. With `sex` female, her table serves for the children too, as in De Santis."""

    family: str
    sex: str
    e0: float | None
    q0: float | None

    def __post_init__(self) -> None:
        object.__setattr__(self, "family", one_of(self.family, FAMILIES, "family"))
        object.__setattr__(self, "sex", one_of(self.sex, ("both", "female"), "sex"))
        if (self.e0 is None) == (self.q0 is None):
            raise UsageError("Give the mortality of the years before the census, by exactly one of --e0 and --q0.")
        if self.e0 is not None and not 0 < self.e0 < 100:
            raise UsageError(f"Give --e0 in years, such as 35, not {self.e0:g}.")
        if self.q0 is not None and not 0 < self.q0 < 1:
            raise UsageError(f"Give --q0 as a fraction, such as 0.2, not {self.q0:g}.")

    def tables(self) -> tuple[LifeTable, LifeTable]:
        """Return the children's table and the mothers'."""
        q0, e0 = self.q0 or 0.0, self.e0 or 0.0
        if self.family == "brass":
            standard = brass.general_standard()
            alpha = brass.fit_to_q0(standard, q0, 1) if q0 else brass.fit_to_e0(standard, e0, 1)
            return (brass.brass_table(standard, alpha, 1),) * 2
        find, value = (coale_demeny.level_for_q0, q0) if q0 else (coale_demeny.level_for_e0, e0)
        level = find(self.family, self.sex, value)
        child, mother = (
            coale_demeny.model_table(self.family, sex, level, single_ages=True) for sex in (self.sex, "female")
        )
        return child, mother

    def __str__(self) -> str:
        entry = f"q0 = {self.q0:g}" if self.q0 else f"e0 = {self.e0:g}"
        return f"{self.family.title()}, {entry}" + (" of females" if self.sex == "female" else "")


@dataclass(frozen=True)
class OwnChildren(Estimate):
    """`rates` are by year and mother's age. `sensitivity` has the mean of all the years under other mortality."""

    rates: pd.DataFrame
    sensitivity: pd.DataFrame


def factors(mortality: Mortality) -> Estimate:
    """Return De Santis's table, which needs no census."""
    table = pd.DataFrame({"years_back": YEARS_BACK, "k": engine.correction_factors(*mortality.tables())})
    for name, tables in _others(mortality).items():
        table[f"k_{name}"] = engine.correction_factors(*tables) if tables else np.nan
    weights = Note("fertility-pattern", "Fertility follows Brass's polynomial, with a mean age of 29.1.")
    title = f"Own-children correction factors: {mortality}"
    return Estimate("own-children-factors", title, table, (f"mortality: {mortality}",), (weights,), ())


def own_children(
    database: Database, name: str, mortality: Mortality, *, year: int | None, correct_ages: bool, unchecked: bool
) -> OwnChildren:
    tables = mortality.tables()
    account = Account()
    data, count = load_census(database, Selection(name, first=year, unchecked=unchecked, correct_ages=correct_ages))
    its_year = Months.of_years(count.year, count.year)
    persons, rows = persons_of(data, count, account)
    linked = _linked(persons, rows, data.series["population"].names)
    everyone, women = _by_age(rows, its_year)
    account.fallbacks += everyone.sharing_notes(AGES, "person", str(_PATTERN))
    children = everyone.pooled
    unlinked = np.maximum(children[YEARS_BACK] - linked.sum(axis=1), 0)
    share = float(unlinked.sum() / children[YEARS_BACK].sum())
    account.note(
        "unlinked",
        "Children under 13 who could not be linked to a mother are shared out like the others of their age: "
        f"{unlinked.sum():,.0f}, or {share:.1%}.",
    )
    if share > _MOST_UNLINKED:
        text = "with so many unlinked, the ages of mothers are doubtful. Check how relations are coded."
        account.warn("many-unlinked", text)
    if correct_ages:
        _, corrected = _by_age(data.people(count, account), its_year)
        linked = engine.with_mothers_moved(linked, women, corrected)
        women = corrected
        text = "The children's ages stay as stated, since their numbers are what shows fertility."
        account.note("children-as-stated", text)
    account.assume("constant-mortality", f"Mortality was constant over the thirteen years: {mortality}.")
    account.assume("counted-alike", "Children and women were counted equally well, and moved in and out together.")
    account.assume(
        "twelvemonths",
        "A row is a twelvemonth counted back from the census, and bears the year in which its middle falls.",
    )

    def under(tables: tuple[LifeTable, LifeTable]) -> engine.Fertility:
        return engine.own_children(linked, children, women, *tables)

    fertility = under(tables)
    years = np.floor(count.time - YEARS_BACK - 0.5 + 1e-6).astype(np.int64)
    table = pd.DataFrame(
        {"years_back": YEARS_BACK, "year": years, "children": children[YEARS_BACK], "unlinked": unlinked}
        | {"uncorrected": fertility.uncorrected.sum(axis=1), "k": fertility.k, "tfr": fertility.tfr}
        | {f"tfr_{other}": under(found).tfr if found else np.nan for other, found in _others(mortality).items()}
    )
    in_order = table.sort_values("year")
    periods = [Months.of_years(year, year) for year in in_order["year"]]
    warn_if_implausible(account, periods, Figures.of("tfr", in_order["tfr"], in_order["children"]), cause=_WRONG_TFR)
    mean = float(fertility.tfr.mean())
    sensitivity = pd.DataFrame(
        [(*entry, under(found).tfr.mean()) for entry, found in _grid(mortality).items()],
        columns=["family", "e0", "tfr"],
    )
    rates = {"years_back": YEARS_BACK, "year": years}
    return OwnChildren(
        "own-children",
        f"{data.place}, census of {count.year}: fertility by own children, {mortality}",
        table,
        *account.labels(),
        pd.DataFrame(
            {column: values.repeat(len(MOTHERS_CLASSES)) for column, values in rates.items()}
            | {"age": np.tile(MOTHERS_CLASSES, len(YEARS_BACK)), "rate": fertility.by_class.ravel()}
        ),
        sensitivity.assign(change_per_cent=100 * (sensitivity["tfr"] / mean - 1)),
        summary={"tfr": mean, "unlinked_per_cent": 100 * share},
    )


def _linked(persons: list[Person], aged: AgedRows, name: str) -> FloatArray:
    """Return the children who have a mother, by their age and hers."""
    links = link_mothers(persons)
    if not links or not (aged.sex[list(links.values())] > 0).any():
        raise MethodError(
            f"No child of {name} can be linked to a mother. It needs sex, age in single years, "
            "and either household and relation, or person and mother.",
            code="no-links",
        )
    linked = np.zeros((len(YEARS_BACK), len(AGES)))
    np.add.at(linked, (aged.first[list(links)], aged.first[list(links.values())]), 1)
    return linked


def _by_age(rows: AgedRows, year: Months) -> tuple[ByAge, FloatArray]:
    """Return everyone, and the women: at each age, those of unknown sex are women as often as the others are."""
    everyone, women, men = (
        ByAge.of(part, year, _PATTERN.people, of_deaths=False) if part.with_an_age.total else None
        for part in (rows, rows.take(rows.sex == 1), rows.take(rows.sex == 2))
    )
    assert everyone is not None
    assert women is not None
    sexed = women.pooled + (men.pooled if men else 0)
    return everyone, everyone.pooled * np.divide(women.pooled, sexed, out=np.full(len(AGES), 0.5), where=sexed > 0)


@lru_cache(maxsize=128)
def _tables_if_any(mortality: Mortality) -> tuple[LifeTable, LifeTable] | None:
    try:
        return mortality.tables()
    except MethodError:  # beyond that family's tables
        return None


def _e0_of(mortality: Mortality) -> float:
    return mortality.e0 or round(float(mortality.tables()[0].ex[0]), 1)


def _others(mortality: Mortality) -> dict[str, tuple[LifeTable, LifeTable] | None]:
    """The same family with five years less and more of life, and the other families at the same entry."""
    e0 = _e0_of(mortality)
    others = {name: replace(mortality, e0=e0 + by, q0=None) for name, by in (("minus_5", -5), ("plus_5", 5))}
    others |= {family: replace(mortality, family=family) for family in FAMILIES if family != mortality.family}
    return {name: _tables_if_any(other) for name, other in others.items()}


def _grid(mortality: Mortality) -> dict[tuple[str, float], tuple[LifeTable, LifeTable]]:
    entries = [(family, float(_e0_of(mortality) + by)) for family in FAMILIES for by in _OTHER_E0]
    found = {entry: _tables_if_any(Mortality(entry[0], mortality.sex, entry[1], None)) for entry in entries}
    return {entry: tables for entry, tables in found.items() if tables}
