"""The heaping of one series' ages, and their correction."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from bagdad.analysis.estimate import Estimate
from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.selection import Selection, years_of
from bagdad.analysis.loader.stated_ages import StatedAges
from bagdad.coding.phrases import counted
from bagdad.engines import heaping as engine
from bagdad.engines.age_classes import AGES
from bagdad.errors import MethodError, UsageError
from bagdad.store.database import Database

_FEWEST_FOR_AN_INDEX = 200


@dataclass(frozen=True)
class Heaping(Estimate):
    """`table` is by age as stated, `digits` by final digit, and `classes` by five years centred on a round age."""

    digits: pd.DataFrame
    classes: pd.DataFrame


def measure_heaping(
    database: Database, selection: Selection, *, age_classes: Sequence[int] | None, family: str
) -> Heaping:
    """The selection's `place` names the series."""
    if not selection.correct_ages and (selection.births or age_classes):
        raise UsageError("--births and --age-classes belong to the correction. Add --correct, or leave them out.")
    account = Account()
    ages = StatedAges.load(database, selection, account)
    info = ages.series.info
    counts = ages.counts
    if np.isnan(engine.whipple(counts)):
        whose = "" if selection.sex == "both" else f"{selection.sex} "
        raise MethodError(
            f"{info.name} has no {whose}ages from 23 to 62 in single years there, so no heaping is measured. "
            "Choose other years, or a series with such ages.",
            code="no-ages",
        )
    table = pd.DataFrame({"age": AGES, "count": counts})
    summary = {"whipple": engine.whipple(counts), "myers": engine.myers(counts), "ages": float(counts.sum())}
    summary["digit_0"], summary["digit_5"] = engine.digit_shares(counts)[[0, 5]].tolist()
    if selection.correct_ages:
        corrected = ages.corrected(age_classes, family, account)
        table["corrected"] = corrected
        summary |= {"whipple_corrected": engine.whipple(corrected), "myers_corrected": engine.myers(corrected)}
    account.assume(
        "indices",
        "Ages are as stated. Whipple's index is of ages 23-62, Myers' of 10-89, and the digits' shares of 8-77.",
    )
    if (left_out := ages.total - counts.sum()) >= 0.5:
        account.note("ages-left-out", f"Left out, for being vague or unknown: {counted(left_out, 'age')}.")
    if counts.sum() < _FEWEST_FOR_AN_INDEX:
        account.warn("few-ages", f"with under {_FEWEST_FOR_AN_INDEX} ages, chance alone moves the indices far.")
    table = table.iloc[: np.flatnonzero(table.drop(columns="age").any(axis=1))[-1] + 1]
    digits = {"digit": np.arange(10), "share": engine.digit_shares(counts), "blended": engine.blended_shares(counts)}
    title = f"{info.place}, {info.term} of {years_of(ages.years)}: age heaping"
    return Heaping(
        "heaping",
        title,
        table,
        *account.labels(),
        summary=summary,
        digits=pd.DataFrame(digits),
        classes=_centred(table),
    )


def _centred(table: pd.DataFrame) -> pd.DataFrame:
    centres = 5 * ((table["age"] + 2) // 5)
    classes = table.drop(columns="age").groupby(centres).sum().reset_index(names="centre")
    classes.insert(0, "age", [f"{max(centre - 2, 0)}-{centre + 2}" for centre in classes["centre"]])
    return classes
