"""120 simulated series with known gaps, from a simulator other than the one that the detector was developed on."""

import numpy as np
import pandas as pd

from bagdad.coding.names import standard_name


def months(table):
    return [
        set(pd.period_range(first, last, freq="M")) for first, last in zip(table["first"], table["last"], strict=True)
    ]


def half_inside(gaps, others):
    """For each gap, whether at least half of it lies in the other gaps of its series."""
    return [
        len(gap & set().union(*months(others[others["series"] == series]))) >= len(gap) / 2
        for series, gap in zip(gaps["series"], months(gaps), strict=True)
    ]


def test_recall_and_precision_are_at_least_95_per_cent(reference, run):
    run("import", reference / "planted-gaps" / "counts.csv")
    flagged = run("gap list --format csv").table
    planted = pd.read_csv(reference / "planted-gaps" / "gaps.csv")
    planted["series"] = (planted["place"] + "/" + planted["event"]).map(standard_name)
    recall = np.mean(half_inside(planted[planted["events_lost"] >= 20], flagged))
    precision = np.mean(half_inside(flagged, planted))
    print(f"Planted gaps: recall {recall:.3f}, precision {precision:.3f}")
    assert recall >= 0.95
    assert precision >= 0.95
