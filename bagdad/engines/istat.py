"""Istat's regional and provincial life tables (Istat 2001, sections 3 and 4)."""

import numpy as np
from scipy.special import expit, logit

from bagdad.coding.notes import Note
from bagdad.engines import childhood
from bagdad.engines.age_classes import AGES, OLDEST, classes_text, require_counts, require_deaths, require_people
from bagdad.engines.arrays import BoolArray, FloatArray, IntArray, ratio
from bagdad.engines.graduation import along_parabolas, fit_kannisto, kannisto, sprague
from bagdad.engines.life_table import Built, LifeTable
from bagdad.engines.published_standards import ISTAT_CHILDHOOD, ISTAT_KANNISTO, ISTAT_OLD_AGES

PROVINCIAL_AGES = np.array([0, 1, *range(5, 121, 5)])

_FITTED_FROM, _JUNCTION, _FIRST_UNOBSERVED = 70, 92, 95
_WEIGHT_OF_THE_PARABOLA = np.array([0.75, 0.5, 0.25])  # at 93, 94 and 95
_TREND = np.array([-1, 2, 5]) / 6  # the last point of the least-squares line through three years
_FICTITIOUS_FIRST_CLASS = 1.5
_MODERN_INFANT_MORTALITY = 0.02
_HIGHEST_Q = 1 - 1e-6  # its logarithm must exist


def regional_life_table(
    deaths: FloatArray,
    at_risk: FloatArray,
    person_years: FloatArray,
    *,
    sex: str = "both",
    a0: float | None = None,
    total_deaths: FloatArray | None = None,
) -> Built:
    """Build the table from figures at each of `AGES`. Those `at_risk` reached the age during the year.

    The table is scaled to `total_deaths`, which differs from the sum of `deaths` if some are means of three years.
    """
    require_deaths(deaths, AGES)
    require_counts(at_risk, person_years)
    require_people(AGES, at_risk[..., :_FITTED_FROM])
    notes: list[str] = []
    raw = ratio(deaths[..., :_FIRST_UNOBSERVED], at_risk[..., :_FIRST_UNOBSERVED])
    sentence = "At ages {} more died than were at risk, so q is 1 before smoothing."
    if _noted(raw > 1, AGES, "more-deaths-than-people", sentence, notes):
        np.minimum(raw, 1, out=raw)
    standard = _old_age_standard(raw[..., _FITTED_FROM:], sex, notes)
    nobody = np.broadcast_to(at_risk[..., :_FIRST_UNOBSERVED] <= 0, raw.shape)
    if _noted(
        nobody, AGES, "nobody-at-risk", "Nobody was at risk at ages {}, so they follow the old-age standard.", notes
    ):
        old = raw[..., _FITTED_FROM:]
        np.copyto(old, standard[..., : old.shape[-1]], where=nobody[..., _FITTED_FROM:])

    qx = np.empty((*raw.shape[:-1], len(AGES)))
    qx[..., 0] = raw[..., 0]
    qx[..., 1 : _FIRST_UNOBSERVED + 1] = along_parabolas(raw[..., 1:], beyond=1)
    negative = qx[..., : _FIRST_UNOBSERVED + 1] < 0
    sentence = "Smoothing gave a negative q at ages {}, so the unsmoothed one stands."
    if _noted(negative, AGES, "negative-smoothing", sentence, notes):
        np.copyto(qx[..., : _FIRST_UNOBSERVED + 1], np.append(raw, raw[..., -1:], axis=-1), where=negative)

    oldest = _joined(qx[..., _JUNCTION], standard[..., _JUNCTION - _FITTED_FROM :], OLDEST - _JUNCTION)
    oldest[..., 1:4] += _WEIGHT_OF_THE_PARABOLA * (qx[..., _JUNCTION + 1 : _JUNCTION + 4] - oldest[..., 1:4])
    qx[..., _JUNCTION:] = oldest
    np.minimum(qx, _HIGHEST_Q, out=qx)
    expected = (person_years * qx / (1 - (1 - _years_lived(qx, sex, a0)) * qx)).sum(axis=-1)
    _scale(qx, deaths.sum(axis=-1) if total_deaths is None else total_deaths, expected)
    _note_the_cap(qx, AGES, notes)
    return Built(LifeTable.from_probabilities(AGES, qx, _years_lived(qx, sex, a0)), tuple(notes))


