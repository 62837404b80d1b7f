import numpy as np
import pytest
from scipy.special import expit, logit

from bagdad.engines import istat
from bagdad.engines.age_classes import AGES
from bagdad.engines.coale_demeny import model_table
from bagdad.engines.graduation import along_parabolas, kannisto
from bagdad.engines.published_standards import ISTAT_KANNISTO, ISTAT_OLD_AGES
from bagdad.errors import MethodError

CLASSES = len(istat.PROVINCIAL_AGES)


def test_the_parabolas_have_istats_weights():
    weights = along_parabolas(np.eye(9), beyond=1).T
    assert 21 * weights[4] == pytest.approx([0, -2, 3, 6, 7, 6, 3, -2, 0], abs=1e-9)
    assert 14 * weights[7] == pytest.approx([0, 0, -1, 0, 1, 2, 3, 4, 5], abs=1e-9)
    assert 42 * weights[8] == pytest.approx([0, 0, 5, -3, -6, -4, 3, 15, 32], abs=1e-9)
    assert along_parabolas(np.arange(9.0) ** 2, beyond=1) == pytest.approx(np.arange(10) ** 2, abs=1e-9)


@pytest.mark.parametrize(("sex", "sum_of_squares"), [("male", 13.61), ("female", 20.92)])
def test_the_published_curve_matches_prospetti_3_1_and_4_1(sex, sum_of_squares):
    log_alpha, beta = map(np.asarray, ISTAT_KANNISTO[sex])
    assert beta == pytest.approx(np.sqrt(sum_of_squares / (25 * np.var(np.arange(70, 95)))), abs=6e-5)
    # Prospetto 4.1 starts on this curve, and leaves it by up to 0.01 in the later classes.
    assert 1 - (1 - kannisto(np.arange(90, 95), log_alpha, beta)).prod() == pytest.approx(
        ISTAT_OLD_AGES[sex][0], abs=1e-3
    )


def regional(qx, at_risk, **options):
    deaths = qx * at_risk
    return istat.regional_life_table(deaths, at_risk, at_risk - deaths / 2, **options)


def test_the_regional_table_joins_its_parabolas_to_kannistos_curve_and_is_scaled():
    curve, at_risk = expit(-10 + 0.1 * AGES), np.where(AGES < 95, 1e5, 0)
    raw = curve * np.exp(0.05 * np.cos(AGES))
    table, fallbacks = regional(raw, at_risk, a0=0.5)
    beta, log_alpha = np.polyfit(AGES[70:95], logit(raw[70:95]), 1)
    standard, parabola = expit(log_alpha + beta * AGES), np.polyval(np.polyfit(AGES[88:95], raw[88:95], 2), AGES)
    bent = standard * np.interp(AGES, [92, 125], [parabola[92] / standard[92], 1])
    expected = [raw[0], np.dot([-2, 3, 6, 7, 6, 3, -2], raw[47:54]) / 21, parabola[92]]
    expected += [*(np.array([3, 2, 1]) * parabola[93:96] + np.array([1, 2, 3]) * bent[93:96]) / 4, bent[96], bent[110]]
    scale = table.qx[0] / raw[0]
    assert table.qx[[0, 50, 92, 93, 94, 95, 96, 110]] == pytest.approx(scale * np.array(expected))
    assert fallbacks == ()
    doubled, _ = regional(raw, at_risk, a0=0.5, total_deaths=np.asarray(1.1 * (raw * at_risk).sum()))
    assert doubled.qx[:100] == pytest.approx(1.1 * table.qx[:100])


def test_infants_years_are_istats_for_1995_only_when_given():
    qx, at_risk = expit(-9 + 0.08 * AGES), np.full(len(AGES), 1e5)
    qx[0] = 0.2
    given, usual = regional(qx, at_risk, a0=1 - 0.941).table, regional(qx, at_risk, sex="male").table
    assert given.Lx[0] == pytest.approx(0.059 * given.lx[0] + 0.941 * given.lx[1])
    assert usual.ax[0] == pytest.approx(0.33)


def test_a_thin_regional_table_names_each_fallback_and_refuses_a_hole():
    qx, at_risk = np.where(AGES % 9 == 0, 0.2, 0), np.where(AGES < 88, 5.0, 0)
    notes = " ".join(regional(qx, at_risk).fallbacks)
    assert all(words in notes for words in ("Istat's for Italy", "ages 88-94", "negative q"))
    with pytest.raises(MethodError, match="ages 33,"):
        regional(qx, at_risk * (AGES != 33))


def provincial(rates, **options):
    exposure = np.tile(np.where(istat.PROVINCIAL_AGES < 95, 1e4, 0), (len(rates), 1))
    return istat.provincial_life_table(np.array(rates) * exposure, exposure, sex="male", **options)


def rates_of(level):
    model = model_table("west", "male", level)
    return np.append(model.dx / model.Lx, np.ones(CLASSES - len(model.age)))


def test_the_provincial_table_follows_the_trend_reed_and_merrell_and_prospetto_4_2():
    rates = rates_of(25)
    table, fallbacks = provincial([1.3 * rates, 1.0 * rates, 1.06 * rates])
    classes, mx = table.regrouped(istat.PROVINCIAL_AGES[:-1]), rates * (-1.3 + 2 + 5 * 1.06) / 6
    scale = 1.06 / ((-1.3 + 2 + 5 * 1.06) / 6)
    assert classes.qx[0] == pytest.approx(scale * mx[0])
    assert classes.qx[2:19] == pytest.approx(scale * (1 - np.exp(-mx * (5 + mx)))[2:19])
    q0, q5 = table.qx[[0, 5]]
    alpha = expit(-8.1410 - 1.0089 * logit(q0))
    assert table.qx[1] == pytest.approx(alpha * q0 + (1 - alpha) * q5)
    g = np.log(1 - np.array([1.5 * classes.qx[2], *classes.qx[2:5]]))
    assert np.log(1 - q5) == pytest.approx(np.dot([0.0336, 0.2272, -0.0752, 0.0144], g))
    assert not any("Coale" in note for note in fallbacks)


def test_the_provincial_old_ages_run_from_the_places_level_to_the_standard():
    rates = np.where(istat.PROVINCIAL_AGES == 90, 0.2, rates_of(25))
    qx = provincial([rates]).table.regrouped(istat.PROVINCIAL_AGES[:-1]).qx[19:22]
    standard = np.array(ISTAT_OLD_AGES["male"][:3])
    assert qx == pytest.approx(standard * np.linspace((1 - np.exp(-0.2 * 5.2)) / standard[0], 1, 8)[:3])


def test_old_mortality_is_split_by_the_coale_demeny_weights():
    rates = rates_of(5)
    table, fallbacks = provincial([rates])
    assert 1 - table.lx[5] / table.lx[1] == pytest.approx(8 * rates[1] / (2 + 4 * rates[1]), rel=1e-3)
    assert table.lx[2] == pytest.approx(0.484 * table.lx[1] + 0.516 * table.lx[5])
    assert "Coale-Demeny" in fallbacks[-1]


def test_a_negative_trend_falls_back_on_the_mean():
    years = np.tile(rates_of(25), (3, 1))
    years[:, 3] = [0.003, 0, 0]
    table, fallbacks = provincial(years)
    assert table.regrouped(np.array([10, 15])).qx[0] == pytest.approx(0.005, rel=0.02)
    assert "ages 10-14" in fallbacks[0]
