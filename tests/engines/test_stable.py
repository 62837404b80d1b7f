import numpy as np
import pytest

from bagdad.engines.stable import StablePopulation, level_for_birth_rate
from bagdad.errors import MethodError

GROWTH = np.arange(-10, 51, 5) / 1000
# Sonnino (1993). Table 1 is of South level 20; its other columns are this one, at 5 marriages per thousand, rescaled.
TABLE_1 = [2.04, 2.51, 3.05, 3.66, 4.34, 5.08, 5.88, 6.73, 7.62, 8.55, 9.51, 10.51, 11.52]
TABLE_2 = {  # by level, at 7 marriages per thousand; 4.52 is misprinted as 4.45
    6: [3.21, 3.80, 4.45, 5.16, 5.92, 6.73, 7.58, 8.47, 9.38, 10.33, 11.29, 12.27, 13.27],
    7: [2.97, 3.53, 4.14, 4.82, 5.54, 6.32, 7.13, 7.98, 8.86, 9.77, 10.70, 11.65, 12.61],
    8: [2.76, 3.29, 3.88, 4.52, 5.21, 5.95, 6.74, 7.55, 8.41, 9.28, 10.18, 11.10, 12.03],
    9: [2.57, 3.08, 3.64, 4.26, 4.92, 5.64, 6.39, 7.18, 8.00, 8.85, 9.72, 10.61, 11.52],
    10: [2.42, 2.90, 3.44, 4.03, 4.67, 5.36, 6.09, 6.85, 7.65, 8.48, 9.32, 10.19, 11.07],
    11: [2.28, 2.74, 3.25, 3.82, 4.44, 5.11, 5.81, 6.56, 7.33, 8.13, 8.96, 9.80, 10.66],
}


@pytest.mark.parametrize(
    ("level", "marriage_rate", "printed"),
    [(20, 0.005, TABLE_1), *((level, 0.007, row) for level, row in TABLE_2.items())],
)
def test_births_per_marriage_match_sonnino_tables_1_and_2(level, marriage_rate, printed):
    found = [StablePopulation.of("south", level, growth).births_per_marriage(marriage_rate) for growth in GROWTH]
    assert found == pytest.approx(printed, abs=0.05)


def test_the_level_is_found_again_from_the_birth_rate():
    stable = StablePopulation.of("north", 7.3, 0.008)
    assert level_for_birth_rate("north", 0.008, stable.birth_rate) == pytest.approx(7.3)
    assert stable.shares.sum() == pytest.approx(1)
    with pytest.raises(MethodError, match=r"birth rates from .* not 90\.0"):
        level_for_birth_rate("north", 0.008, 0.09)


def test_without_growth_a_woman_leaves_one_daughter_who_lives_to_her_age():
    stable = StablePopulation.of("west", 10, 0)
    assert stable.grr(30) * stable.female.lx[30] / 100_000 == pytest.approx(1, abs=0.005)
