"""Coale-Demeny tables against another implementation, and against print."""

import pandas as pd
import pytest

from bagdad.engines.coale_demeny import model_table
from bagdad.engines.life_table import RADIX


def test_every_table_agrees_with_demogr(reference):
    tables = pd.read_csv(reference / "peer-outputs" / "cd_demogR.csv").groupby(["family", "sex", "level"])
    misses = [abs(model_table(*key).ex[0] - theirs["ex"].iloc[0]) for key, theirs in tables]
    print(f"demogR: e0 differs by at most {max(misses):.3f} years in {len(misses)} tables")
    assert len(misses) == 200
    assert max(misses) <= 0.025


def test_child_mortality_agrees_with_the_united_nations_printing_of_1990(reference):
    """That is the 1966 edition, whose levels differ slightly, and it has seven known slips."""
    folder = reference / "peer-outputs"
    slips = {tuple(row[:4]) for row in pd.read_csv(folder / "cd_published_typos.csv").to_numpy()}
    for row in pd.read_csv(folder / "cd_published_un1990.csv").query("level <= 24").itertuples():
        dead = 1 - model_table(row.family, row.sex, row.level, single_ages=True).lx / RADIX
        for age in (1, 2, 3, 5, 10, 15, 20):
            if (row.family, row.sex, row.level, f"q{age}") not in slips:
                assert dead[age] == pytest.approx(getattr(row, f"q{age}"), abs=0.002), (row, age)
