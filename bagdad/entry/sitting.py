"""A sitting: one batch that grows by short transactions, so that the bank is free while she reads the register."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np
from sqlalchemy import Connection, select, update

from bagdad.coding.periods import Months
from bagdad.corrections.soundness import misfit
from bagdad.entry.asking import Asker
from bagdad.entry.target import Target
from bagdad.errors import BankBusyError, ConflictError
from bagdad.series.held import HeldSeries
from bagdad.series.summary import extend_coverage, save_coverage
from bagdad.store.database import Database
from bagdad.store.files import add_file, link_file
from bagdad.store.history import extend_batch, start_batch
from bagdad.store.links import link_register
from bagdad.store.models.log import Batch, File, FileSeries
from bagdad.store.row_changes import Fields, change_row, row_fields
from bagdad.store.row_storage import RowWriter, load_rows
from bagdad.store.rows import Rows
from bagdad.store.series import SeriesInfo, series_called, start_series
from bagdad.validation.decisions import store_gap_decision

T = TypeVar("T")

_SECONDS_BEFORE_SAYING_SO = 0.5


@dataclass(frozen=True)
class _Progress:
    batch: int
    file_id: int | None = None
    lines: int = 0


@dataclass
class Step:
    """One transaction of a sitting."""

    connection: Connection
    series: SeriesInfo
    settings: dict[str, Any]
    progress: _Progress
    rows: int = 0
    months: Months | None = None

    @property
    def batch(self) -> int:
        return self.progress.batch

    def add(self, rows: Rows) -> list[int]:
        if fault := misfit(self.series.scheme, rows.columns):
            raise ConflictError(f"The scheme of {self.series.name} has changed: {fault}. Start the form again.")
        file_id, lines = self._file(), self.progress.lines + len(rows)
        numbered = replace(rows, line=np.arange(self.progress.lines, lines) + 1)
        ids = RowWriter(self.connection, self.batch).add(self.series, file_id, numbered)
        self.connection.execute(update(FileSeries).filter_by(file_id=file_id), {"rows": lines})
        self.progress, self.rows = replace(self.progress, lines=lines), self.rows + len(rows)
        if (counted := rows.dated & ~np.isnan(rows.value)).any():
            self.months = Months(int(rows.first_month[counted].min()), int(rows.last_month[counted].max())).joined(
                self.months
            )
        return [int(number) for number in ids]

    def change(self, row_id: int, fields: Fields) -> None:
        row = (self.series.holds, self.series.id, row_id)
        now = row_fields(self.connection, *row, ["retired_in", "batch_id"])
        if now["retired_in"]:
            raise ConflictError(
                f"Row {row_id} has been taken out of {self.series.name} meanwhile: see `bagdad history`."
            )
        change_row(self.connection, self.batch, *row, fields)
        self.rows += now["batch_id"] != self.batch

    def declare_gap(self, months: Months, reason: str | None) -> None:
        series = HeldSeries.load(self.connection, self.series)
        store_gap_decision(self.connection, self.batch, series, months, "confirmed", reason, declared=True)

    def remember(self, **settings: Any) -> None:
        """Keep something with the sitting, for the next one."""
        self.connection.execute(update(File).filter_by(id=self._file()), {"settings": self.settings | settings})

    def _file(self) -> int:
        """A sitting is stored as a file is, so that its rows are found, checked and undone in the same way."""
        if self.progress.file_id is not None:
            return self.progress.file_id
        file_id = add_file(self.connection, self.batch, f"sitting {self.batch}", "", self.settings)
        link_file(self.connection, file_id, self.series.id, 0, None)
        self.progress = replace(self.progress, file_id=file_id)
        return file_id


class Sitting:
    """Nothing is written, not even the series, until the first step.

    If it is `correcting`, each step works out the coverage afresh, so that it is whole without a `close`.
    """

    def __init__(
        self,
        database: Database,
        author: str,
        action: str,
        target: Target,
        asker: Asker | None,
        *,
        correcting: bool = False,
    ) -> None:
        self.database, self.target, self.asker = database, target, asker
        self.detail = target.name
        self._author, self._action, self._correcting = author, action, correcting
        self._progress: _Progress | None = None

    @property
    def batch(self) -> int | None:
        return self._progress.batch if self._progress else None

    def commit(self, work: Callable[[Step], T]) -> T:
        """Do some work in a transaction of its own."""
        return patiently(self.asker, lambda wait: self._attempt(work, wait))

    def close(self) -> None:
        """Work out the coverage afresh, which each step could only extend. If the bank is busy, `check` will."""
        if self._progress is None:
            return
        try:
            with self.database.write(wait=_SECONDS_BEFORE_SAYING_SO) as connection:
                if (series := series_called(connection, self.target.name)) and series.status == "unchecked":
                    save_coverage(connection, series, load_rows(connection, series))
        except BankBusyError:
            return

    def _attempt(self, work: Callable[[Step], T], wait: float | None) -> T:
        with self._step(wait) as step:
            result = work(step)
        self._progress = step.progress  # only now, since the commit itself can fail
        return result

    @contextmanager
    def _step(self, wait: float | None) -> Iterator[Step]:
        target = self.target
        with self.database.write(wait=wait) as connection:
            progress = self._progress
            # If the batch has been undone from elsewhere, what follows must not join it.
            if progress is None or connection.scalar(
                select(Batch.id).where(Batch.undoes_id == progress.batch).limit(1)
            ):
                progress = _Progress(start_batch(connection, self._author, self._action, 0, self.detail))
            series = series_called(connection, target.name) or start_series(
                connection, progress.batch, target.place, target.term, target.label, target.scheme
            )
            if series.holds != target.scheme.holds:
                raise ConflictError(f"{series.name} now holds {series.holds}. Start the form again, with a label.")
            if target.register and progress is not self._progress:
                link_register(connection, progress.batch, series.id, target.register)
            step = Step(connection, series, {"layout": self._action} | target.conventions.settings, progress)
            yield step
            extend_batch(connection, step.batch, step.rows, self.detail)
            if self._correcting:
                save_coverage(connection, series, load_rows(connection, series))
            else:
                extend_coverage(connection, series, step.months)


def patiently(asker: Asker | None, attempt: Callable[[float | None], T]) -> T:
    """`attempt` is told how long to wait for the bank. At a terminal it is repeated for as long as she likes."""
    if asker is None or not asker.is_live:
        return attempt(None)
    with suppress(BankBusyError):
        return attempt(_SECONDS_BEFORE_SAYING_SO)
    with asker.waiting("Someone else is writing to the bank. Waiting; Ctrl-C goes back to the form.") as stop:
        while not stop():
            with suppress(BankBusyError):
                return attempt(_SECONDS_BEFORE_SAYING_SO)
    raise BankBusyError("The bank is still busy. What you typed is kept: press Enter to try again.")
