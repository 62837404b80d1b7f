"""Heaping, crises, filling and the report, on other people's data."""

import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from bagdad import Bank
from bagdad.coding.periods import Months
from bagdad.engines import heaping
from bagdad.series.coverage import Coverage
from bagdad.series.filling import fill_gaps
from bagdad.series.gaps import Gap
from bagdad.series.held import HeldSeries
from bagdad.series.tally import Tally
from bagdad.store.series import one_series

pytestmark = pytest.mark.trial


@pytest.fixture(scope="module")
def midsomer(reference, new_location):
    bank = Bank(new_location())
    bank.import_files(sorted((reference / "midsomer-norton").glob("*.csv")))
    return bank


@pytest.fixture(scope="module")
def page(midsomer):
    return midsomer.report("Midsomer Norton")


def test_the_indices_match_demotools(reference):
    peer = json.loads((reference / "peer-outputs" / "ref_heaping.json").read_text())
    people, expected = (
        np.array(peer["input"]["P"], dtype=float),
        {one["call"]: one["expected"] for one in peer["cases"]},
    )
    assert heaping.whipple(people) == pytest.approx(100 * expected["check_heaping_whipple(P,A,25,60,c(0,5))"])
    assert heaping.whipple(people, 23, 67) == pytest.approx(100 * expected["check_heaping_whipple(P,A)"])
    for first, last in ((10, 89), (10, 69), (23, 82)):
        myers = expected[f"check_heaping_myers(P,A,{first},{last},details=TRUE)"]
        assert heaping.myers(people, first, last) == pytest.approx(myers["index"])
        assert heaping.blended_shares(people, first, last) == pytest.approx(myers["pct"])


def test_aarhus_is_measured_on_its_running_ages(reference, bank, load):
    ages = pd.read_csv(reference / "aarhus" / "census-1787.csv", usecols=["alder"])["alder"].value_counts()
    lines = [f"1787,{age},{people}" for age, people in ages.items() if age > 0]
    load("year,age,count", *lines, event="population", age_reckoning="running")
    result = bank.heaping("p/population", correct=True, unchecked=True)
    assert [round(result.summary[name], 2) for name in ("whipple", "digit_0")] == [122.09, 14.83]
    assert result.table["corrected"][28:38].sum() == pytest.approx(result.table["count"][28:38].sum())


def test_rossis_correction_recovers_swedens_cohorts(reference, bank, load):
    ages = pd.read_csv(reference / "sweden" / "ages-1851-heaped.csv")
    load(
        "year,age,count",
        *(f"1851,{one.age},{one.heaped}" for one in ages.itertuples()),
        place="Sweden",
        event="population",
    )
    bank.import_files(reference / "sweden" / "births.csv")
    corrected = bank.heaping("sweden/population", correct=True).table["corrected"]
    assert (corrected - ages["true"])[8:78].abs().sum() < 0.03 * ages["true"][8:78].sum()
    classes = (ages["age"] + 2) // 10
    assert corrected.groupby(classes).sum().tolist() == pytest.approx(ages["heaped"].groupby(classes).sum().tolist())


def test_swedens_1773_is_a_crisis_and_no_fault(reference, bank):
    bank.import_files(reference / "sweden" / "deaths.csv")
    table = bank.crises("sweden").table.set_index("year")
    assert table.loc[1773, "crisis"]
    assert table["excess"].idxmax() == 1773
    assert bank.findings().empty
    assert bank.gaps().empty


def test_annecys_quiet_years_are_no_gap_beside_its_baptisms(reference, bank, load):
    for name, event, flagged in (("sepultures", "burials", True), ("baptemes", "baptisms", False)):
        lines = (reference / "annecy" / f"{name}.csv").read_text(encoding="utf-8-sig").split()
        load(
            "year;count",
            *(line for line in lines if line[:2] == "16"),
            event=event,
            name=f"{name}.csv",
            periods="months",
        )
        assert ("1695-02" in bank.gaps("p/burials")["first"].tolist()) == flagged
    assert bank.findings(code="dip")["where"].tolist() == ["1695-1698"]


@pytest.mark.parametrize("event", ["baptisms", "burials", "marriages"])
def test_filling_beats_a_straight_line_and_its_intervals_hold(midsomer, event):
    """Every seventh sound stretch of each length from 1 to 10 years is blanked."""
    midsomer.check()
    with midsomer._database.read() as connection:
        series = HeldSeries.load(connection, one_series(connection, f"midsomer-norton/{event}"))
    tally, trials = Tally.of(series, series.coverage.months), []
    totals = dict(zip(tally.years.tolist(), tally.sound_totals, strict=True))
    for length in range(1, 11):
        for first in tally.years[length:-length:7].tolist():
            before, *inside, after = (totals[year] for year in range(first - 1, first + length + 1))
            if np.isnan([before, *inside, after]).any():
                continue
            blank, true = Months.of_years(first, first + length - 1), sum(inside)
            rows = series.rows.take(~series.rows.touching(blank))
            gaps = [*series.gaps, Gap(blank, "confirmed", 0)]
            filled = fill_gaps(HeldSeries(series.info, rows, Coverage.of_series(rows, series.info), gaps), variables=())
            estimate, (low, high) = filled.rows.value[filled.estimated].sum(), filled.margins(blank, np.ones(1))[:, 0]
            trials.append((abs(estimate - true), abs(length * (before + after) / 2 - true), low <= true <= high))
    error, error_of_a_line, covered = np.mean(trials, axis=0)
    print(f"{event}: {len(trials)} stretches, mean error {error:.1f} for {error_of_a_line:.1f}, {covered:.1%} covered")
    assert error < error_of_a_line
    assert 0.9 <= covered <= 0.98


def test_the_report_opens_with_the_verdict_and_needs_nothing_else(page):
    assert re.findall(r'<section id="(\w+)"', page) == [
        "verdict",
        "curves",
        "months",
        "seasons",
        "ages",
        "unknowns",
        "indicators",
        "history",
        "findings",
    ]
    assert "1701–1735, 1740–1772, 1784–1908" in page
    assert "bagdad gap confirm midsomer-norton/deaths --at 1773-06" in page
    assert "The baptisms fail too: a lost book?" in page
    assert all(target.startswith(("data:", "#")) for target in re.findall(r'(?:src|href)="([^"]*)', page))


def test_chromium_draws_every_chart_within_the_page(page, chromium):
    probe = """<script>onload = () => document.title = JSON.stringify([[...document.images].map(image =>
        image.naturalWidth > 0 && image.height > 100),
        document.documentElement.scrollWidth <= innerWidth])</script>"""
    Path("page.html").write_text(page.replace("default-src 'none'; ", "") + probe, encoding="utf-8")
    shown = chromium(Path("page.html").resolve().as_uri())
    assert json.loads(re.search("<title>(.*?)</title>", shown)[1]) == [[True] * 13, True]
