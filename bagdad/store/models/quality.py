"""Findings and gaps, which every check derives afresh; and the researcher's decisions on them, which last."""

from sqlalchemy import CheckConstraint, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from bagdad.store.models.base import BIG_INTEGER, Base, BatchId, Key, SeriesId


class StoredFinding(Base):
    __tablename__ = "findings"
    __table_args__ = (
        UniqueConstraint("series_id", "fingerprint"),
        CheckConstraint("severity IN ('error', 'warning')", name="severity"),
    )

    id: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    series_id: Mapped[SeriesId]
    fingerprint: Mapped[str]  # of the code and the values, so it changes when they do
    code: Mapped[str]
    severity: Mapped[str]
    row_id: Mapped[int | None] = mapped_column(BIG_INTEGER)
    location: Mapped[str]
    first_year: Mapped[int | None]  # NULL if the true year is not known
    last_year: Mapped[int | None]
    value: Mapped[str]
    message: Mapped[str]
    remedy: Mapped[str]


class Acceptance(Base):
    """It applies to whichever finding has the fingerprint, so it survives a recheck and lapses with the values."""

    __tablename__ = "acceptances"

    id: Mapped[Key]
    series_id: Mapped[SeriesId] = mapped_column(index=True)
    fingerprint: Mapped[str]
    reason: Mapped[str]
    batch_id: Mapped[BatchId]
    retired_in: Mapped[BatchId | None]


class StoredGap(Base):
    __tablename__ = "gaps"
    __table_args__ = (CheckConstraint("state IN ('suspected', 'confirmed', 'dismissed')", name="state"),)

    series_id: Mapped[SeriesId] = mapped_column(primary_key=True)
    first_month: Mapped[int] = mapped_column(primary_key=True)
    last_month: Mapped[int]
    state: Mapped[str]
    recorded: Mapped[float]
    expected: Mapped[float | None]
    reason: Mapped[str | None]


class GapDecision(Base):
    """Where two decisions overlap, the later one holds. One lapses when the figures of its months change."""

    __tablename__ = "gap_decisions"
    __table_args__ = (CheckConstraint("state IN ('confirmed', 'dismissed')", name="state"),)

    id: Mapped[Key]
    series_id: Mapped[SeriesId] = mapped_column(index=True)
    first_month: Mapped[int]
    last_month: Mapped[int]
    state: Mapped[str]
    reason: Mapped[str | None]
    declared: Mapped[bool]  # by the researcher, not found by a check
    recorded: Mapped[float]  # the events, and the months with a figure, when it was taken
    months_present: Mapped[int]
    batch_id: Mapped[BatchId]
    retired_in: Mapped[BatchId | None]
