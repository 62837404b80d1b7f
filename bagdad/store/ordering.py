"""Sorting in SQL so that both databases agree."""

from typing import Any

from sqlalchemy import String
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.sql.compiler import SQLCompiler
from sqlalchemy.sql.functions import FunctionElement


class PlainOrder(FunctionElement[Any]):
    """For `order_by`: texts by their code points as in Python, and NULL first.

    That is SQLite's way. PostgreSQL would follow the server's language, and put NULL last.
    """

    inherit_cache = True


@compiles(PlainOrder)
def _on_sqlite(order: PlainOrder, compiler: SQLCompiler, **options: Any) -> str:
    return ", ".join(compiler.process(column, **options) for column in order.clauses)


@compiles(PlainOrder, "postgresql")
def _on_postgresql(order: PlainOrder, compiler: SQLCompiler, **options: Any) -> str:
    columns = (column.collate("C") if isinstance(column.type, String) else column for column in order.clauses)
    return ", ".join(f"{compiler.process(column, **options)} NULLS FIRST" for column in columns)
