"""Sweden's life tables from the files of the Human Mortality Database, against its own life expectancies."""

import pandas as pd
import pytest

pytestmark = pytest.mark.trial

# To keep the tests quick, each place has only some years of the files.
EXCERPTS = {
    "early": ("Deaths_1x1", 1751, 1901),
    "lexis": ("Deaths_lexis", 1871, 1901),
    "recent": ("Deaths_lexis", 1996, 1999),
    "censuses": ("Deaths_1x1", 1871, 1881),
}


@pytest.fixture(scope="module")
def life_table(reference, run, tmp_path_factory, new_location):
    folder, location = tmp_path_factory.mktemp("sweden"), new_location()
    for place, (deaths, first, last) in EXCERPTS.items():
        for event, name in (("births", "Births"), ("deaths", deaths), ("population", "Population")):
            years = range(first, last + 1, 5 if (place, event) == ("censuses", "population") else 1)
            lines = (reference / "sweden" / f"SWE.{name}.txt").read_text(encoding="utf-8").splitlines()
            kept = [line for line in lines if not (year := line.strip()[:4]).isdigit() or int(year) in years]
            (file := folder / f"{place}-{name}.txt").write_text("\n".join(kept), encoding="utf-8")
            run("--bank", location, "import", file, "--place", place, "--event", event)
    return lambda command: run(f"--bank '{location}' analyse life-table {command} --format csv")


@pytest.fixture(scope="module")
def known(reference):
    return pd.read_csv(reference / "sweden" / "known-e0.csv", index_col="year")


@pytest.mark.parametrize("sex", ["female", "male"])
@pytest.mark.parametrize(
    ("method", "place", "year", "within"),
    [
        ("istat-regional", "lexis", 1880, 0.2),
        ("istat-regional", "lexis", 1900, 0.2),
        ("istat-regional", "recent", 1998, 0.2),
        ("istat-regional", "early", 1880, 0.2),
        ("istat-provincial", "recent", 1998, 0.3),
    ],
)
def test_istats_tables(life_table, known, method, place, year, sex, within):
    table = life_table(f"{place} --method {method} --from {year} --to {year} --sex {sex}").table
    miss = table["ex"][0] - known.loc[year, f"e0_{sex}"]
    print(f"Sweden {year}, {sex}, {method} from {place}: e0 missed by {miss:+.2f} years")
    assert abs(miss) <= within


@pytest.mark.parametrize(("sex", "expected"), [("male", [0.14222, 0.00834]), ("female", [0.12053, 0.00713])])
def test_beckers_table(life_table, sex, expected):
    command = f"--method becker --from 1871 --to 1880 --sex {sex}"
    table = life_table(f"lexis {command}").table
    assert table["qx"][[0, 32]].tolist() == pytest.approx(expected, abs=5e-6)
    rebuilt = life_table(f"censuses {command}")
    assert "rebuilt cohort by cohort" in rebuilt.err
    miss = rebuilt.table["ex"][0] - table["ex"][0]
    print(f"Sweden 1871-80, {sex}: from three censuses and no years of birth, Becker's e0 moves by {miss:+.2f} years")
    assert abs(miss) <= 0.2


def test_rates_year_by_year(life_table, known):
    table = life_table("early --method rates --from 1751 --to 1900 --period 1").table
    misses = (table.query("age == 0").set_index("year")["ex"] - known["e0_total"].loc[1751:1900]).abs()
    print(f"Sweden 1751-1900, rates: e0 missed by {misses.mean():.2f} years on average, {misses.max():.2f} at worst")
    assert misses.mean(skipna=False) <= 0.3


@pytest.mark.parametrize(
    ("growth", "e0"),
    [("--growth-rate 0", 33.7), ("--growth-rate 0.00664", 39.8), ("--growth-rate 0.00962", 42.6), ("", 39.8)],
)
def test_deaths_alone(life_table, growth, e0):
    table = life_table(f"early --method deaths --from 1818 --to 1847 {growth}").table
    assert table["ex"][0] == pytest.approx(e0, abs=0.05)


def test_the_method_chosen_is_the_most_exacting_that_the_data_allows(life_table):
    assert "The method is becker, because" in life_table("lexis --from 1871 --to 1880").err
    assert "The method is istat-regional, because" in life_table("recent --from 1998 --to 1998").err
    assert "The method is rates, because" in life_table("censuses").err
