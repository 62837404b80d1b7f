"""Where the bank quotes a stored text: in the log, in findings, in reasons, and in what it keeps of a mapping."""

import re
from collections.abc import Callable, Collection, Sequence
from functools import partial
from typing import Any

from sqlalchemy import ColumnElement, Connection, Table, func, select, update

from bagdad.coding.free_text import ERASED
from bagdad.coding.words import fold
from bagdad.store.models.base import Base, standing_name
from bagdad.store.models.choices import SurnameMerge
from bagdad.store.models.data import StoredReading
from bagdad.store.models.log import Batch, Change, File, FileSeries
from bagdad.store.series import SeriesInfo

_OF_A_SERIES = {
    "findings": ("value", "message"),
    "acceptances": ("reason",),
    "gaps": ("reason",),
    "gap_decisions": ("reason",),
}
QUOTING_TABLES = ("batches", "changes", "files", "surname_merges", *_OF_A_SERIES)

_WORD = re.compile(r"[^\W\d_]{3}")

Eraser = Callable[[Any], Any]


def erase_quotations(connection: Connection, series: Sequence[SeriesInfo], variable: str, texts: set[str]) -> None:
    """Call it once the readings themselves are erased."""
    ids = [one.id for one in series]
    name = standing_name(series[0].name)
    erase = _eraser(texts)
    for table_name, columns in _OF_A_SERIES.items():
        table = Base.metadata.tables[table_name]
        _rewrite(connection, table, columns, erase, table.c.series_id.in_(ids))
    # Every batch that quotes a series' text names the series, and an undo repeats what it undoes.
    _rewrite(connection, _table(Batch), ["detail"], erase, Batch.detail.contains(name, autoescape=True))

    def from_settings(settings: dict[str, Any]) -> dict[str, Any]:
        """A mapping's spellings and constants are kept with its file."""
        erased = dict(settings)
        for part in ("codes", "constants"):
            if variable in settings.get(part, {}):
                erased[part] = settings[part] | {variable: _throughout(erase, settings[part][variable])}
        return erased

    def from_logged_settings(side: dict[str, Any] | None) -> dict[str, Any] | None:
        return side | {"settings": from_settings(side["settings"])} if side and "settings" in side else side

    files = select(FileSeries.file_id).where(FileSeries.series_id.in_(ids))
    _rewrite(connection, _table(File), ["settings"], from_settings, File.id.in_(files))
    logged = (Change.table_name == File.__tablename__) & Change.row_key["id"].as_integer().in_(files)
    _rewrite(connection, _table(Change), ["old", "new"], from_logged_settings, logged)
    if variable.endswith("_surname"):
        _erase_merges(connection, texts)


def _erase_merges(connection: Connection, texts: set[str]) -> None:
    """A merge of surnames is the whole bank's, so a spelling goes only once no act has it."""
    merges = connection.execute(select(_table(SurnameMerge))).all()
    spellings = {word for merge in merges for word in (merge.variant, merge.standard)}
    gone = set(map(fold, texts)) & set(map(fold, spellings))
    if gone:
        held = select(StoredReading.written).where(StoredReading.kind == "term").distinct()
        gone -= set(map(fold, connection.scalars(held)))
    if not gone:
        return
    erase = _eraser({word for word in spellings if fold(word) in gone})
    batches = {merge.batch_id for merge in merges if gone & {fold(merge.variant), fold(merge.standard)}}
    undos = connection.execute(select(Batch.id, Batch.undoes_id).where(Batch.undoes_id.in_(batches)))
    _rewrite(connection, _table(Batch), ["detail"], erase, Batch.id.in_([*batches, *(undo.id for undo in undos)]))
    _rewrite(connection, _table(Change), ["row_key", "new"], partial(_throughout, erase), Change.batch_id.in_(batches))
    # Each gets a name of its own, so that the spellings that were merged through it stay together.
    newest = connection.scalar(select(func.max(Batch.id)))
    names = {form: f"{ERASED} {newest}-{number}" for number, form in enumerate(gone)}
    table = _table(SurnameMerge)
    _rewrite(
        connection,
        table,
        ["variant", "standard"],
        lambda word: names.get(fold(word), word),
        table.c.batch_id.in_(batches),
    )


def _eraser(texts: Collection[str]) -> Eraser:
    """A text without a word, such as `12`, is erased only in quotation marks, since it could be anything."""
    longest_first = sorted(texts, key=len, reverse=True)

    def erase(prose: str | None) -> str | None:
        if prose is None:
            return None
        for text in longest_first:
            if text in prose:
                edges = (r"(?<![\w/])", r"(?![\w/])") if _WORD.search(text) else ('(?<=")', '(?=")')
                prose = re.sub(re.escape(text).join(edges), ERASED, prose)
        return prose

    return erase


def _throughout(erase: Eraser, value: Any) -> Any:
    if isinstance(value, dict):
        return {erase(key): _throughout(erase, part) for key, part in value.items()}
    return erase(value) if isinstance(value, str) else value


def _rewrite(
    connection: Connection, table: Table, columns: Sequence[str], erase: Eraser, where: ColumnElement[bool]
) -> None:
    for row in connection.execute(select(table).where(where)).mappings().all():
        new = {name: erased for name in columns if (erased := erase(row[name])) != row[name]}
        if new:
            key = (column == row[column.name] for column in table.primary_key)
            connection.execute(update(table).where(*key), new)


def _table(model: type[Base]) -> Table:
    return Base.metadata.tables[model.__tablename__]