def provincial_life_table(
    deaths: FloatArray, exposure: FloatArray, *, sex: str = "both", a0: float | None = None
) -> Built:
    """Build a table of single ages from figures by year and by the classes `PROVINCIAL_AGES`.

    `exposure` is the mean population, but at age 0 the births. There are three years, and the table is for the last;
    or there is one.
    """
    require_counts(deaths, exposure)
    require_deaths(deaths[..., -1, :], PROVINCIAL_AGES)
    notes: list[str] = []
    observed = PROVINCIAL_AGES < _FIRST_UNOBSERVED
    old = PROVINCIAL_AGES[observed] >= _FITTED_FROM
    people = exposure[..., observed].sum(axis=-2)
    require_people(PROVINCIAL_AGES, people[..., ~old])
    mx = _rates_of_the_last_year(deaths[..., observed], exposure[..., observed], notes)

    qx = -np.expm1(-mx * (5 + mx))  # Reed and Merrell
    qx[..., 0], qx[..., 1] = mx[..., 0], 8 * mx[..., 1] / (2 + 4 * mx[..., 1])
    sentence = "Nobody was at risk at ages {}, so they follow Istat's standard."
    if _noted(people <= 0, PROVINCIAL_AGES, "nobody-at-risk", sentence, notes):
        standard = 1 - (1 - _published_standard(sex)[: 5 * old.sum()]).reshape(-1, 5).prod(axis=-1)
        qx[..., old] = np.where(people[..., old] > 0, qx[..., old], standard)
    oldest = _joined(qx[..., -1], childhood.of_sex(ISTAT_OLD_AGES, sex), 7)
    qx = np.minimum(np.concatenate([qx[..., :-1], oldest], axis=-1), _HIGHEST_Q)

    mx = np.sqrt(6.25 - np.log1p(-qx)) - 2.5
    mx[..., 0], mx[..., 1] = qx[..., 0], qx[..., 1] / (4 - 2 * qx[..., 1])
    _scale(qx, deaths[..., -1, :].sum(axis=-1), (mx * exposure[..., -1, :]).sum(axis=-1))
    _note_the_cap(qx, PROVINCIAL_AGES, notes)
    single = _single_ages(qx, sex, notes)
    table = LifeTable.from_probabilities(AGES[: single.shape[-1]], single, _years_lived(single, sex, a0))
    return Built(table, tuple(notes))


def _rates_of_the_last_year(deaths: FloatArray, exposure: FloatArray, notes: list[str]) -> FloatArray:
    pooled = ratio(deaths.sum(axis=-2), exposure.sum(axis=-2))
    if deaths.shape[-2] == 1:
        return pooled
    trend = _TREND @ ratio(deaths, exposure)
    unsound = (trend < 0) | (exposure <= 0).any(axis=-2)
    sentence = "At ages {} the three years' trend is negative or has a year without people, so their mean rate stands."
    _noted(unsound, PROVINCIAL_AGES, "unsound-trend", sentence, notes)
    return np.where(unsound, pooled, trend)


