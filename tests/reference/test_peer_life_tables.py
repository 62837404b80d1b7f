"""Agreement with the R packages DemoTools, demogR, MortCast and LEdecomp, each under its own conventions."""

import json

import numpy as np
import pytest

from bagdad.engines.comparison import arriaga
from bagdad.engines.death_rates import life_table_from_rates, usual_years_lived
from bagdad.engines.graduation import fit_kannisto, kannisto, sprague
from bagdad.engines.life_table import RADIX, LifeTable


@pytest.fixture
def peer(reference):
    return lambda name: json.loads((reference / "peer-outputs" / f"ref_{name}.json").read_text(encoding="utf-8"))


@pytest.fixture(params=[0, 1])
def case(peer, request):
    return peer("lifetable")["cases"][request.param]


@pytest.mark.parametrize("convention", ["DemoTools_pas", "DemoTools_un"])
def test_demotools(case, convention):
    expected, age, mx = case["expected"][convention], np.array(case["age"]), np.array(case["nMx"])
    usual = usual_years_lived(age, mx, {"m": "male", "f": "female"}[case["sex"]])
    table, _ = life_table_from_rates(age, mx, usual if convention == "DemoTools_pas" else np.array(expected["nAx"]))
    for ours, theirs in (("ax", "nAx"), ("qx", "nqx"), ("lx", "lx"), ("Lx", "nLx")):
        assert getattr(table, ours)[:-1] == pytest.approx(expected[theirs][:-1], rel=1e-9)
    assert table.survival_ratios[2:-2] == pytest.approx(expected["Sx"][2:-2], rel=1e-9)
    assert table.ex[0] == pytest.approx(expected["ex"][0], abs=0.1)  # it closes the table by extrapolation


def test_demogr(case):
    expected, mx = case["expected"]["demogR_kf_rounded"], np.array(case["nMx"])
    table, _ = life_table_from_rates(
        np.array(case["age"]), mx, np.array([0.07 + 1.7 * mx[0], 1.5, *[2.5] * (len(mx) - 2)])
    )
    assert table.qx == pytest.approx(expected["nqx"], abs=5e-5)
    assert table.ex == pytest.approx(expected["ex"], abs=5e-3)


def test_the_command_gives_demotools_table(case, load, run):
    classes = [f"{first}-{after - 1}" for first, after in zip(case["age"], case["age"][1:], strict=False)]
    classes.append(f"{case['age'][-1]}+")
    sex = {"m": "male", "f": "female"}[case["sex"]]
    for event, counts in (("deaths", 1e5 * np.array(case["nMx"])), ("population", [1e5] * len(classes))):
        lines = (f"1900,{sex},{age},{count:.3f}" for age, count in zip(classes, counts, strict=True))
        load("year,sex,age,count", *lines, name=f"{event}.csv", event=event)
    table = run(f"analyse life-table p --method rates --sex {sex} --format csv").table
    assert table["lx"].tolist() == pytest.approx(case["expected"]["DemoTools_pas"]["lx"], rel=1e-9)


def test_arriaga(peer):
    expected = peer("arriaga")
    tables = (
        LifeTable(np.array(expected["age"]), *(RADIX * np.array(expected[name][column]) for column in ("lx", "Lx")))
        for name in ("table1", "table2")
    )
    assert arriaga(*tables) == pytest.approx(expected["expected_contribution"], abs=1e-9)


def test_kannisto(peer):
    expected = peer("kannisto")
    log_alpha, beta = fit_kannisto(*(np.array(expected["input"][name]) for name in ("age", "nMx")))
    mortcast, rates = expected["MortCast_ols_on_logit"], kannisto(np.array(expected["predict_age"]), log_alpha, beta)
    assert (np.exp(log_alpha), beta) == pytest.approx((mortcast["c"], mortcast["d"]), rel=1e-9)
    assert rates == pytest.approx(mortcast["nMx"], rel=1e-9)
    # DemoTools takes least squares of logarithms rather than of logits, and finds them only to about 0.001.
    assert rates == pytest.approx(expected["DemoTools_least_squares_on_log"]["nMx"], rel=1.1e-3)


def test_sprague(peer):
    expected = peer("sprague")
    closed = np.array(expected["input"]["count"][:-1], dtype=float)
    assert sprague(closed) == pytest.approx(expected["expected"]["count"][:-1], rel=1e-9)
