"""The rows that do not state a sex or an age."""

from bagdad.engines.arrays import BoolArray
from bagdad.series.held import HeldSeries

_AGES = {"deaths": ("age",), "population": ("age",), "marriages": ("groom_age", "bride_age")}


def unknown_rows(series: HeldSeries) -> dict[str, BoolArray]:
    """Mark them for each of those variables that the series states at all. A date of birth gives an age."""
    rows, found = series.rows, {}
    if "sex" in rows.columns:
        found["sex"] = ~rows.columns["sex"].where(lambda term: term and term.code in ("male", "female"))
    for name in _AGES.get(series.info.event, ()):
        stated = series.column(name).where(lambda age: age and (age.min_days is not None or age.stillborn))
        found[name] = ~stated
    return {name: unknown for name, unknown in found.items() if not unknown.all()}
