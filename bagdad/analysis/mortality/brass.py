"""Brass's model: tables from its two parameters, and the parameters of a place."""

import math
from dataclasses import dataclass, replace

import numpy as np

from bagdad.analysis.loader.selection import Selection
from bagdad.analysis.mortality.life_table import PlaceTable, filled_years_of, joint_labels, marked, tables_to_compare
from bagdad.analysis.mortality.model_table import ModelTable, life_table_frame, model_table
from bagdad.analysis.mortality.preparation import LifeTableOptions
from bagdad.coding.notes import Note
from bagdad.engines import brass, coale_demeny
from bagdad.engines.arrays import FloatArray
from bagdad.engines.coale_demeny import ABRIDGED_AGES, FAMILIES
from bagdad.engines.life_table import LifeTable
from bagdad.errors import MethodError, UsageError, one_of
from bagdad.store.database import Database

_LINE = Note(
    "logit-line", "The logit of survivors, half of ln((1 - l) / l), is alpha + beta times that of the standard."
)
_FITTED = Note("least-squares", "The line is fitted by least squares, on ages up to 85.")
_ONE_STANDARD = Note("general-standard", "The general standard is the same for both sexes.")


@dataclass(frozen=True)
class Entry:
    """What picks a model table."""

    level: float | None = None
    e0: float | None = None
    q0: float | None = None
    q40: float | None = None
    alpha: float | None = None
    beta: float | None = None


def any_model_table(family: str, sex: str, entry: Entry, *, single_ages: bool) -> ModelTable:
    """Return a Coale-Demeny table; or Brass's, on his general standard or on the Coale-Demeny table of a level."""
    family = one_of(family, (*FAMILIES, "brass"), "family")
    if family != "brass" and entry.alpha is None and entry.beta is None and entry.q40 is None:
        return model_table(family, sex, level=entry.level, e0=entry.e0, q0=entry.q0, single_ages=single_ages)
    standard, name = model_standard(family, sex, entry.level)
    alpha, beta = _parameters(standard, entry)
    table = brass.brass_table(standard, alpha, beta)
    if not single_ages:
        table = table.regrouped(np.intersect1d(table.age, ABRIDGED_AGES))
    return ModelTable(
        "model-table",
        f"Brass's model on {name}, alpha {alpha:z.3f}, beta {beta:.3f}",
        life_table_frame(table),
        inputs=(name,),
        assumptions=(_LINE, _ONE_STANDARD) if family == "brass" else (_LINE,),
        fallbacks=(),
        level=math.nan if entry.level is None else entry.level,
        summary={"alpha": alpha, "beta": beta, "e0": float(table.ex[0])},
    )


def model_standard(family: str, sex: str, level: float | None) -> tuple[LifeTable, str]:
    """Return a standard by single ages, and its name."""
    family = one_of(family, (*FAMILIES, "brass"), "family")
    sex = one_of(sex, coale_demeny.SEXES, "sex")
    if (family == "brass") != (level is None):
        raise UsageError(
            "The standard of Brass's model is either --family brass, which has no levels, "
            "or a Coale-Demeny family with a --level."
        )
    if level is None:
        return brass.general_standard(), "the general standard"
    return coale_demeny.model_table(family, sex, level, single_ages=True), f"{family.title()} level {level:g}"


def fit_a_place(
    database: Database,
    selection: Selection,
    options: LifeTableOptions,
    *,
    family: str,
    level: float | None,
    other: str | None,
) -> PlaceTable:
    """Return the table of Brass's model that lies nearest to a place's own, which stays beside it as `lx_observed`."""
    if other is not None and (level is not None or family != "brass"):
        raise UsageError("Give either --standard-place, or --family and --level.")
    model, name = model_standard(family, selection.sex, level)
    others = [] if other is None else [replace(selection, place=other, deaths=(), births=(), population=())]
    tables = tables_to_compare(database, [selection, *others], options)
    place = tables[0]
    if others:
        model = tables[1].life_table
        name = tables[1].name
    if not len(shared := np.intersect1d(model.age, place.life_table.age)):
        raise MethodError(
            "The table and its standard have no class of age in common. Choose some with --age-classes.",
            code="no-common-classes",
        )
    start = shared[0]
    model, observed = (table.regrouped(table.age[table.age >= start]) for table in (model, place.life_table))
    alpha, beta = map(float, brass.fit_to_table(observed, model))
    if math.isnan(beta):
        raise MethodError(
            f"{place.name} has too few ages with both deaths and survivors to fit a line. Take more years or classes.",
            code="too-few-ages",
        )
    fitted = brass.brass_table(model, alpha, beta).regrouped(shared)
    logits = {"logit_standard": model, "logit_observed": observed}
    frame = life_table_frame(fitted).assign(
        lx_observed=observed.survivors_at(fitted.age),
        **{column: _finite(brass.logits(table.survivors_at(fitted.age))) for column, table in logits.items()},
    )
    inputs, assumptions, fallbacks = joint_labels({one.name: one for one in tables})
    return replace(
        place,
        method="brass",
        title=f"{place.name}: Brass's model on {name}",
        table=marked(frame, tables),
        inputs=(*inputs, f"standard: {name}"),
        assumptions=(_LINE, _FITTED, *assumptions),
        fallbacks=fallbacks,
        summary={
            "alpha": alpha,
            "beta": beta,
            f"e{start}": float(fitted.ex[0]),
            f"e{start}_observed": float(observed.ex[0]),
            **filled_years_of(tables),
        },
        life_table=fitted,
        person_years=np.add.reduceat(place.person_years, np.searchsorted(place.life_table.age, fitted.age)),
    )


def _finite(values: FloatArray) -> FloatArray:
    return np.where(np.isfinite(values), values, np.nan)


def _parameters(standard: LifeTable, entry: Entry) -> tuple[float, float]:
    if sum(given is not None for given in (entry.alpha, entry.e0, entry.q0)) != 1:
        raise UsageError("For Brass's model give exactly one of --alpha, --e0 and --q0.")
    if entry.q40 is not None and (entry.q0 is None or entry.beta is not None):
        raise UsageError("--q40 goes with --q0, and between them they settle both alpha and beta.")
    ranges = {"alpha": brass.ALPHA_RANGE, "beta": brass.BETA_RANGE, "q0": (1e-4, 0.9), "q40": (1e-4, 0.9)}
    for name, (low, high) in ranges.items():
        if (value := getattr(entry, name)) is not None and not low <= value <= high:
            raise UsageError(f"Give --{name} from {low:g} to {high:g}, not {value:g}.")
    beta = 1.0 if entry.beta is None else entry.beta
    if entry.q0 is not None and entry.q40 is not None:
        return brass.fit_to_q0_and_q40(standard, entry.q0, entry.q40)
    if entry.q0 is not None:
        return brass.fit_to_q0(standard, entry.q0, beta), beta
    if entry.e0 is not None:
        return brass.fit_to_e0(standard, entry.e0, beta), beta
    assert entry.alpha is not None
    return entry.alpha, beta
