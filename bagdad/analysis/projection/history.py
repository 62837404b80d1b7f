"""The best projection of a stretch of years: what it is given, and what it says of itself."""

from collections.abc import Sequence

import numpy as np

from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.selection import flagged_runs, flagged_years, years_of
from bagdad.analysis.loader.stretches import Stretch
from bagdad.analysis.projection.age_evidence import STARTS, censuses_by_january
from bagdad.coding.periods import Months
from bagdad.engines.calibration import CALIBRATED, ModelErrors
from bagdad.engines.completeness import FEWEST_YEARS, UNCHECKED_SPREAD, Belief, believe
from bagdad.engines.mortality_model import MortalityModel
from bagdad.engines.population_history import History
from bagdad.engines.unknowns import Unknowns
from bagdad.series.aged_rows import reliable_deaths_by_age

DRAWS = 200


def history_of(
    stretch: Stretch,
    models: Sequence[MortalityModel],
    account: Account,
    *,
    childbearing_age: float = 32.0,
    errors: ModelErrors = CALIBRATED,
) -> History:
    by_age = reliable_deaths_by_age(stretch.deaths, stretch.years)
    belief = believe(Unknowns(stretch.accounts), by_age, models, errors=errors)
    censuses = censuses_by_january(stretch.counts, stretch.years)
    history = History(belief, models, by_age, censuses, childbearing_age=childbearing_age)
    _note_ages(history, stretch.years, account)
    _note_completeness(history, stretch.years, account)
    _note_migration(belief, stretch, account)
    return history


def _note_ages(history: History, years: Months, account: Account) -> None:
    if history.evidence.deaths and history.aged.any():
        classes = ", ".join(map(str, history.evidence.deaths.first))
        account.assume(
            "ages-used",
            f"In {flagged_years(history.aged, years.first_year)} nearly all the dead have an age, so each class from "
            f"ages {classes} has its own level of mortality (Rosina).",
        )
    without = ~history.aged & (history.flows.deaths > 0)
    if without.any():
        account.assume(
            "model-ages",
            f"In {flagged_years(without, years.first_year)} too few of the dead have an age, so mortality by age "
            "follows the model tables (Lee).",
        )
    account.assume("start", f"The age structure of {years.first_year} is {STARTS[history.start.source]}.")
    if later := [january for january in history.evidence.censuses if january]:
        when = flagged_years(np.bincount(later) > 0, years.first_year)
        account.assume("censuses", f"On 1 January {when} the age structure is set to that of the count by age.")


def _note_completeness(history: History, years: Months, account: Account) -> None:
    belief = history.belief
    unknowns = belief.unknowns
    if not unknowns.open_to_doubt.any():
        return
    if not belief.checked.any():
        account.assume(
            "completeness",
            f"The registers of {years_of(years)} are taken as complete. To check that needs {FEWEST_YEARS} years of "
            f"deaths with ages. The intervals allow for up to {1 - np.exp(-2 * UNCHECKED_SPREAD):.0%} unregistered.",
        )
        return
    shares = unknowns.shares(belief.best)[0].min(axis=0)
    if (shares == 1).all():
        account.assume(
            "completeness",
            f"The ages of the dead show no clear under-registration in {years_of(years)}, so none is added.",
        )
        return
    with_ages = np.flatnonzero(belief.checked)
    inside = (np.arange(len(shares)) >= with_ages[0]) & (np.arange(len(shares)) <= with_ages[-1])
    text = "Too few of the dead of {} have an age, so those years are raised like the nearest with ages."
    account.note_years("completeness-carried", text, (shares < 1) & ~inside, years)
    caveat = " With only one count, people leaving would look the same." if len(unknowns.accounts.counts) < 2 else ""
    for run in flagged_runs((shares < 1) & inside, years.first_year):
        found = shares[run.first_year - years.first_year : run.last_year + 1 - years.first_year]
        ends = " to ".join(dict.fromkeys(f"{share:.0%}" for share in (found.max(), found.min())))
        account.warn(
            "under-registration",
            f"{years_of(run)} is under-registered: the ages of the dead imply that the registers hold {ends} of the "
            f"births and deaths of the people counted. The figures are raised for it.{caveat}",
        )
    corrected = (shares < 1) & belief.checked
    if corrected.any():
        migration = history.flows.net_migration[corrected].sum() / history.flows.population[:-1][corrected].sum()
        account.assume(
            "implied-migration",
            f"The correction leaves net migration of {1000 * migration:+.0f} per thousand a year. If the truth was "
            "lower, births were missed more than deaths, and e0 is too low. If higher, e0 is too high.",
        )
    account.assume(
        "completeness",
        "Births and deaths of all ages were missed alike, and migrants were mostly young adults. The data cannot check "
        "this. If you know better, state it with --completeness.",
    )


def _note_migration(belief: Belief, stretch: Stretch, account: Account) -> None:
    if len(stretch.counts) > 1:
        account.assume("migration", "Between two counts, net migration is what births and deaths leave unexplained.")
    outside = belief.unknowns.years_from_a_count > 1
    if not outside.any():
        return
    when = flagged_years(outside, stretch.years.first_year)
    if belief.checked[outside].any():
        text = (
            f"{when} has no count on one side, so its migration is fitted to the ages of the dead, where there are any."
        )
    else:
        text = f"{when} has no count on one side, so its migration is a guess near zero. The intervals allow for more."
    account.assume("migration-outside", text)
