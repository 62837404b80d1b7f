"""Series and their records and counts.

Rows are clustered by series, so reading one series costs the same in any size of bank. They are never deleted:
`retired_in` names the batch that took them out. Months are numbered 12 × year + (month - 1).
"""

from typing import Annotated, Any

from sqlalchemy import CheckConstraint, ForeignKey, ForeignKeyConstraint, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from bagdad.store.models.base import BIG_INTEGER, Base, BatchId, Key, SeriesId

RowId = Annotated[int, mapped_column(BIG_INTEGER, primary_key=True, autoincrement=False)]
ReadingId = Annotated[int, mapped_column(BIG_INTEGER, ForeignKey("readings.id"))]

_CLUSTERED = {"sqlite_with_rowid": False}


class StoredScheme(Base):
    """A scheme as it was when a series began. It is never updated."""

    __tablename__ = "schemes"
    __table_args__ = (UniqueConstraint("digest"),)

    id: Mapped[Key]
    name: Mapped[str]
    digest: Mapped[str]
    definition: Mapped[dict[str, Any]]


class Series(Base):
    __tablename__ = "series"
    __table_args__ = (
        UniqueConstraint("name"),
        CheckConstraint("event IN ('births', 'deaths', 'marriages', 'population', 'indicator')", name="event"),
        CheckConstraint("holds IN ('records', 'counts')", name="holds"),
        CheckConstraint("status IN ('unchecked', 'open', 'validated')", name="status"),
    )

    id: Mapped[Key]
    name: Mapped[str]
    place_id: Mapped[int] = mapped_column(ForeignKey("places.id"), index=True)
    event: Mapped[str]
    term: Mapped[str]  # the event in the register's sense: `baptisms` or `births`, `burials` or `deaths`
    label: Mapped[str | None]
    holds: Mapped[str]
    scheme_id: Mapped[int] = mapped_column(ForeignKey("schemes.id"))
    estimated: Mapped[bool] = mapped_column(default=False)  # computed from other series, not copied from a register
    stated_first_month: Mapped[int | None]  # left from format 0001, and no longer used: see `FileSeries`
    stated_last_month: Mapped[int | None]
    thresholds: Mapped[dict[str, Any] | None]  # those that differ from the defaults
    # The rest is derived from the rows and the decisions.
    first_month: Mapped[int | None]
    last_month: Mapped[int | None]
    status: Mapped[str]
    rules_version: Mapped[int | None]  # of the checks that gave the status


class CoveredSpan(Base):
    """Unbroken years that a series covers. Derived, and stored so that a search reads no rows."""

    __tablename__ = "covered_spans"

    series_id: Mapped[SeriesId] = mapped_column(primary_key=True)
    first_year: Mapped[int] = mapped_column(primary_key=True)
    last_year: Mapped[int]


class StoredReading(Base):
    """A text as written and how it was read, shared by the rows of a batch. It is never updated."""

    __tablename__ = "readings"
    __table_args__ = (CheckConstraint("kind IN ('date', 'age', 'term')", name="kind"),)

    id: Mapped[RowId]
    kind: Mapped[str]
    written: Mapped[str]
    calendar: Mapped[str | None]
    year: Mapped[int | None]
    month: Mapped[int | None]
    day: Mapped[int | None]
    earliest: Mapped[int | None]  # a date's Julian day number, or an age's days
    latest: Mapped[int | None]
    code: Mapped[str | None]
    local_code: Mapped[str | None]  # a scheme's own refinement of `code`
    doubtful: Mapped[bool]
    problem: Mapped[str | None]


class _Row:
    series_id: Mapped[SeriesId] = mapped_column(primary_key=True, sort_order=-2)
    id: Mapped[RowId] = mapped_column(sort_order=-1)  # unique in the whole bank
    batch_id: Mapped[BatchId] = mapped_column(sort_order=-1)
    file_id: Mapped[int | None] = mapped_column(ForeignKey("files.id"), sort_order=-1)
    line: Mapped[int | None] = mapped_column(sort_order=-1)
    retired_in: Mapped[BatchId | None] = mapped_column(sort_order=-1)
    sex_id: Mapped[ReadingId | None]
    age_id: Mapped[ReadingId | None]


class Record(_Row, Base):
    """One anonymous act, or one person in a census. Variables without a column here are `RecordValue`s."""

    __tablename__ = "records"
    __table_args__ = _CLUSTERED

    date_id: Mapped[ReadingId]
    birth_date_id: Mapped[ReadingId | None]


class Count(_Row, Base):
    """A figure for a month, a year or a span of years. A blank figure is NULL."""

    __tablename__ = "counts"
    __table_args__ = _CLUSTERED

    year: Mapped[int | None]  # NULL only in a row that could not be read
    last_year: Mapped[int | None]  # only in a span
    month: Mapped[int | None]
    day: Mapped[int | None]
    month_unknown: Mapped[bool | None]  # the events of the year that lack a month, as against the whole year's
    value: Mapped[float | None]


class _Value:
    series_id: Mapped[int] = mapped_column(primary_key=True)
    variable: Mapped[str] = mapped_column(primary_key=True)
    row_id: Mapped[RowId]
    reading_id: Mapped[ReadingId]


class RecordValue(_Value, Base):
    __tablename__ = "record_values"
    __table_args__ = (ForeignKeyConstraint(["series_id", "row_id"], ["records.series_id", "records.id"]), _CLUSTERED)


class CountValue(_Value, Base):
    __tablename__ = "count_values"
    __table_args__ = (ForeignKeyConstraint(["series_id", "row_id"], ["counts.series_id", "counts.id"]), _CLUSTERED)


class Counter(Base):
    """The last id given out in a table that is written in blocks. An id that a user has noted is never reused."""

    __tablename__ = "counters"

    name: Mapped[str] = mapped_column(primary_key=True)
    last_id: Mapped[int] = mapped_column(BIG_INTEGER)
