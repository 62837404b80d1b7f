"""Coale-Demeny model life tables, labelled."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from bagdad.analysis.estimate import Estimate
from bagdad.coding.notes import Note
from bagdad.engines import coale_demeny
from bagdad.engines.life_table import LifeTable
from bagdad.errors import UsageError


@dataclass(frozen=True)
class ModelTable(Estimate):
    level: float


def model_table(
    family: str, sex: str, *, level: float | None, e0: float | None, q0: float | None, single_ages: bool
) -> ModelTable:
    if sum(entry is not None for entry in (level, e0, q0)) != 1:
        raise UsageError("Give exactly one of --level, --e0 and --q0.")
    if e0 is not None:
        level = coale_demeny.level_for_e0(family, sex, e0)
    elif q0 is not None:
        level = coale_demeny.level_for_q0(family, sex, q0)
    assert level is not None
    table = coale_demeny.model_table(family, sex, level, single_ages=single_ages)

    assumptions = [
        Note("model-regressions", "Regressions of the 1983 edition to age 80, and a Gompertz hazard above it.")
    ]
    if sex.lower() == "both":
        assumptions.append(Note("sex-ratio", "The sexes are mixed at 105 boys to 100 girls."))
    if single_ages:
        text = "Single ages are interpolated, so e0 can differ from the abridged table's by 0.06 years."
        assumptions.append(Note("interpolated-ages", text))
    who = "both sexes" if sex.lower() == "both" else sex.lower()
    title = f"Coale-Demeny {family.title()}, {who}, level {level:.4g}"
    return ModelTable(
        "model-table",
        title,
        life_table_frame(table),
        inputs=(title,),
        assumptions=tuple(assumptions),
        fallbacks=(),
        level=level,
    )


def life_table_frame(table: LifeTable) -> pd.DataFrame:
    """Return `age, width, qx, lx, dx, Lx, Tx, ex`, one table after another. The open class has no width."""
    tables = table.lx.size // len(table.age)
    width = pd.array([*np.diff(table.age).tolist(), None] * tables, dtype="Int64")
    functions = {name: getattr(table, name).ravel() for name in ("qx", "lx", "dx", "Lx", "Tx", "ex")}
    return pd.DataFrame({"age": np.tile(table.age, tables), "width": width, **functions})
