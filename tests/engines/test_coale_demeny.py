import numpy as np
import pytest

from bagdad.engines.coale_demeny import FAMILIES, SEXES, level_for_e0, level_for_q0, model_table
from bagdad.engines.life_table import RADIX
from bagdad.engines.mortality_model import coale_demeny_model
from bagdad.errors import MethodError


def test_south_males_match_coale_demeny_1983():
    e0 = [model_table("south", "male", level).ex[0] for level in (1, 3, 5, 7, 9, 20)]
    assert e0 == pytest.approx([19.92, 24.66, 29.34, 33.95, 38.50, 63.66], abs=0.005)


def test_west_female_infants_match_coale_demeny_1983():
    assert model_table("west", "female", 1).qx[0] == pytest.approx(0.36555, abs=5e-6)


@pytest.mark.parametrize("family", FAMILIES)
def test_female_levels_are_two_and_a_half_years_apart(family):
    for level in (1, 7.3, 25):
        assert model_table(family, "female", level).ex[0] == pytest.approx(17.5 + 2.5 * level, abs=1e-8)


@pytest.mark.parametrize("sex", SEXES)
@pytest.mark.parametrize("family", FAMILIES)
def test_single_ages_pass_through_the_abridged_table(family, sex):
    for level in range(1, 26):
        abridged, single = (model_table(family, sex, level, single_ages=choice) for choice in (False, True))
        assert single.lx[abridged.age] == pytest.approx(abridged.lx)
        assert (np.diff(single.lx) < 0).all()
        assert single.dx.sum() == pytest.approx(RADIX)
        assert single.ex[0] == pytest.approx(abridged.ex[0], abs=0.06)


def test_a_table_can_be_entered_by_e0_or_q0():
    assert model_table("east", "male", level_for_e0("east", "male", 33)).ex[0] == pytest.approx(33)
    assert model_table("north", "both", level_for_q0("north", "both", 0.2)).qx[0] == pytest.approx(0.2)
    assert level_for_e0("west", "female", 20) == 1


def test_values_outside_the_family_are_refused_with_its_range():
    with pytest.raises(MethodError, match="from 20 to 80"):
        level_for_e0("west", "female", 15)
    for level in (0.5, 26, float("nan")):
        with pytest.raises(MethodError, match="1 to 25"):
            model_table("west", "female", level)


def test_the_model_meets_its_tables_and_stays_a_probability_beyond_them():
    model = coale_demeny_model("west")
    assert model.table(9.0).lx == pytest.approx(model_table("west", "both", 9, single_ages=True).lx)
    survival = np.array([model.cohort_survival(level) for level in (-100.0, -10.0, 1.0, 25.0, 60.0)])
    assert ((survival >= 0) & (survival <= 1)).all()
    assert (np.diff(survival, axis=0) >= 0).all()
