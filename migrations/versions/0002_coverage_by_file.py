"""Coverage is stated for each file, and what the first format kept only in its log gets tables.

The log itself stays as it is. Nothing here may import BAGDAD, whose code will change.
"""

import re

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

_FILES = sa.table(
    "files",
    sa.column("id"),
    sa.column("batch_id"),
    sa.column("name"),
    sa.column("settings", sa.JSON),
    sa.column("retired_in"),
)
_FILE_SERIES = sa.table(
    "file_series",
    sa.column("series_id"),
    sa.column("file_id"),
    sa.column("stated_first_month"),
    sa.column("stated_last_month"),
)
_CHANGES = sa.table(
    "changes",
    sa.column("id"),
    sa.column("batch_id"),
    sa.column("table_name"),
    sa.column("row_key", sa.JSON),
    sa.column("new", sa.JSON),
)
_KEPT_TOTAL = re.compile(r"total of ([0-9]+) (\S+), against a sum of (\S+):")


def upgrade() -> None:
    _state_coverage_by_file()
    _table_of_surname_merges()
    _table_of_own_schemes()
    _table_of_kept_totals()


def _state_coverage_by_file() -> None:
    # Rebuilt on SQLite, where an added column would come after the constraints.
    on_sqlite = op.get_bind().dialect.name == "sqlite"
    with op.batch_alter_table("file_series", recreate="always" if on_sqlite else "auto") as file_series:
        file_series.add_column(sa.Column("stated_first_month", sa.Integer(), nullable=True))
        file_series.add_column(sa.Column("stated_last_month", sa.Integer(), nullable=True))

    connection = op.get_bind()
    links = sa.select(_FILE_SERIES.c.series_id, _FILES).join_from(
        _FILE_SERIES, _FILES, _FILES.c.id == _FILE_SERIES.c.file_id
    )
    replaced: dict[tuple[int, int], dict[str, list[int] | None]] = {}  # by series and replacing batch, then by name
    for link in connection.execute(links.order_by(_FILES.c.id)).all():
        texts = re.findall(r"([0-9]+)-([0-9]+)", link.settings.get("covers") or "")
        stated = [12 * int(year) + int(month) - 1 for year, month in texts] or None
        earlier = replaced.get((link.series_id, link.batch_id), {})
        if stated is None:  # a file went on under the coverage of the one that it replaced
            stated = next(iter(earlier.values())) if len(earlier) == 1 else earlier.get(link.name)
        if link.retired_in is not None:
            replaced.setdefault((link.series_id, link.retired_in), {})[link.name] = stated
        if stated:
            that_one = (_FILE_SERIES.c.series_id == link.series_id, _FILE_SERIES.c.file_id == link.id)
            months = {"stated_first_month": stated[0], "stated_last_month": stated[-1]}
            connection.execute(sa.update(_FILE_SERIES).where(*that_one).values(months))


def _table_of_surname_merges() -> None:
    table = _new_table(
        "surname_merges",
        sa.Column("variant", sa.Text(), nullable=False),
        sa.Column("standard", sa.Text(), nullable=False),
    )
    rows = [
        {"batch_id": batch, "variant": key["id"], "standard": new["into"]}
        for batch, key, new in _logged("surname merges")
    ]
    op.bulk_insert(table, rows)


def _table_of_own_schemes() -> None:
    table = _new_table(
        "own_schemes",
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("scheme_id", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["scheme_id"], ["schemes.id"], name=op.f("fk_own_schemes_scheme_id")),
    )
    rows = [
        {"batch_id": batch, "name": key["name"], "scheme_id": new["scheme_id"]}
        for batch, key, new in _logged("schemes")
    ]
    op.bulk_insert(table, rows)


def _table_of_kept_totals() -> None:
    table = _new_table(
        "kept_totals",
        sa.Column("series_id", sa.Integer(), nullable=False),
        sa.Column("year", sa.Integer(), nullable=False),
        sa.Column("total", sa.Double(), nullable=False),
        sa.Column("parts", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(["series_id"], ["series.id"], name=op.f("fk_kept_totals_series_id")),
    )
    rows = []
    for batch, key, new in _logged("totals"):
        for name, text in new.items():
            if kept := _KEPT_TOTAL.match(f"{name} {text}"):
                figures = {"year": int(kept[1]), "total": float(kept[2]), "parts": float(kept[3])}
                rows.append({"batch_id": batch, "series_id": key["series_id"]} | figures)
    op.bulk_insert(table, rows)


def _new_table(name: str, *own: sa.schema.SchemaItem) -> sa.Table:
    return op.create_table(
        name,
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("batch_id", sa.Integer(), nullable=False),
        *own,
        sa.ForeignKeyConstraint(["batch_id"], ["batches.id"], name=op.f(f"fk_{name}_batch_id")),
        sa.PrimaryKeyConstraint("id", name=op.f(f"pk_{name}")),
    )


def _logged(table_name: str) -> list[tuple[int, dict[str, object], dict[str, object]]]:
    query = sa.select(_CHANGES.c.batch_id, _CHANGES.c.row_key, _CHANGES.c.new).where(
        _CHANGES.c.table_name == table_name
    )
    return [(batch, key, new) for batch, key, new in op.get_bind().execute(query.order_by(_CHANGES.c.id)) if new]
