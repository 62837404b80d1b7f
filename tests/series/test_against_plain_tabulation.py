"""The table that is made on arrays equals the one that pandas makes, on simulated series with every kind of hole."""

import itertools
import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from bagdad.coding.periods import Months
from bagdad.series.filling import fill_gaps
from bagdad.series.held import HeldSeries
from bagdad.series.tabulation import tabulate
from bagdad.store.database import Database
from bagdad.store.series import one_series

plain_tabulate = runpy.run_path(str(Path(__file__).with_name("plain_tabulation.py")))["tabulate"]

YEARS = range(1700, 1712)


def acts(random, load):
    """Two files with months between them that nobody searched, and acts that lack a month, a sex or an age."""
    for name, years in (("early.csv", YEARS[:7]), ("late.csv", YEARS[8:])):
        lines = []
        for year in np.repeat(years, 30):
            date = f"{year}-{random.integers(2, 12):02}-09" if random.random() < 0.95 else str(year)
            sex = random.choice(["M", "F", ""])
            age = random.choice(["0", "3", "70", "adult", "stillborn", ""])
            lines.append(f"{date},{sex},{age},{random.choice(['1650', '1690', ''])}")
        load("date,sex,age,birth_date", *lines, name=name)
    return [["month"], ["age", "sex"], ["month", "birth_year", "sex", "age"]]


def monthly_counts(random, load):
    """Fractions by sex, with absent and blank cells, unknown months, and a year that has only totals."""
    lines = []
    for year, month in itertools.product(YEARS, [*range(1, 13), "unknown"]):
        for sex in ["unknown"] if year == 1709 else ["male", "female"]:
            if random.random() < (0.2 if month == "unknown" else 0.97):
                count = random.poisson(40) / 10 if random.random() < 0.98 else ""
                lines.append(f"{year},{month},{sex},{count}")
    load("year,month,sex,count", *lines)
    return [[], ["month"], ["sex", "month"]]


def yearly_counts(random, load):
    """By age, with a year absent and a span."""
    periods = [*map(str, YEARS[:8]), "1709-1711"]
    load("year,age,count", *(f"{year},{age},{random.poisson(20)}" for year in periods for age in ("0", "1-4", "5+")))
    return [["month"], ["age"]]


def daily_counts(random, load):
    """It starts and ends within a month."""
    days = pd.date_range("1700-01-20", "1711-11-10")
    load("year,month,day,count", *(f"{day.year},{day.month},{day.day},{random.poisson(1)}" for day in days))
    return [[], ["month"]]


def censuses(random, load):
    lines = [f"{year},{sex},{random.poisson(500)}" for year in (1700, 1705) for sex in "MF"]
    load("year,sex,count", *lines, "1708,M,400", "1708,F,", "1710,M,", event="population")
    return [[], ["sex", "month"]]


@pytest.mark.parametrize("simulate", [acts, monthly_counts, yearly_counts, daily_counts, censuses])
def test_the_tables_are_the_same_to_the_last_bit(bank, load, location, simulate):
    groupings = simulate(np.random.default_rng(0), load)
    name = bank.check().series["series"].item()
    has_gaps = simulate is not censuses
    if has_gaps:
        bank.declare_gap(name, "1703-01", "1703-12")
    if simulate in (acts, monthly_counts):
        bank.declare_gap(name, "1705-03", "1705-06")
    bank.check()
    with Database(location).read() as connection:
        held = HeldSeries.load(connection, one_series(connection, name))

    statuses = set()
    for by in groupings:
        cases = [(held, Months.of_years(1698, 1713), None), (held, Months.of_years(1701, 1704), [0, 1, 20])]
        if has_gaps:
            filled = fill_gaps(held, "anyway", variables={*by, "birth_date"}, by_month="month" in by)
            cases.append((filled, Months.of_years(1700, 1711), None))
        for series, years, classes in cases:
            table = tabulate(series, years, by, classes)
            pd.testing.assert_frame_equal(table, plain_tabulate(series, years, by, classes), check_exact=True)
            statuses |= set(table["status"])
    assert statuses >= {"observed", "missing", "filled" if has_gaps else "partial"}
