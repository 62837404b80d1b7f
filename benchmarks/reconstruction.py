"""How near `reconstruct` comes to the known life expectancy of six countries, and what it costs.

It needs the reference data. The model's errors are calibrated on the same countries, so each country is scored with
the errors of the other five. A thinned country is simulated: its events are drawn at random from the real ones.
"""

import os
import sys
import tempfile
import time
import timeit
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import scipy

from bagdad import Bank
from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.place import load_place
from bagdad.analysis.loader.selection import Selection
from bagdad.analysis.loader.stretches import stretch_of
from bagdad.analysis.projection.reconstruct import HistoryOptions, reconstruct
from bagdad.engines.calibration import CALIBRATED, ModelErrors
from bagdad.engines.coale_demeny import FAMILIES
from bagdad.engines.completeness import MeanAges, checkable_years
from bagdad.engines.mortality_model import coale_demeny_model
from bagdad.engines.simulated_history import simulate_history
from bagdad.engines.unknowns import Unknowns
from bagdad.series.aged_rows import reliable_deaths_by_age
from bagdad.store.database import Database

EVENTS = ("births", "deaths", "population")
PARISH = 1_500
SPEED_TARGET = 3


@dataclass(frozen=True)
class Case:
    """The shares registered run evenly from the first year to the last."""

    people: int | None = PARISH
    births: tuple[float, float] = (1, 1)
    deaths: tuple[float, float] = (1, 1)
    infants: float = 1
    every_count: bool = True
    ages: bool = True
    period: int = 10


CASES = {
    "whole, yearly": Case(people=None, period=1),
    "whole, yearly, no ages": Case(people=None, period=1, ages=False),
    "whole, last count": Case(people=None, every_count=False),
    "whole, last count, no ages": Case(people=None, every_count=False, ages=False),
    "thinned": Case(),
    "thinned, last count": Case(every_count=False),
    "80%": Case(births=(0.8, 0.8), deaths=(0.8, 0.8)),
    "60%": Case(births=(0.6, 0.6), deaths=(0.6, 0.6)),
    "95% to 60%": Case(births=(0.95, 0.6), deaths=(0.95, 0.6)),
    "80% of births": Case(births=(0.8, 0.8)),
    "80% of deaths": Case(deaths=(0.8, 0.8)),
    "half of the infant deaths": Case(infants=0.5),
}


class Countries:
    def __init__(self, reference: Path) -> None:
        self.tables = {
            event: pd.concat(
                pd.read_csv(reference / folder / f"{event}.csv", dtype={"age": str})
                for folder in ("countries", "sweden")
            )
            for event in EVENTS
        }
        sweden = pd.read_csv(reference / "sweden" / "known-e0.csv").rename(columns={"e0_total": "e0"})
        known = pd.concat([pd.read_csv(reference / "countries" / "known.csv"), sweden.assign(place="Sweden")])
        self.e0 = {str(place): table.set_index("year")["e0"] for place, table in known.groupby("place")}

    def bank(self, case: Case, folder: Path, seed: int = 0) -> str:
        """Return the location of a new bank with every country as the case has it."""
        random = np.random.default_rng(seed)
        folder.mkdir()
        sizes = self.tables["population"].groupby("place")["count"].mean()
        for event, table in self.tables.items():
            count = table["count"] * (case.people / table["place"].map(sizes) if case.people else 1)
            if event != "population":
                count *= registered(table, getattr(case, event))
                count *= np.where(table.get("age") == "0", case.infants, 1)
                count = pd.Series(random.poisson(count), count.index) if case.people else count
            table = table.assign(count=count)
            if event == "population" and not case.every_count:
                table = table.groupby("place").tail(1)
            if event == "deaths" and not case.ages:
                table = table.groupby(["place", "event", "year"], as_index=False)[["count"]].sum()
            table.to_csv(folder / f"{event}.csv", index=False, float_format="%.2f")
        Bank(folder / "bank.db").import_files([folder / f"{event}.csv" for event in EVENTS])
        return str(folder / "bank.db")

    def rows(self, location: str, case: Case, errors: Mapping[str, ModelErrors] | None = None) -> pd.DataFrame:
        """Return every country's history, with the truth beside it."""
        tables = []
        for place, e0 in self.e0.items():
            options = HistoryOptions(period=case.period, errors=errors[place] if errors else CALIBRATED)
            table = reconstruct(Database(location), Selection(place, unchecked=True), options).table
            truth = [e0.loc[first:last].mean() for first, last in zip(table["year"], table["last_year"], strict=True)]
            ends = table["year"].min(), table["last_year"].max()
            shares = np.interp((table["year"] + table["last_year"]) / 2, ends, np.add(case.births, case.deaths) / 2)
            tables.append(table.assign(place=place, true_e0=truth, true_completeness=shares))
        return pd.concat(tables, ignore_index=True)


def registered(table: pd.DataFrame, shares: tuple[float, float]) -> pd.Series:
    years = table.groupby("place")["year"]
    passed = (table["year"] - years.transform("min")) / (years.transform("max") - years.transform("min"))
    return shares[0] + (shares[1] - shares[0]) * passed


