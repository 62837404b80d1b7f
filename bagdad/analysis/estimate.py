"""The result of a method."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd

from bagdad.coding.notes import spell_for_the_caller


@dataclass(frozen=True)
class Estimate:
    """A table, with what went into it, what was assumed, and each thing that had to be done another way."""

    method: str
    title: str
    table: pd.DataFrame
    inputs: tuple[str, ...]
    assumptions: tuple[str, ...]
    fallbacks: tuple[str, ...]
    summary: Mapping[str, float | str] = field(default_factory=dict, kw_only=True)  # figures that fit in no row

    def __post_init__(self) -> None:
        spell_for_the_caller(self, "assumptions", "fallbacks")
