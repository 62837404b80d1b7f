"""Life tables from death rates by age."""

import numpy as np

from bagdad.coding.notes import Note
from bagdad.engines import childhood, coale_demeny
from bagdad.engines.age_classes import classes_text, require_counts, require_people
from bagdad.engines.arrays import FloatArray, IntArray
from bagdad.engines.life_table import Built, LifeTable
from bagdad.errors import MethodError

_PRE_INDUSTRIAL_LEVEL = 7


def life_table_from_exposure(
    age: IntArray, deaths: FloatArray, exposure: FloatArray, *, sex: str = "both", a0: float | None = None
) -> Built:
    """Build a life table from deaths and person-years in each class."""
    require_people(age, exposure)
    rates = deaths / exposure
    return life_table_from_rates(age, rates, usual_years_lived(age, rates, sex, a0))


def life_table_from_rates(age: IntArray, mx: FloatArray, ax: FloatArray) -> Built:
    """Build a life table by q = n m / (1 + (n - a) m), closed by e = 1 / m.

    A rate too high for that, which would leave no survivors or fewer, is taken as a constant hazard.
    """
    require_counts(mx)
    if not mx[..., -1].all():
        raise MethodError(
            f"Nobody died at {age[-1]} or over, so the table cannot be closed. Merge the oldest classes.",
            code="no-open-class",
        )
    width = np.append(np.diff(age), 0.0)
    ax = np.broadcast_to(ax, mx.shape).copy()
    ax[..., -1] = 0
    qx = width - ax  # then in place, as in `from_probabilities`
    qx *= mx
    qx += 1
    np.divide(mx, qx, out=qx)
    qx *= width
    fallbacks = []
    if (too_high := qx >= 1).any():
        rate, years = mx[too_high], np.broadcast_to(width, mx.shape)[too_high]
        qx[too_high] = dying = -np.expm1(-years * rate)
        ax[too_high] = 1 / rate - years * (1 - dying) / dying
        fallbacks.append(
            Note(
                "constant-hazard",
                f"At ages {classes_text(age, too_high)} the death rate would give a q of 1 or more, "
                "so the hazard is taken as constant.",
            )
        )
    ax[..., -1] = 1 / mx[..., -1]
    return Built(LifeTable.from_probabilities(age, qx, ax), tuple(fallbacks))


def usual_years_lived(age: IntArray, mx: FloatArray, sex: str, a0: float | None = None) -> FloatArray:
    """Return the years lived in each closed class by those who die in it: half of it, except in early childhood."""
    width = np.append(np.diff(age), 0)
    ax = np.broadcast_to(width / 2, mx.shape).copy()
    has_infants = age[0] == 0 and width[0] == 1
    has_1_to_4 = has_infants and width[1] == 4
    if not has_1_to_4 and (wide := (age < 5) & (width > 1)).any():
        model = coale_demeny.model_table("west", sex, _PRE_INDUSTRIAL_LEVEL, single_ages=True)
        ax[..., wide] = model.regrouped(np.unique(np.minimum(age, model.age[-1]))).ax[np.flatnonzero(wide)]
    if has_infants:
        m0 = q0 = mx[..., 0]
        for _ in range(3):  # the rule is stated for q, which itself depends on the rule
            lived = childhood.years_lived_by_infants(q0, sex) if a0 is None else np.asarray(a0)
            q0 = m0 / (1 + (1 - lived) * m0)
        ax[..., 0] = lived
        if has_1_to_4:
            ax[..., 1] = childhood.years_lived_at_1_to_4(q0, sex)
    return ax
