"""Any life table as the mortality model of a method."""

import os

import numpy as np
import pandas as pd

from bagdad.analysis.estimate import Estimate
from bagdad.analysis.loader.life_table_file import life_table_columns
from bagdad.coding.notes import Note
from bagdad.engines.brass import general_standard
from bagdad.engines.coale_demeny import FAMILIES
from bagdad.engines.life_table import LifeTable
from bagdad.engines.mortality_model import MortalityModel, coale_demeny_model
from bagdad.errors import MethodError, UsageError, one_of

GivenTable = LifeTable | Estimate | pd.DataFrame | str | os.PathLike[str]

_LEVEL_FOR_WHAT_IS_NOT_GIVEN = 8


def models_for(family: str, given: GivenTable | None) -> tuple[list[MortalityModel], str, list[str]]:
    """Return the model and then its like from each other family; its name; and notes."""
    family = one_of(family, (*FAMILIES, "brass"), "family")
    if family == "brass" and given is not None:
        raise UsageError("Give either --family brass or a life table of your own.")
    table, name = (general_standard(), "Brass's general standard") if family == "brass" else (None, "")
    if given is not None:
        table, name = read_table(given)
    first = "west" if family == "brass" else family
    models = [coale_demeny_model(one) for one in dict.fromkeys([first, *FAMILIES])]
    if table is None:
        return models, f"the Coale-Demeny {first.title()} family", []
    partial = table.age[0] > 0 or not table.dx[table.lx > 0].all()
    notes: list[str] = []
    if partial:
        notes.append(
            Note("model-stands-in", f"Where {name} has no deaths or no ages, the {first.title()} family stands in.")
        )
    if isinstance(given, Estimate):
        notes += [note.about("The standard table") for note in given.fallbacks if isinstance(note, Note)]
    return [model.through(table) for model in models], f"{name}, varied as the {first.title()} family varies", notes


def read_table(given: GivenTable) -> tuple[LifeTable, str]:
    """Return a life table and its name. A file or a frame needs `age`, and `lx` or `qx`."""
    if isinstance(given, LifeTable):
        return given, "the given life table"
    if isinstance(given, Estimate):
        name = f'"{given.title}"'
        return _from_frame(given.table, name), name
    if isinstance(given, pd.DataFrame):
        return _from_frame(given, "the given life table"), "the given life table"
    name = f"the life table in {given}"
    return _from_frame(life_table_columns(given), name), name


def _from_frame(frame: pd.DataFrame, name: str) -> LifeTable:
    columns = {
        str(column).strip(): pd.to_numeric(frame[column], errors="coerce").to_numpy(np.float64, na_value=np.nan)
        for column in frame
    }
    if "width" in columns:  # Becker's row for the stillborn
        columns = {column: values[columns["width"] != 0] for column, values in columns.items()}
    if "age" not in columns or not {"lx", "qx"} & set(columns) or len(columns["age"]) < 2:
        raise MethodError(
            f"A life table needs rows with the columns age, and lx or qx, which {name} lacks.", code="bad-life-table"
        )
    age = columns["age"]
    if not ((np.diff(age) > 0).all() and 0 <= age[0] < 100 and (age == age.round()).all() and age[-1] < 200):
        raise MethodError(
            f"In {name}, give each class its first age, in whole years that rise. It must be one table.",
            code="bad-life-table",
        )
    with np.errstate(all="ignore"):
        lx = columns["lx"] if "lx" in columns else np.append(1, np.cumprod(1 - columns["qx"][:-1]))
        if not (0 < lx[1] <= lx[0] < np.inf and (lx >= 0).all() and (np.diff(lx) <= 0).all()):
            raise MethodError(
                f"In {name}, lx must be numbers that never rise, or qx fractions from 0 to 1.", code="bad-life-table"
            )
    living = int((lx > 0).sum())
    ages, qx = age[:living].astype(np.int64), np.append(1 - lx[1:living] / lx[: living - 1], 1.0)
    model = coale_demeny_model("west").table(_LEVEL_FOR_WHAT_IS_NOT_GIVEN)
    ax = np.full(living, model.ex[-1])
    ax[ages <= model.age[-1]] = model.regrouped(ages[ages <= model.age[-1]]).ax
    if "ex" in columns and 0 < columns["ex"][living - 1] < 100:
        ax[-1] = columns["ex"][living - 1]
    return LifeTable.from_probabilities(ages, qx, ax)
