"""A series' counts during a sitting, a period at a time."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import astuple
from itertools import product

import numpy as np

from bagdad.coding.codes import UNKNOWN_CODE
from bagdad.coding.column import Column
from bagdad.coding.names import FLOW_EVENTS
from bagdad.coding.periods import UNKNOWN, WHOLE_YEAR, Months, Period
from bagdad.coding.schemes import Scheme, Variable
from bagdad.corrections.soundness import count_faults
from bagdad.entry.fields import Readings, meaning
from bagdad.entry.sitting import Sitting, Step
from bagdad.errors import ConflictError
from bagdad.store.row_storage import load_rows
from bagdad.store.rows import UNREAD_COUNT, UNREAD_PERIOD, Rows
from bagdad.validation.gap_rules import load_decisions

_MOST_CELLS_FOLLOWED = 250


class Counts:
    """A period has one figure for each of the `cells`. A figure is NaN if it is missing."""

    def __init__(self, sitting: Sitting) -> None:
        self.sitting, target = sitting, sitting.target
        rows, self.gaps = _as_rows(Period(0, 0), [], []), []
        if target.series:
            with sitting.database.read() as connection:
                rows = load_rows(connection, target.series)
                decisions = load_decisions(connection, target.series.id)
            self.gaps = [decision.months for decision in decisions if decision.declared and not decision.recorded]
        rows = rows.take(rows.dated)
        self.figures = {key: float(rows.value[row]) for key, row in _positions(rows).items()}
        self.periods = list(dict.fromkeys(period for period, _ in self.figures))
        self.cells = cells_of(target.scheme) if target.scheme.periods else _last_cells(rows)
        if target.scheme.periods:
            self.monthly = target.scheme.periods == "months"
        else:
            self.monthly = self.periods[-1].month != WHOLE_YEAR if self.periods else target.event in FLOW_EVENTS
            self.monthly &= target.event != "population"

    def figure(self, period: Period, cell: Readings) -> float | None:
        """Return None if the period has not been entered. Within one that has, a cell without a row is zero."""
        return self.figures.get((period, _key(cell)), 0.0 if self._has_cells(period) else None)

    def is_lost(self, period: Period) -> bool:
        """Whether a period lies in a declared gap, and has no figure."""
        months = _months(period)
        return period not in self.periods and any(
            gap.first <= months.first and months.last <= gap.last for gap in self.gaps
        )

    def store(self, period: Period, figures: Sequence[float]) -> None:
        """Add a period's figures, or correct those that differ."""
        years = Months.of_years(period.year, period.last_year)

        def work(step: Step) -> None:
            held = load_rows(step.connection, step.series, years)
            positions, new = _positions(held), []
            self._refuse_unseen(period, {key: float(held.value[row]) for key, row in positions.items()})
            for cell, figure in zip(self.cells, figures, strict=True):
                row = positions.get((period, _key(cell)))
                if row is None:
                    new.append((cell, figure))
                elif not same_figure(float(held.value[row]), figure):
                    step.change(int(held.id[row]), {"value": None if math.isnan(figure) else figure})
            if new:
                step.add(_as_rows(period, *zip(*new, strict=True)))
            refuse_faulty_counts(step, years)

        if not all(
            same_figure(self.figure(period, cell), figure) for cell, figure in zip(self.cells, figures, strict=True)
        ):
            self.sitting.commit(work)
            self.figures |= {(period, _key(cell)): figure for cell, figure in zip(self.cells, figures, strict=True)}
            self.periods += [period] * (period not in self.periods)

    def _refuse_unseen(self, period: Period, held: Mapping[tuple[Period, frozenset[object]], float]) -> None:
        """A figure that someone else has added or corrected since the form read it is not replaced unawares."""
        keys = [key for cell in self.cells if (key := (period, _key(cell))) in held]
        if unseen := {key: held[key] for key in keys if not same_figure(self.figures.get(key), held[key])}:
            self.figures |= unseen
            theirs = ", ".join("-" if math.isnan(held[key]) else f"{held[key]:.14g}" for key in keys)
            raise ConflictError(f"Someone else has just entered {theirs} here. Enter again to replace it.")

    def _has_cells(self, period: Period) -> bool:
        return any((period, _key(cell)) in self.figures for cell in self.cells)


def refuse_faulty_counts(step: Step, years: Months | None) -> None:
    if faults := count_faults(step.connection, step.series, load_rows(step.connection, step.series, years)):
        raise ConflictError(f"{faults[0]} Correct or delete the other with `bagdad counts`; nothing was stored.")


def same_figure(one: float | None, other: float) -> bool:
    return one is not None and (one == other or (math.isnan(one) and math.isnan(other)))


def cells_of(scheme: Scheme) -> list[Readings]:
    """Return every combination of the scheme's classes and codes, with `unknown` last."""
    names = [variable.name for variable in scheme.variables]
    readings = [list(map(variable.read, classes_of(variable))) for variable in scheme.variables]
    return [dict(zip(names, cell, strict=True)) for cell in product(*readings)]


def classes_of(variable: Variable) -> list[str]:
    return list(variable.classes) or [*variable.codes, *(local for local, _ in variable.local_codes), UNKNOWN_CODE]


def _last_cells(rows: Rows) -> list[Readings]:
    """An imported series goes on as its last row is divided; by birth year it cannot, since those cells move."""
    every = [cell_at(rows, row) for row in range(len(rows))]
    cells = {_key(cell): cell for cell in every if cell.keys() == every[-1].keys()}
    followed = cells and "birth_year" not in every[-1] and len(cells) <= _MOST_CELLS_FOLLOWED
    return list(cells.values()) if followed else [{}]


def cell_at(rows: Rows, row: int) -> Readings:
    columns = rows.columns.items()
    return {name: column[row] for name, column in columns if column[row] and name not in (UNREAD_PERIOD, UNREAD_COUNT)}


def period_at(rows: Rows, row: int) -> Period:
    return Period(*(int(array[row]) for array in (rows.year, rows.last_year, rows.month, rows.day)))


def _positions(rows: Rows) -> Mapping[tuple[Period, frozenset[object]], int]:
    return {(period_at(rows, row), _key(cell_at(rows, row))): row for row in range(len(rows))}


def _key(cell: Readings) -> frozenset[object]:
    return frozenset((name, meaning(reading)) for name, reading in cell.items())


def _months(period: Period) -> Months:
    month = 12 * period.year + period.month - 1
    return Months(month, month) if period.month > WHOLE_YEAR else Months.of_years(period.year, period.last_year)


def _as_rows(period: Period, cells: Sequence[Readings], figures: Sequence[float]) -> Rows:
    unset = np.full(len(cells), UNKNOWN)
    year, last_year, month, day = (np.full(len(cells), part) for part in astuple(period))
    columns = {name: Column(np.arange(len(cells)), [cell[name] for cell in cells]) for name in next(iter(cells), ())}
    return Rows(unset, unset, unset, year, last_year, month, day, np.array(figures, dtype=np.float64), columns)
