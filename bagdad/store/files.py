"""Where rows came from: the files that were imported, and the sittings at the form."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from sqlalchemy import Connection, bindparam, insert, select, update

from bagdad.coding.periods import Months
from bagdad.store.history import undone_batches, update_logged
from bagdad.store.models.data import Series
from bagdad.store.models.log import Batch, Change, File, FileSeries


@dataclass(frozen=True)
class StoredFile:
    """A file whose rows are in a series, with the years that they span there."""

    id: int
    batch: int
    name: str
    digest: str
    settings: dict[str, Any]
    first_year: int | None
    last_year: int | None


@dataclass(frozen=True)
class FileLink:
    """What a file gives to a series."""

    file_id: int
    series_id: int
    rows: int
    first_year: int | None
    last_year: int | None
    stated_first_month: int | None = None
    stated_last_month: int | None = None


_REREAD = "reread"
_FILES_OF_A_SERIES = (
    select(File.id, File.batch_id, File.name, File.digest, File.settings, FileSeries.first_year, FileSeries.last_year)
    .join(FileSeries, FileSeries.file_id == File.id)
    .where(FileSeries.series_id == bindparam("series"), File.retired_in.is_(None))
    .order_by(File.id)
)


def files_of(connection: Connection, series_id: int) -> list[StoredFile]:
    """Each has the settings by which its rows in this series are now read."""
    files = [StoredFile(*row) for row in connection.execute(_FILES_OF_A_SERIES, {"series": series_id})]
    return [_as_reread(file, series_id) if _REREAD in file.settings else file for file in files]


def save_rereading(connection: Connection, batch: int, file_id: int, series_id: int, new: dict[str, Any]) -> None:
    """Keep new conventions beside a file's own. They are by series, since a file can feed several."""
    settings = connection.execute(select(File.settings).where(File.id == file_id)).scalar_one()
    reread = settings.get(_REREAD, {}) | {str(series_id): {"year_start_until": None} | new}
    update_logged(connection, batch, File, file_id, {"settings": settings | {_REREAD: reread}})


def _as_reread(file: StoredFile, series_id: int) -> StoredFile:
    settings = file.settings | file.settings[_REREAD].get(str(series_id), {})
    return replace(file, settings={name: value for name, value in settings.items() if value and name != _REREAD})


def add_file(connection: Connection, batch: int, name: str, digest: str, settings: dict[str, Any]) -> int:
    values = {"batch_id": batch, "name": name, "digest": digest, "settings": settings}
    return connection.execute(insert(File).returning(File.id), values).scalar_one()


def link_file(connection: Connection, file_id: int, series_id: int, rows: int, years: tuple[int, int] | None) -> None:
    link_files(connection, [FileLink(file_id, series_id, rows, *years or (None, None))])


def link_files(connection: Connection, links: Sequence[FileLink]) -> None:
    connection.execute(insert(FileSeries), [vars(link) for link in links])


def coverage_of_replaced(connection: Connection, batch: int, series_id: int, name: str) -> Months | None:
    """Return what was stated for the file that a batch replaces by one of this name, or for its only one."""
    query = select(File.name, FileSeries.stated_first_month, FileSeries.stated_last_month).join(FileSeries)
    replaced = connection.execute(query.where(FileSeries.series_id == series_id, File.retired_in == batch)).all()
    for old_name, first, last in replaced:
        if first is not None and last is not None and (old_name == name or len(replaced) == 1):
            return Months(first, last)
    return None


def series_of_file(connection: Connection, file_id: int) -> list[int]:
    return list(connection.scalars(select(FileSeries.series_id).where(FileSeries.file_id == file_id)))


def retire_file(connection: Connection, batch: int, file_id: int) -> list[str]:
    """Mark a file as replaced, and return the names of the series that have rows from it."""
    connection.execute(update(File).where(File.id == file_id).values(retired_in=batch))
    query = select(Series.name).join(FileSeries, FileSeries.series_id == Series.id).where(FileSeries.file_id == file_id)
    return list(connection.scalars(query))


def corrections_of_file(connection: Connection, file_id: int) -> list[int]:
    """Return the batches, not undone, that edited or deleted rows of a file."""
    query = select(Change.batch_id).join(Batch, Batch.id == Change.batch_id).distinct()
    query = query.where(Batch.undoes_id.is_(None), Change.row_key["file_id"].as_integer() == file_id)
    return sorted(set(connection.scalars(query)) - set(undone_batches(connection)))
