import numpy as np
import pytest

from bagdad.engines.coale_demeny import model_table


@pytest.fixture
def counts(load):
    """Import counts given as {year: {age: count}}."""

    def counts(event, by_year, place="P", **options):
        lines = (f"{year},{age},{count}" for year, by_age in by_year.items() for age, count in by_age.items())
        name = f"{place}-{event}-{options.get('label')}.csv"
        load("year,age,count", *lines, name=name, place=place, event=event, **options)

    return counts


@pytest.fixture
def stationary(counts, load):
    """A simulated population with 10,000 births a year and the mortality of West level 9, whose table is returned."""

    def stationary(years, censuses, *, single_ages=True, place="P", level=9, heaps=0.0):
        table = model_table("west", "both", level, single_ages=single_ages)
        ages = [f"{first}-{after - 1}" for first, after in zip(table.age, table.age[1:], strict=False)] + ["100+"]
        moved = heaps * np.select([table.age % 10 == 0, np.isin(table.age % 10, (1, 9))], [1, -0.5])
        heaped = 1 + moved * ((table.age > 25) & (table.age < 75))
        deaths, people = (dict(zip(ages, (heaped * one / 10).round(6), strict=True)) for one in (table.dx, table.Lx))
        counts("deaths", dict.fromkeys(years, deaths), place)
        if censuses:
            counts("population", dict.fromkeys(censuses, people), place)
        load("year,count", *(f"{year},10000" for year in years), name=f"{place}-b.csv", place=place, event="births")
        return table

    return stationary