def _single_ages(qx: FloatArray, sex: str, notes: list[str]) -> FloatArray:
    """Split the classes into ages 0 to 115."""
    first_term = np.minimum(_FICTITIOUS_FIRST_CLASS * qx[..., 2:3], _HIGHEST_Q)
    log_survival = np.log1p(-np.concatenate([first_term, qx[..., 2:-1]], axis=-1))
    split = sprague(log_survival)
    in_classes = split.reshape(*log_survival.shape, 5)
    negative = ((split > 1e-15).reshape(in_classes.shape) @ np.ones(5) > 0)[..., 1:]
    sentence = "Sprague's multipliers gave a negative q at ages {}, so the hazard is constant within those classes."
    if _noted(negative, PROVINCIAL_AGES[2:], "negative-split", sentence, notes):
        in_classes[..., 1:, :][negative] = log_survival[..., 1:, None][negative] / 5
    single = np.maximum(-np.expm1(split[..., :-4]), 0)

    q0, q5 = qx[..., :1], single[..., 5:6]
    a, b = np.array(ISTAT_CHILDHOOD).T
    alpha = expit(a + b * logit(q0))
    modern = (q0 > 0) & (q0 <= _MODERN_INFANT_MORTALITY)
    by_weights = childhood.split_1_to_4(qx[..., 0], qx[..., 1], sex)
    single[..., :1], single[..., 1:5] = q0, np.where(modern, alpha * q0 + (1 - alpha) * q5, by_weights)
    if not modern.all():
        notes.append(
            Note(
                "childhood-weights",
                f"Istat's rule for ages 1-4 holds for a q0 above 0 and up to {_MODERN_INFANT_MORTALITY}, "
                "so they are split by the Coale-Demeny weights.",
            )
        )
    return single


def _old_age_standard(raw: FloatArray, sex: str, notes: list[str]) -> FloatArray:
    """Return Kannisto's curve from age 70 on: the place's own, if every age up to 94 has a logit and they rise."""
    log_alpha, beta = fit_kannisto(AGES[_FITTED_FROM:_FIRST_UNOBSERVED], raw)
    own = kannisto(AGES[_FITTED_FROM:], log_alpha, beta)
    sound = ((raw > 0) & (raw < 1)).all(axis=-1) & (beta > 0)
    if sound.all():
        return own
    sentence = "Ages 70-94 are too thin for a curve of their own, so the old-age standard is Istat's for Italy."
    notes.append(Note("old-age-standard", sentence))
    return np.where(sound[..., None], own, _published_standard(sex))


def _published_standard(sex: str) -> FloatArray:
    log_alpha, beta = childhood.of_sex(ISTAT_KANNISTO, sex)
    return kannisto(AGES[_FITTED_FROM:], np.asarray(log_alpha), np.asarray(beta))


def _joined(first: FloatArray, standard: FloatArray, steps: int) -> FloatArray:
    """Bend the standard to start at `first`, by a factor that runs in a line to 1 over so many steps."""
    excess = (first / standard[..., 0] - 1)[..., None]
    return np.asarray(standard * (1 + excess * (1 - np.arange(standard.shape[-1]) / steps)))


def _scale(qx: FloatArray, observed: FloatArray, expected: FloatArray) -> None:
    qx *= ratio(observed, expected, otherwise=1.0)[..., None]
    np.minimum(qx, _HIGHEST_Q, out=qx)


def _note_the_cap(qx: FloatArray, age: IntArray, notes: list[str]) -> None:
    """From 100 on the standard itself is so near 1 that any scaling reaches it."""
    capped = qx[..., : np.searchsorted(age, 100)] >= _HIGHEST_Q
    _noted(capped, age, "q-capped", "At ages {} q would reach 1, and is held under it.", notes)


def _years_lived(qx: FloatArray, sex: str, a0: float | None) -> FloatArray:
    ax = np.full_like(qx, 0.5)
    ax[..., 0] = childhood.years_lived_by_infants(qx[..., 0], sex) if a0 is None else a0
    return ax


def _noted(which: BoolArray, age: IntArray, code: str, sentence: str, notes: list[str]) -> bool:
    if found := bool(which.any()):
        notes.append(Note(code, sentence.format(classes_text(age, which))))
    return found
