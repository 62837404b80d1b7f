"""The published figures in `fixtures/`, through the bank and the command line."""

import json

import numpy as np
import pandas as pd
import pytest

from bagdad.engines.comparison import standard_tables
from bagdad.engines.deaths_alone import NECROPOLIS_AGES, replacement_fertility
from bagdad.engines.life_table import LifeTable

CLASSES = ["0-4", "5-9", "10-14", "15-19", "20-29", "30-39", "40-49", "50-59", "60+"]
MEDIAN = [0.112, 0.085, 0.065, 0.067, 0.207, 0.266, 0.311, 0.387, 1]
YEARS_LIVED = np.append(np.diff(NECROPOLIS_AGES) / 2, 9)
QUARTILES = ("lower_quartile", "median", "upper_quartile")


def test_saint_martin_matches_barbiera_table_1(root, run):
    run("import", root / "fixtures" / "necropolis" / "saint-martin.csv")
    command = "analyse life-table saint-martin-de-fontenay"
    whole = run(f"{command} --method necropolis --start-age 0 --format csv").table
    assert whole["qx"].tolist() == pytest.approx([0.063, 0.107, 0.071, 0.085, 0.252, 0.457, 0.121, 0.372, 1], abs=5e-4)
    assert whole["deaths"].round().tolist() == [62, 99, 59, 65, 177, 297, 43, 115, 70]
    usual = json.loads(run(f"{command} --format json").out)
    assert (usual["summary"]["method"], usual["rows"][0]["age"], usual["rows"][0]["lx"]) == ("necropolis", 5, 100_000)
    assert usual["rows"][-1]["ex"] == 9
    assert not any("Warning" in line for line in usual["fallbacks"])


@pytest.fixture
def sites(root):
    qx = np.pad(pd.read_csv(root / "fixtures" / "necropolis" / "75-sites-q.csv").iloc[:, 3:], ((0, 0), (0, 1)))
    return LifeTable.from_probabilities(NECROPOLIS_AGES, qx, YEARS_LIVED)


def test_the_75_sites_match_barbiera_tables_2_and_4(sites):
    standards = standard_tables(sites, sites.Lx)
    assert standards["median"].qx == pytest.approx(MEDIAN, abs=5e-4)
    assert [standards[name].ex[1] for name in QUARTILES] == pytest.approx([39.2, 34.3, 29.4], abs=0.05)


@pytest.mark.parametrize(
    ("survivors", "tfr"),
    [
        ([100_000, 93_533, 89_608, 85_874, 72_516, 57_293, 41_478, 28_567], 6.0),
        ([100_000, 91_500, 85_553, 79_820, 63_298, 46_460, 32_011, 19_623], 6.9),
        ([100_000, 89_320, 81_708, 74_154, 52_677, 35_329, 22_435, 12_253], 8.2),
    ],
)
def test_the_quartiles_of_barbiera_table_4_give_the_fertility_of_table_5(survivors, tfr):
    qx = -np.diff(survivors, append=0) / survivors
    table = LifeTable.from_probabilities(NECROPOLIS_AGES[1:], qx, YEARS_LIVED[1:])
    assert replacement_fertility(table, 0.5) == pytest.approx(tfr, abs=0.05)


def test_the_75_sites_give_their_standard_through_the_bank(sites, load, run):
    lines = (
        f"Site {number},501-600,{age},{dying / 500:.4f}"
        for number, deaths in enumerate(sites.dx)
        for age, dying in zip(CLASSES, deaths, strict=True)
    )
    load("place,year,age,count", *lines, place=None)
    places = " ".join(f"site-{number}" for number in range(75))
    result = json.loads(run(f"analyse standard-table {places} --method necropolis --format json").out)
    assert [row["median"] for row in result["rows"]] == pytest.approx(MEDIAN[1:], abs=5e-4)
    assert [result["summary"][f"e5_{name}"] for name in QUARTILES] == pytest.approx([39.2, 34.3, 29.4], abs=0.05)


def rates(run, command, *columns):
    table = run(f"analyse crude-rates {command} --format csv").table
    return table[[f"{column}_per_1000" for column in columns]].round(1).to_numpy().tolist()


def test_adria_and_belluno_match_clerici_and_rossi(root, run):
    folder = root / "fixtures" / "crude-rates"
    run("import", *folder.glob("*-deaths.csv"), *folder.glob("*-population.csv"))
    run("import --label 1817", folder / "adria-1817.csv")
    assert "gap confirm" in run("analyse crude-rates adria", status=1).err
    run("gap confirm adria/deaths --all")
    assert rates(run, "adria --split-at 1,10", "m", "m_0_9", "m_0") == [[36.3, 23.1, 12.0], [46.9, 23.5, 5.0]]
    typhus = "adria --split-at 1,10 --deaths adria/deaths/1817 --population 8591"
    assert rates(run, typhus, "m", "m_0_9", "m_0") == [[124.0, 37.0, 22.7]]
    assert rates(run, "belluno --split-at 1,15", "m", "m_0", "m_1_14", "m_15_plus") == [[32.6, 15.2, 2.8, 14.7]]
    assert "1781-1790" in run("analyse crude-rates adria --period 5", status=1).err
