"""How well other parishes fill a gap, and how well `chain` finds a total. Known cells of Finland's parishes are hidden.

The data is not in this repository: see "Reference data" in docs/development.md.
"""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from bagdad import Bank
from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.place import load_places
from bagdad.analysis.loader.selection import Selection
from bagdad.coding.periods import Months

REFERENCE = Path(os.environ.get("BAGDAD_REFERENCE_DATA", Path(__file__).parents[2] / "shared" / "data"))
SEED = 1697  # the engines' two settings were chosen with others
FAMINE = (1696, 1698)

Stretch = tuple[str, int, int]  # a parish, and the first and last year hidden


@dataclass(frozen=True)
class Score:
    error: float  # the yearly absolute error, over the true events
    covered: float  # the share of the intervals that hold the truth
    found: float  # the estimated events, over the true ones


def parishes(event: str) -> pd.DataFrame:
    return pd.read_csv(REFERENCE / "finland" / f"{event}.csv", index_col="year").dropna(axis=1, how="all")


def imported(bank: Bank, folder: Path, counts: pd.DataFrame, event: str, hidden: Sequence[Stretch]) -> Bank:
    """Import the counts without the stretches, and confirm every gap that the checks suspect."""
    counts = counts.copy()
    for parish, first, last in hidden:
        counts.loc[first:last, parish] = np.nan
    counts.to_csv(folder / "counts.csv", float_format="%.0f")
    bank.import_files(folder / "counts.csv", across="place", event=event)
    bank.check()
    if len(gaps := bank.gaps()):
        bank.confirm_gaps(gaps["series"].unique().tolist(), reason="hidden")
    if len(errors := bank.findings(severity="error")):
        bank.accept(errors["id"], reason="so in the source")
    return bank


def random_stretches(counts: pd.DataFrame) -> list[Stretch]:
    """Return one stretch of 1 to 10 recorded years for each parish, with a recorded year on each side."""
    random = np.random.default_rng(SEED)
    stretches = []
    for parish, column in counts.items():
        length = int(random.integers(1, 11))
        ends = column.index[column.notna().rolling(length + 2).sum() == length + 2]
        if len(ends):
            last = int(random.choice(ends)) - 1
            stretches.append((str(parish), last + 1 - length, last))
    return stretches


def famine_stretches(counts: pd.DataFrame, third: int) -> list[Stretch]:
    """Return the famine in every third parish of those that have its years."""
    with_the_famine = counts.columns[counts.loc[FAMINE[0] : FAMINE[1]].notna().all()]
    return [(parish, *FAMINE) for parish in with_the_famine[third::3]]


def fill_score(bank: Bank, counts: pd.DataFrame, hidden: Sequence[Stretch], fill_from: list[str]) -> Score:
    """It goes through the methods' loader, since only that gives the interval of several years as numbers."""
    selection = Selection("", fill="anyway", fill_from=fill_from)
    places = load_places(bank._database, [parish for parish, _, _ in hidden], selection, events=["deaths"])
    errors = []
    totals = []
    covered = []
    for data, (parish, first, last) in zip(places, hidden, strict=True):
        years = Months.of_years(first, last)
        estimate = data.series["deaths"].yearly(years, Account())
        if np.isnan(estimate).any():
            continue  # the parish now begins or ends beyond the stretch, which is then no gap
        truth = counts.loc[first:last, parish].to_numpy()
        low, high = data.series["deaths"].fill_intervals([years], estimate.sum(keepdims=True))
        errors.append(np.abs(estimate - truth).sum())
        totals.append((estimate.sum(), truth.sum()))
        covered.append(low[0] <= truth.sum() <= high[0])
    found, true = np.sum(totals, axis=0)
    return Score(sum(errors) / true, float(np.mean(covered)), found / true)


def chain_score(bank: Bank, folder: Path, event: str, seed: int) -> Score:
    """Of the parishes that have all of 1751-1850, each starts up to 50 years late, which hides a quarter."""
    counts = parishes(event).loc[1751:1850].dropna(axis=1)
    starts = np.random.default_rng(seed).integers(1751, 1802, counts.shape[1])
    hidden = [(parish, 1751, int(start) - 1) for parish, start in zip(counts.columns, starts, strict=True)]
    imported(bank, folder, counts, event, hidden)
    table = bank.regional_total("all", events=event, method="chain").table.set_index("year")
    truth = counts.sum(axis=1)[table.index]
    estimated = table["status"] == "filled"
    covered = truth.between(table["low"], table["high"])[estimated]
    return Score((table["total"] / truth - 1).abs().mean(), covered.mean(), table["total"].sum() / truth.sum())


def show(title: str, score: Score) -> None:
    print(f"| {title} | {score.error:.1%} | {score.covered:.0%} | {score.found:.0%} |", flush=True)


def main() -> None:
    burials = parishes("burials")
    hidden = {"Stretches of 1 to 10 years": random_stretches(burials)}
    hidden |= {f"1696-98, third {third + 1}": famine_stretches(burials, third) for third in range(3)}
    print("| Hidden | Yearly error | Within the 95% interval | Of the true total |\n|---|---|---|---|")
    with TemporaryDirectory() as name:
        folder = Path(name)
        for event in ("baptisms", "burials"):
            show(f"Late starts of {event}, `chain`", chain_score(Bank(folder / f"{event}.db"), folder, event, SEED))
        for number, (title, stretches) in enumerate(hidden.items()):
            bank = imported(Bank(folder / f"{number}.db"), folder, burials, "burials", stretches)
            show(f"{title}, `--fill`", fill_score(bank, burials, stretches, []))
            show(f"{title}, `--fill-from all`", fill_score(bank, burials, stretches, ["all"]))


if __name__ == "__main__":
    main()