def score(rows: pd.DataFrame) -> dict[str, float]:
    estimated = rows.dropna(subset="e0")
    outside = np.maximum(rows["e0_low"] - rows["true_e0"], rows["true_e0"] - rows["e0_high"])
    sound = rows["verdict"] == "sound"
    following = rows.shift(-1)
    by_place = rows.assign(change=following["population"] - rows["population"])[
        following["year"] == rows["last_year"] + 1
    ]
    person_years = by_place["population"] * (by_place["last_year"] + 1 - by_place["year"])
    left_over = (by_place["change"] - by_place["births"] + by_place["deaths"]) / person_years
    migration = 1000 * left_over.groupby(by_place["place"]).mean()
    return {
        "error": (estimated["e0"] - estimated["true_e0"]).abs().mean(),
        "bias": (estimated["e0"] - estimated["true_e0"]).mean(),
        "covered": (outside[estimated.index] <= 0).mean(),
        "width": (estimated["e0_high"] - estimated["e0_low"]).mean(),
        "completeness error": (estimated["completeness"] - estimated["true_completeness"]).abs().mean(),
        "estimated": len(estimated) / len(rows),
        "sound": sound.mean(),
        "sound but wrong": (sound & (outside > 1)).mean(),
        "infants doubted": rows["reason"].str.contains("infant").mean(),
        "least migration": migration.min(),
        "most migration": migration.max(),
    }


def calibrations(countries: Countries, folder: Path) -> dict[str, ModelErrors]:
    """Return the errors of all the countries under `all`, and under each country's name those of the others."""
    aged, unaged = CASES["whole, yearly"], CASES["whole, yearly, no ages"]
    location = countries.bank(aged, folder / "aged")
    misses = [countries.rows(location, aged), countries.rows(countries.bank(unaged, folder / "unaged"), unaged)]
    residuals = {place: _residuals(location, place) for place in countries.e0}

    def without(left_out: str) -> ModelErrors:
        def badness(spreads: np.ndarray) -> float:
            errors = ModelErrors(*spreads)
            kept = (found for place, found in residuals.items() if place != left_out)
            fits = [
                scipy.stats.multivariate_normal(cov=ages.noise(errors) + other).logpdf(miss)
                for ages, miss, other in kept
            ]
            return -float(np.sum(fits))

        lasting, by_decade = np.abs(scipy.optimize.minimize(badness, [0.02, 0.02], method="Nelder-Mead").x).tolist()
        kept = [rows[rows["place"] != left_out] for rows in misses]
        return ModelErrors(
            lasting, by_decade, *(float(((rows["e0"] - rows["true_e0"]) ** 2).mean() ** 0.5) for rows in kept)
        )

    return {place: without(place) for place in ("all", *countries.e0)}


def _residuals(location: str, place: str) -> tuple[MeanAges, np.ndarray, np.ndarray]:
    """Return how far the projected mean age at death of complete registers is from the recorded one."""
    data = load_place(Database(location), Selection(place, unchecked=True))
    stretch = stretch_of(data, data.years(), data.years(), Account())
    assert stretch is not None
    by_age = reliable_deaths_by_age(stretch.deaths, stretch.years)
    assert by_age is not None
    unknowns = Unknowns(stretch.accounts)
    checked = checkable_years(by_age, stretch.accounts.deaths)
    ages = MeanAges(unknowns, by_age, checked, list(map(coale_demeny_model, FAMILIES)))
    projected, _, other_causes = ages.projected(np.zeros(unknowns.size))
    return ages, ages.recorded - projected, other_causes.T @ other_causes


def speed(folder: Path) -> None:
    """A simulated parish of 200 years, with aged deaths and a count every ten years."""
    truth = simulate_history(1, PARISH, 200, "west")
    year = 1700 + np.arange(201)
    deaths = pd.DataFrame(truth.deaths, index=year[:-1]).rename_axis(index="year", columns="age")
    tables = {
        "births": pd.DataFrame({"year": year[:-1], "count": truth.births}),
        "deaths": deaths.stack().reset_index(name="count"),  # type: ignore[call-overload]
        "population": pd.DataFrame({"year": year, "count": truth.people.sum(axis=1)})[::10],
    }
    bank = Bank(folder / "speed.db")
    for event, table in tables.items():
        table.round(2).to_csv(folder / f"{event}.csv", index=False)
        bank.import_files(folder / f"{event}.csv", place="Simulated", event=event)
    ours, plain = (
        min(
            timeit.repeat(
                partial(call, "simulated", draws=200, unchecked=True), timer=time.process_time, number=1, repeat=3
            )
        )
        for call in (bank.reconstruct, bank.inverse_projection)
    )
    print(
        f"reconstruct {ours:.1f} s, inverse-projection {plain:.1f} s: {ours / plain:.1f} times, target {SPEED_TARGET}"
    )


def main(seeds: int) -> None:
    reference = Path(os.environ.get("BAGDAD_REFERENCE_DATA", Path(__file__).parents[2] / "shared" / "data"))
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        speed(folder)
        if not (reference / "countries").is_dir():
            print(f"No accuracy is measured: the reference data is not in {reference}.")
            return
        countries = Countries(reference)
        errors = calibrations(countries, folder)
        print(f"Calibrated on all: {errors['all']}\nIn use: {CALIBRATED}", flush=True)
        scores = {}
        for number, (title, case) in enumerate(CASES.items()):
            banks = (
                countries.bank(case, folder / f"{number}-{seed}", seed) for seed in range(seeds if case.people else 1)
            )
            scores[title] = score(pd.concat([countries.rows(bank, case, errors) for bank in banks], ignore_index=True))
            print(title, {name: round(float(value), 3) for name, value in scores[title].items()}, flush=True)


if __name__ == "__main__":
    main(seeds=int(sys.argv[1]) if len(sys.argv) > 1 else 3)
