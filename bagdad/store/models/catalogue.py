"""Places, the cards of registers, and the survey of who has collected what (BIDDES)."""

from typing import Annotated

from sqlalchemy import CheckConstraint, ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from bagdad.store.models.base import Base, Key, SeriesId

PlaceId = Annotated[int, mapped_column(ForeignKey("places.id"), index=True)]
SourceId = Annotated[int, mapped_column(ForeignKey("sources.id"), index=True)]
SurveyId = Annotated[int, mapped_column(ForeignKey("surveys.id"))]
SheetId = Annotated[int, mapped_column(ForeignKey("sheets.id"), index=True)]
Slug = Annotated[str, mapped_column(unique=True)]  # names a card in any bank, so that colleagues can swap them


class Place(Base):
    __tablename__ = "places"

    id: Mapped[Key]
    slug: Mapped[Slug]
    name: Mapped[str]
    kind: Mapped[str | None]  # parish, commune ...
    parent_id: Mapped[PlaceId | None]
    diocese: Mapped[str | None]
    commune: Mapped[str | None]  # of the present day
    province: Mapped[str | None]
    country: Mapped[str | None]
    latitude: Mapped[float | None]
    longitude: Mapped[float | None]


class PlaceName(Base):
    """Another name of a place."""

    __tablename__ = "place_names"

    place_id: Mapped[int] = mapped_column(ForeignKey("places.id"), primary_key=True)
    slug: Mapped[str] = mapped_column(primary_key=True, index=True)
    name: Mapped[str]


class Source(Base):
    """A register: its identity, then its physical state. Its contents are `SourceItem`s."""

    __tablename__ = "sources"
    __table_args__ = (CheckConstraint("authority IN ('parish', 'civil')", name="authority"),)

    id: Mapped[Key]
    slug: Mapped[Slug]
    place_id: Mapped[PlaceId]
    archive: Mapped[str | None]
    shelf_mark: Mapped[str | None]
    title: Mapped[str | None]
    authority: Mapped[str | None]
    first_year: Mapped[int | None]
    last_year: Mapped[int | None]
    calendar: Mapped[str | None]
    year_start: Mapped[str | None]
    year_start_until: Mapped[int | None]
    size: Mapped[str | None]
    binding: Mapped[str | None]
    condition: Mapped[str | None]
    language: Mapped[str | None]
    legibility: Mapped[str | None]
    note: Mapped[str | None]


class Keeper(Base):
    """One of the successive keepers of a register."""

    __tablename__ = "keepers"

    id: Mapped[Key]
    source_id: Mapped[SourceId]
    name: Mapped[str]
    first_year: Mapped[int | None]
    last_year: Mapped[int | None]


class SourceItem(Base):
    """An item that a register's acts usually state, and in which years."""

    __tablename__ = "source_items"

    id: Mapped[Key]
    source_id: Mapped[SourceId]
    event: Mapped[str | None]
    item: Mapped[str]
    first_year: Mapped[int | None]
    last_year: Mapped[int | None]


class SeriesSource(Base):
    __tablename__ = "series_sources"

    series_id: Mapped[SeriesId] = mapped_column(primary_key=True)
    source_id: Mapped[SourceId] = mapped_column(primary_key=True)


class Compiler(Base):
    __tablename__ = "compilers"

    id: Mapped[Key]
    slug: Mapped[Slug]
    name: Mapped[str]
    institution: Mapped[str | None]
    address: Mapped[str | None]
    phone: Mapped[str | None]
    email: Mapped[str | None]


class Publication(Base):
    __tablename__ = "publications"

    id: Mapped[Key]
    slug: Mapped[Slug]
    authors: Mapped[str | None]
    year: Mapped[int | None]
    title: Mapped[str]
    published_in: Mapped[str | None]
    identifier: Mapped[str | None]  # a DOI or an ISBN


class Survey(Base):
    """A survey card: one compiler's work on one place."""

    __tablename__ = "surveys"

    id: Mapped[Key]
    slug: Mapped[Slug]
    place_id: Mapped[PlaceId]
    compiler_id: Mapped[int | None] = mapped_column(ForeignKey("compilers.id"), index=True)
    note: Mapped[str | None]


class SurveyPublication(Base):
    __tablename__ = "survey_publications"

    survey_id: Mapped[SurveyId] = mapped_column(primary_key=True)
    publication_id: Mapped[int] = mapped_column(ForeignKey("publications.id"), primary_key=True, index=True)


class Sheet(Base):
    """One event of a survey. Without a series, it describes data that the bank does not hold."""

    __tablename__ = "sheets"
    __table_args__ = (
        UniqueConstraint("survey_id", "event", "number"),
        CheckConstraint("method IN ('nominative', 'anonymous individual', 'aggregate')", name="method"),
    )

    id: Mapped[Key]
    survey_id: Mapped[SurveyId]
    event: Mapped[str]
    number: Mapped[int]
    series_id: Mapped[SeriesId | None] = mapped_column(index=True)
    source_kind: Mapped[str | None]
    copy_held: Mapped[bool | None]
    medium: Mapped[str | None]
    method: Mapped[str | None]
    stillbirths_included: Mapped[bool | None]
    note: Mapped[str | None]


class SheetSpan(Base):
    """Years that a sheet covers, or a known gap in them."""

    __tablename__ = "sheet_spans"

    id: Mapped[Key]
    sheet_id: Mapped[SheetId]
    first_year: Mapped[int]
    last_year: Mapped[int]
    is_gap: Mapped[bool]


class SheetItem(Base):
    """A variable that was recorded, or a tabulation that is available, and in which years."""

    __tablename__ = "sheet_items"
    __table_args__ = (CheckConstraint("kind IN ('variable', 'tabulation')", name="kind"),)

    id: Mapped[Key]
    sheet_id: Mapped[SheetId]
    kind: Mapped[str]
    name: Mapped[str]
    first_year: Mapped[int | None]
    last_year: Mapped[int | None]
