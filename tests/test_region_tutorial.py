import shutil
from pathlib import Path

import pandas as pd
import pytest


@pytest.mark.trial
def test_the_tutorial_goes_from_parishes_with_gaps_to_a_regions_e0_and_fertility(root, run, command_lines):
    shutil.copytree(root / "fixtures" / "region", ".", dirs_exist_ok=True)
    page = (root / "docs" / "guides" / "region-tutorial.md").read_text(encoding="utf-8")
    for line, _ in command_lines("docs/guides/region-tutorial.md"):
        outcome = run(line.removeprefix("bagdad "), status=int(line == "bagdad check"))
    assert "valley/deaths is an estimate from 6 sample parishes" in outcome.err
    assert all(Path(f"{name}.png").exists() for name in ("totals", "valley", "pyramids"))
    found, truth = pd.read_csv("decades.csv"), pd.read_csv("truth.csv")
    truth = truth.groupby(truth.index // 10).mean()
    assert ((found["e0_low"] < truth["e0"]) & (truth["e0"] < found["e0_high"])).all()
    assert found["tfr"].mean() == pytest.approx(truth["tfr"].mean(), rel=0.05)
    for row, true in zip(found.itertuples(), truth.itertuples(), strict=True):
        assert f"| {row.year}-{row.last_year} | {row.e0:.1f} | {true.e0:.1f} | {row.tfr:.1f} | {true.tfr:.1f} |" in page
