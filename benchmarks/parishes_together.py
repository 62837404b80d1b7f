"""How well other parishes fill a gap, and how well `chain` finds a total. Known cells of Finland's parishes are hidden.

The data is not in this repository: see "Reference data" in docs/development.md.
"""

import os
from collections.abc import Sequence
from dataclasses import astuple, dataclass
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from bagdad import Bank
from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.place import load_places
from bagdad.analysis.loader.selection import Selection, periods_of
from bagdad.analysis.regions.chain import chain_table
from bagdad.coding.periods import Months

REFERENCE = Path(os.environ.get("BAGDAD_REFERENCE_DATA", Path(__file__).resolve().parents[2] / "shared" / "data"))
SEED = 1697  # the engines' two settings were chosen with others
DRAWS = 20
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
    """Import the counts without the stretches."""
    counts = counts.copy()
    for parish, first, last in hidden:
        counts.loc[first:last, parish] = np.nan
    counts.to_csv(folder / "counts.csv", float_format="%.0f")
    bank.import_files(folder / "counts.csv", across="place", event=event)
    return bank


def settled(bank: Bank) -> Bank:
    """Confirm every gap that the checks suspect."""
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


def famine_stretches(bank: Bank, counts: pd.DataFrame) -> list[list[Stretch]]:
    """Return the famine in each third of the parishes that have it sound. `bank` has all the counts.

    Where the checks suspect a gap, what is recorded may be a fragment, and is no truth to score against.
    """
    bank.check()
    gaps = bank.gaps()
    during = gaps[(gaps["first"] <= f"{FAMINE[1]}-12") & (gaps["last"] >= f"{FAMINE[0]}-01")]
    recorded = counts.columns[counts.loc[FAMINE[0] : FAMINE[1]].notna().all()]
    sound = [parish for parish in recorded if f"{parish}/deaths" not in set(during["series"])]
    return [[(parish, *FAMINE) for parish in sound[third::3]] for third in range(3)]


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


def late_starts(counts: pd.DataFrame, seed: int, share_late: float) -> pd.DataFrame:
    """Hide about a quarter of a century's cells, as the first years of all the parishes or of a share of them."""
    random = np.random.default_rng(seed)
    lost = random.integers(0, round(50 / share_late) + 1, counts.shape[1]).clip(max=95)
    lost *= random.random(counts.shape[1]) < share_late
    return counts.mask(np.arange(len(counts))[:, None] < lost)


def chain_scores(event: str, share_late: float) -> list[Score]:
    """Score the parishes that have all of 1751-1850. One draw says little, since its errors last for decades."""
    counts = parishes(event).loc[1751:1850].dropna(axis=1)
    truth = counts.sum(axis=1).to_numpy()
    years = Months.of_years(1751, 1850)
    scores = []
    for seed in range(SEED, SEED + DRAWS):
        table = chain_table(late_starts(counts, seed, share_late).to_numpy().T, years, periods_of(years, 1))
        covered = ((table["low"] <= truth) & (table["high"] >= truth))[table["status"] == "filled"]
        ratios = table["total"] / truth
        scores.append(Score((ratios - 1).abs().mean(), covered.mean(), ratios.mean()))
    return scores


def mean_of(scores: Sequence[Score]) -> Score:
    return Score(*np.mean([astuple(score) for score in scores], axis=0))


def show(title: str, score: Score) -> None:
    print(f"| {title} | {score.error:.1%} | {score.covered:.0%} | {score.found:.0%} |", flush=True)


def main() -> None:
    burials = parishes("burials")
    hidden = {"Stretches of 1 to 10 years": random_stretches(burials)}
    print("| Hidden | Yearly error | Within the 95% interval | Of the true total |\n|---|---|---|---|")
    for event, share_late in product(("baptisms", "burials"), (1.0, 0.5)):
        scores = chain_scores(event, share_late)
        errors = [score.error for score in scores]
        show(f"{event}, {share_late:.0%} start late ({min(errors):.1%} to {max(errors):.1%})", mean_of(scores))
    with TemporaryDirectory() as name:
        folder = Path(name)
        thirds = famine_stretches(imported(Bank(folder / "whole.db"), folder, burials, "burials", []), burials)
        hidden |= {f"1696-98, third {number}": stretches for number, stretches in enumerate(thirds, 1)}
        for number, (title, stretches) in enumerate(hidden.items()):
            bank = settled(imported(Bank(folder / f"{number}.db"), folder, burials, "burials", stretches))
            show(f"{title}, `--fill`", fill_score(bank, burials, stretches, []))
            show(f"{title}, `--fill-from all`", fill_score(bank, burials, stretches, ["all"]))


if __name__ == "__main__":
    main()
