"""What the researcher has laid down, apart from gaps and findings. A row holds while its batch is not undone."""

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from bagdad.store.models.base import Base, BatchId, Key, SeriesId


class SurnameMerge(Base):
    """A spelling that counts as another."""

    __tablename__ = "surname_merges"

    id: Mapped[Key]
    batch_id: Mapped[BatchId]
    variant: Mapped[str]
    standard: Mapped[str]


class OwnScheme(Base):
    """The version of a scheme that a name means. The latest holds."""

    __tablename__ = "own_schemes"

    id: Mapped[Key]
    batch_id: Mapped[BatchId]
    name: Mapped[str]
    scheme_id: Mapped[int] = mapped_column(ForeignKey("schemes.id"))


class KeptTotal(Base):
    """A year's total that was typed at the form, and kept although its parts gave another sum."""

    __tablename__ = "kept_totals"

    id: Mapped[Key]
    batch_id: Mapped[BatchId]
    series_id: Mapped[SeriesId]
    year: Mapped[int]
    total: Mapped[float]
    parts: Mapped[float]
