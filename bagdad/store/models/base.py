"""The base of the models, and the column types that they share."""

from typing import Annotated, Any

from sqlalchemy import JSON, BigInteger, ColumnElement, Double, ForeignKey, Integer, MetaData, Text
from sqlalchemy.orm import DeclarativeBase, InstrumentedAttribute, mapped_column

# SQLite's integers all have 64 bits, and only a key declared INTEGER is the row's own address.
BIG_INTEGER = BigInteger().with_variant(Integer(), "sqlite")

Key = Annotated[int, mapped_column(primary_key=True)]
BatchId = Annotated[int, mapped_column(ForeignKey("batches.id"))]
SeriesId = Annotated[int, mapped_column(ForeignKey("series.id"))]


class Base(DeclarativeBase):
    """Every constraint is named, and there are no triggers or cascades.

    To alter a table on SQLite, Alembic rebuilds it, which drops triggers in silence and fires cascading deletes.
    """

    metadata = MetaData(
        naming_convention={
            "pk": "pk_%(table_name)s",
            "fk": "fk_%(table_name)s_%(column_0_N_name)s",
            "uq": "uq_%(table_name)s_%(column_0_N_name)s",
            "ck": "ck_%(table_name)s_%(constraint_name)s",
            "ix": "ix_%(table_name)s_%(column_0_N_name)s",
        }
    )
    type_annotation_map = {str: Text, float: Double, dict[str, Any]: JSON(none_as_null=True)}  # noqa: RUF012


def withdrawn_name(name: str, number: int) -> str:
    """A series or place that is undone keeps its row, to which retired rows point, and gives up its name."""
    return f"~{standing_name(name)}~{number}"


def standing_name(name: str) -> str:
    return name.split("~")[1] if name.startswith("~") else name


def is_standing(name: InstrumentedAttribute[str]) -> ColumnElement[bool]:
    return name.not_like("~%")
