"""Taking a batch back. An undo is a batch that logs what it reverses, so it can be undone in its turn."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NoReturn

from sqlalchemy import Connection, or_, select, update

from bagdad.catalogue.card_reading import load_card
from bagdad.catalogue.card_writing import CARD_SUFFIX, restore_card
from bagdad.catalogue.cards import CARDS
from bagdad.coding.display import Displayed
from bagdad.coding.progress import Progress, reporting
from bagdad.corrections.redacting import REDACT
from bagdad.corrections.soundness import count_faults, files_held_twice, misfit
from bagdad.errors import ConflictError, NotFoundError
from bagdad.series.summary import save_coverage
from bagdad.store.files import corrections_of_file, series_of_file
from bagdad.store.history import LoggedChange, changes_of, start_batch, undone_batches, update_logged
from bagdad.store.links import LINKS, links_of, set_links
from bagdad.store.models.base import Base
from bagdad.store.models.data import Series
from bagdad.store.models.log import Batch, Change, File
from bagdad.store.models.quality import Acceptance, GapDecision
from bagdad.store.row_changes import change_row, row_fields
from bagdad.store.row_storage import load_rows, tables_of
from bagdad.store.series import restore_or_withdraw, series_numbered

_MODELS: dict[str, type[Base]] = {model.__tablename__: model for model in (File, Acceptance, GapDecision, Series)}
_MOST_BATCHES_NAMED = 20
# The status is renewed in `settle`. Format 0001 logged a stated coverage, which now goes with its file.
_NOT_RESTORED = ("status", "stated_first_month", "stated_last_month")


@dataclass(frozen=True)
class Undo(Displayed):
    """`batch` is the new one, which takes back `undone`."""

    batch: int
    undone: int
    detail: str
    series: tuple[str, ...]


def undo(connection: Connection, author: str, number: int, progress: Progress | None = None) -> Undo:
    target = connection.execute(select(Batch.__table__).where(Batch.id == min(max(number, 0), 2**31 - 1))).first()
    if target is None:
        raise NotFoundError(f"There is no batch {number}. `bagdad history` lists them.")
    if target.action == REDACT:
        raise ConflictError(f"Batch {number} erased text for good, so it cannot be undone. Only a backup still has it.")
    if by := undone_batches(connection).get(number):
        raise ConflictError(f"Batch {number} is undone already, by batch {by}. To bring it back: bagdad undo {by}")
    detail = f"batch {number} ({target.action}: {target.detail})"
    if target.undoes_id is not None:
        detail = f"batch {number} (undo of batch {target.undoes_id})"
    batch = start_batch(connection, author, "undo", target.rows, detail, undoes=number)
    reversal = _Reversal(connection, number, batch, progress)
    implied = _implied_changes(connection, number, batch) if target.undoes_id is None else []
    for change in reversed([*implied, *changes_of(connection, number)]):
        reversal.reverse(change)
    return Undo(batch, number, detail, reversal.settle())


def _implied_changes(connection: Connection, batch: int, undoing: int) -> list[LoggedChange]:
    """Files and decisions name their batch themselves, so the log has no entry for them."""
    standing = {"retired_in": None}
    changes = [
        LoggedChange(batch, model.__tablename__, {"id": number}, {"retired_in": undoing}, standing)
        for model in (File, Acceptance, GapDecision)
        for number in connection.scalars(select(model.id).where(model.batch_id == batch).order_by(model.id))
    ]
    replaced = connection.scalars(select(File.id).where(File.retired_in == batch).order_by(File.id))
    return [
        LoggedChange(batch, "files", {"id": number}, standing, {"retired_in": batch}) for number in replaced
    ] + changes


class _Reversal:
    """Each change is reversed only if what it wrote is still there. Otherwise a later batch has built on it."""

    def __init__(self, connection: Connection, undone: int, batch: int, progress: Progress | None) -> None:
        self._connection, self._undone, self._batch, self._progress = connection, undone, batch, progress
        self._series: set[int] = set()
        self._restored_files: set[int] = set()

    def reverse(self, change: LoggedChange) -> None:
        """New series and places need no reversing, since they stand as long as a file feeds them; nor do schemes."""
        if change.table.endswith(CARD_SUFFIX):
            self._reverse_card(change)
        elif change.old is None or change.new is None:
            return
        elif change.table == LINKS:
            self._reverse_links(change, change.old, change.new)
        elif change.table in ("records", "counts"):
            self._reverse_row(change, change.old, change.new)
        elif change.table in _MODELS:
            self._reverse_entry(change, change.old, change.new)

    def settle(self) -> tuple[str, ...]:
        """Check each series that was touched, renew its summary, and return the names."""
        names = []
        for number in reporting(self._progress, "Renewing the series", sorted(self._series)):
            name, stands = restore_or_withdraw(self._connection, self._batch, number)
            names.append(name)
            if not stands:
                continue
            series = series_numbered(self._connection, number)
            for pair in files_held_twice(self._connection, series):
                if self._restored_files & set(pair):
                    others = select(File.batch_id).where(File.id.in_(set(pair) - self._restored_files))
                    self._refuse_for(self._connection.scalars(others))
            rows = load_rows(self._connection, series)
            faults = count_faults(self._connection, series, rows)
            if fault := next(iter(faults), None) or misfit(series.scheme, rows.columns):
                raise ConflictError(
                    f"Batch {self._undone} cannot be undone, because of a later change to {name}: {fault.rstrip('.')}. "
                    "Find it with `bagdad history`, and undo it first. Nothing was changed."
                )
            save_coverage(self._connection, series, rows)
        return tuple(names)

    def _reverse_row(self, change: LoggedChange, old: dict[str, Any], new: dict[str, Any]) -> None:
        row = (change.table, change.key["series_id"], change.key["id"])
        now = row_fields(self._connection, *row, ["retired_in", *new])
        file_gone_in = self._connection.scalar(select(File.retired_in).where(File.id == change.key["file_id"]))
        if file_gone_in or now != {"retired_in": None} | new:
            self._refuse_for([file_gone_in] if file_gone_in else self._later_changes(change))
        change_row(self._connection, self._batch, *row, old)
        self._series.add(change.key["series_id"])

    def _reverse_entry(self, change: LoggedChange, old: dict[str, Any], new: dict[str, Any]) -> None:
        table = Base.metadata.tables[change.table]
        now = self._connection.execute(select(table).where(table.c.id == change.key["id"])).mappings().one()
        old = {name: value for name, value in old.items() if name not in _NOT_RESTORED}
        if not old:
            return
        if any(now[name] != new[name] for name in old):
            self._refuse_for([now["retired_in"]] if now.get("retired_in") else self._later_changes(change))
        update_logged(self._connection, self._batch, _MODELS[change.table], now["id"], old)
        if change.table != File.__tablename__:
            self._series.add(now.get("series_id", now["id"]))
        elif "retired_in" in old:
            self._move_rows(now["id"], new["retired_in"], old["retired_in"])

    def _reverse_card(self, change: LoggedChange) -> None:
        kind = change.table.removesuffix(CARD_SUFFIX)
        now = load_card(self._connection, kind, change.key["id"])
        if (now and now.content) != change.new:
            self._refuse_for(self._later_changes(change))
        with self._explaining():
            restore_card(
                self._connection, self._batch, now, CARDS[kind].model_validate(change.old) if change.old else None
            )

    def _reverse_links(self, change: LoggedChange, old: dict[str, Any], new: dict[str, Any]) -> None:
        """Each register is linked on its own, so later links to others stay."""
        now, changes = links_of(self._connection, change.key["series_id"]), dict(old)
        if "sheet" in new and now["sheet"] != new["sheet"]:
            self._refuse_for(self._later_changes(change))
        if "sources" in new:
            added, removed = set(new["sources"]) - set(old["sources"]), set(old["sources"]) - set(new["sources"])
            changes["sources"] = sorted(set(now["sources"]) - added | removed)
        with self._explaining():
            set_links(self._connection, self._batch, change.key["series_id"], changes)

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        try:
            yield
        except ConflictError as error:
            raise ConflictError(f"Batch {self._undone} cannot be undone, because of a later change. {error}") from None

    def _move_rows(self, file_id: int, retired_in: int | None, to: int | None) -> None:
        """A file's rows come and go with it, apart from those deleted one by one."""
        if to is None:
            self._restored_files.add(file_id)
        elif corrections := self._corrections_that_would_go(file_id, to):
            self._refuse_for(corrections)
        for number in reporting(self._progress, "Undoing", series_of_file(self._connection, file_id)):
            table, _ = tables_of(series_numbered(self._connection, number).holds)
            rows = (table.c.series_id == number, table.c.file_id == file_id, table.c.retired_in == retired_in)
            self._connection.execute(update(table).where(*rows), {"retired_in": to})
            self._series.add(number)

    def _corrections_that_would_go(self, file_id: int, retired_in: int) -> list[int]:
        """`import --replace` has taken the earlier corrections with the old rows once, so it may do so again."""
        if self._connection.scalar(select(Batch.undoes_id).where(Batch.id == retired_in)) is None:
            return [batch for batch in corrections_of_file(self._connection, file_id) if batch > retired_in]
        together = select(File.batch_id).where(File.id == file_id).scalar_subquery()
        files = select(File.id).where(File.batch_id == together, or_(File.id == file_id, File.retired_in.is_(None)))
        found = [
            batch
            for one in self._connection.scalars(files).all()
            for batch in corrections_of_file(self._connection, one)
        ]
        return self._taking_effect_later(found)

    def _later_changes(self, change: LoggedChange) -> list[int]:
        query = select(Change.batch_id, Change.row_key).where(Change.table_name == change.table).order_by(Change.id)
        batches = [batch for batch, key in self._connection.execute(query) if key == change.key]
        return self._taking_effect_later(batches) or [batch for batch in batches if batch < self._batch][-1:]

    def _taking_effect_later(self, batches: Iterable[int]) -> list[int]:
        """Return those that stand, and were made or brought back since the batch that is being undone."""
        origin: dict[int, int] = {}
        undos = select(Batch.id, Batch.undoes_id).where(Batch.undoes_id.is_not(None)).order_by(Batch.id)
        for batch, target in self._connection.execute(undos):
            origin[batch] = origin.get(target or 0, target or 0)
        last_touched = {first: batch for batch, first in origin.items()}
        passed_over = {*origin, *undone_batches(self._connection), origin[self._batch]}
        return [
            batch for batch in batches if batch not in passed_over and last_touched.get(batch, batch) > self._undone
        ]

    def _refuse_for(self, batches: Iterable[int]) -> NoReturn:
        query = select(Batch.__table__).where(Batch.id.in_(set(batches))).order_by(Batch.id.desc())
        later = self._connection.execute(query).all()
        lines = [f"  Batch {row.id}, {row.action} by {row.author}: {row.detail}" for row in later[:_MOST_BATCHES_NAMED]]
        opening = f"Batch {self._undone} cannot be undone, because later changes depend on it. Nothing was changed."
        advice = [f"Undo them first, newest first: bagdad undo {row.id}" for row in later[:1]]
        raise ConflictError("\n".join([opening, *lines, *advice]))
