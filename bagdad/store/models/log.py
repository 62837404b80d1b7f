"""Who changed what, and when."""

from typing import Any

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from bagdad.store.models.base import Base, BatchId, Key, SeriesId


class Batch(Base):
    """One import, sitting, correction or decision."""

    __tablename__ = "batches"

    id: Mapped[Key]
    time: Mapped[str]  # UTC, ISO 8601
    author: Mapped[str]
    action: Mapped[str]
    rows: Mapped[int]
    detail: Mapped[str]
    undoes_id: Mapped[int | None] = mapped_column(ForeignKey("batches.id"))


class File(Base):
    """An imported file, or a sitting at the form. Only a file's name is kept, since a path can name a person."""

    __tablename__ = "files"

    id: Mapped[Key]
    batch_id: Mapped[BatchId]
    name: Mapped[str] = mapped_column(index=True)
    digest: Mapped[str] = mapped_column(index=True)  # SHA-256; empty for a sitting
    settings: Mapped[dict[str, Any]]  # how it was read: layout, encoding, calendar ...
    retired_in: Mapped[BatchId | None]


class FileSeries(Base):
    """What a file gave to a series."""

    __tablename__ = "file_series"

    series_id: Mapped[SeriesId] = mapped_column(primary_key=True)
    file_id: Mapped[int] = mapped_column(ForeignKey("files.id"), primary_key=True, index=True)
    rows: Mapped[int]
    first_year: Mapped[int | None]
    last_year: Mapped[int | None]
    stated_first_month: Mapped[int | None]  # what the researcher says that the file searched
    stated_last_month: Mapped[int | None]


class Change(Base):
    """The old and new values of a row that has no `batch_id` of its own, or that was changed in place."""

    __tablename__ = "changes"

    id: Mapped[Key]
    batch_id: Mapped[BatchId] = mapped_column(index=True)
    table_name: Mapped[str]
    row_key: Mapped[dict[str, Any]]
    old: Mapped[dict[str, Any] | None]
    new: Mapped[dict[str, Any] | None]
