"""Sweden 1751-1900, from the Human Mortality Database, with fertility from Hofsten and Lundström (1976)."""

import pandas as pd
import pytest


@pytest.fixture(scope="module")
def sweden(reference, run, new_location):
    path = new_location()
    run(
        "--bank", path, "import", *(reference / "sweden" / f"{name}.csv" for name in ("births", "deaths", "population"))
    )
    return lambda command: run(f"--bank '{path}' {command} --format csv").table


@pytest.fixture(scope="module")
def projection(sweden):
    return sweden("analyse inverse-projection sweden --from 1751 --to 1900 --family north").set_index("year")


def test_there_is_nothing_to_settle(sweden):
    assert sweden("check")["status"].tolist() == ["validated"] * 3
    assert sweden("findings")[["series", "code", "where"]].to_numpy().tolist() == [["sweden/births", "dip", 1773]]
    assert sweden("gap list").empty


def test_life_expectancy_is_within_three_quarters_of_a_year(projection, reference):
    known = pd.read_csv(reference / "sweden" / "known-e0.csv", index_col="year")["e0_total"].loc[1751:1900]
    miss = (projection["e0"] - known).abs().mean(skipna=False)
    print(f"Sweden: e0 missed by {miss:.2f} years on average")
    assert miss <= 0.75


def test_five_year_fertility_is_within_three_per_cent(projection, reference):
    known = pd.read_csv(reference / "sweden" / "known-tfr.csv")["tfr"].to_numpy()
    misses = abs(projection["tfr"].to_numpy().reshape(30, 5).mean(axis=1) / known - 1)
    print(f"Sweden: five-year TFR missed by {misses.mean():.1%} on average, and by {misses.max():.1%} at worst")
    assert misses.mean() <= 0.03


def test_the_population_balances_and_meets_every_count(projection, reference):
    change = projection["births"] - projection["deaths"] + projection["net_migration"]
    assert projection["population"].diff().to_numpy()[1:] == pytest.approx(change.to_numpy()[:-1], abs=1e-4)
    counts = pd.read_csv(reference / "sweden" / "population.csv", index_col="year")["count"]
    assert projection["population"][counts.index].tolist() == pytest.approx(counts.tolist(), abs=1e-4)
