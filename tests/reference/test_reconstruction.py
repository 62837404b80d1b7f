"""Sweden 1751-1900 from the Human Mortality Database, Tuscany from Sonnino (1993), and the census of Aarhus, 1787."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from bagdad import Bank

FIVE_YEAR_CLASSES = np.arange(0, 91, 5)


@pytest.fixture(scope="module")
def sweden(reference, tmp_path_factory, new_location):
    """Only births, deaths and a total every ten years. The deaths are in five-year classes, and by single age."""
    folder = tmp_path_factory.mktemp("sweden")
    deaths = pd.read_csv(reference / "sweden" / "SWE.Deaths_1x1.txt", sep=r"\s+").query("Year <= 1900")
    deaths[["Year", "Age", "Total"]].to_csv(folder / "single.csv", index=False, header=["year", "age", "count"])
    bank = Bank(new_location())
    bank.import_files([reference / "sweden" / f"{name}.csv" for name in ("births", "deaths", "population")])
    bank.import_files(folder / "single.csv", place="Sweden", event="deaths", label="single")
    return bank


@pytest.mark.parametrize(
    ("classes", "deaths", "most"), [([0, 5, 50], "sweden/deaths", 0.45), ("single", "sweden/deaths/single", 0.25)]
)
def test_sweden_by_classes_of_deaths(sweden, reference, classes, deaths, most):
    result = sweden.inverse_projection("sweden", family="north", death_classes=classes, deaths=deaths)
    known = pd.read_csv(reference / "sweden" / "known-e0.csv")["e0_total"][:150]
    people = pd.read_csv(reference / "sweden" / "SWE.Population.txt", sep=r"\s+", skiprows=2)["Total"][: 150 * 111]
    found, true = (
        np.add.reduceat(by_age.to_numpy().reshape(150, -1), FIVE_YEAR_CLASSES, axis=1)
        for by_age in (result.population_by_age["population"], people)
    )
    structure = np.abs(found / found.sum(axis=1)[:, None] - true / true.sum(axis=1)[:, None]).sum(axis=1).mean() / 2
    e0 = (result.table["e0"] - known).abs().mean(skipna=False)
    tfr = (result.periods["tfr"] / pd.read_csv(reference / "sweden" / "known-tfr.csv")["tfr"] - 1).abs().mean()
    print(f"Sweden, classes {classes}: e0 missed by {e0:.3f}, the age structure by {structure:.2%}, TFR by {tfr:.1%}")
    assert e0 <= most
    assert structure <= 0.02
    assert tfr <= 0.03


def test_tuscany_misses_breschi_by_less_at_continuous_levels_than_at_sonninos_whole_ones(reference):
    tuscany = pd.read_csv(reference.parent / "figures" / "tuscany-1820-1899.csv")
    found = pd.concat(
        Bank()
        .stable(
            growth_rate=row.natural_increase / 1000,
            marriage_rate=row.marriage_rate / 1000,
            births_per_marriage=row.births_per_marriage,
        )
        .table
        for row in tuscany.itertuples()
    ).reset_index()
    ours, printed = ((e0 - tuscany["breschi_e0"]).abs().mean() for e0 in (found["e0"], tuscany["e0"]))
    print(f"Tuscany: e0 missed by {ours:.2f}, against {printed:.2f}")
    assert (ours, printed) == pytest.approx((0.6, 1.2), abs=0.05)
    assert (found["whole_level"] - tuscany["level"]).abs().max() <= 1


def test_aarhus_runs_from_the_imported_census(reference, root, run):
    mappings = (root / "docs" / "guides" / "mappings.md").read_text(encoding="utf-8")
    Path("aarhus.toml").write_text(
        re.search(r"### Aarhus.*?```toml\n(.*?)```", mappings, re.DOTALL)[1], encoding="utf-8"
    )
    run("import --mapping aarhus.toml", reference / "aarhus" / "census-1787.csv")
    table = run("analyse own-children aarhus/population --family north --e0 40 --format csv").table
    print(f"Aarhus: TFR from {table['tfr'].min():.2f} to {table['tfr'].max():.2f}, mean {table['tfr'].mean():.2f}")
    assert table["year"].tolist() == list(range(1787, 1774, -1))
    assert table["tfr"].mean() == pytest.approx(4.9, abs=0.05)
