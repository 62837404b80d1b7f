"""What any database can get wrong: its file, its keys, and its tables against the format. Each gives its faults."""

from collections import Counter
from collections.abc import Iterable, Iterator

from sqlalchemy import (
    CheckConstraint,
    Connection,
    Inspector,
    MetaData,
    Table,
    UniqueConstraint,
    exists,
    func,
    inspect,
    select,
)

from bagdad.coding.phrases import counted
from bagdad.store.models.base import Base
from bagdad.store.transfer import is_sqlite

_UNFINISHED_ON_POSTGRESQL = """
    SELECT 'the index ' || indexrelid::regclass || ' is not valid' FROM pg_index
    WHERE NOT indisvalid AND pg_table_is_visible(indrelid)
    UNION ALL SELECT 'the constraint ' || conname || ' is not validated' FROM pg_constraint
    WHERE NOT convalidated AND pg_table_is_visible(conrelid)
"""


def damage(connection: Connection) -> list[str]:
    """SQLite goes through every page, index and CHECK. PostgreSQL minds its own pages, and is only asked."""
    query = "PRAGMA integrity_check" if is_sqlite(connection) else _UNFINISHED_ON_POSTGRESQL
    return [" ".join(fault.split()) for fault in connection.exec_driver_sql(query).scalars() if fault != "ok"]


def broken_keys(connection: Connection) -> list[str]:
    orphans: Counter[tuple[str, str]] = Counter()
    if is_sqlite(connection):
        orphans.update((row[0], row[2]) for row in connection.exec_driver_sql("PRAGMA foreign_key_check"))
    else:  # a restore or a replica can load rows with the keys' triggers off
        metadata = MetaData()
        metadata.reflect(connection)
        for table in metadata.tables.values():
            for key in table.foreign_key_constraints:
                parent = key.referred_table.alias()
                its_parent = exists().where(*(parent.c[part.column.name] == part.parent for part in key.elements))
                query = select(func.count()).select_from(table).where(*(part.is_not(None) for part in key.columns))
                orphans[table.name, key.referred_table.name] += connection.scalar(query.where(~its_parent)) or 0
    return [
        f"{child} has {counted(number, 'reference')} to {parent} that lead{'s' * (number == 1)} nowhere"
        for (child, parent), number in sorted((+orphans).items())
    ]


def departures(connection: Connection) -> list[str]:
    """Return what the format has and the database lacks. A table, index or column that only adds to it is no fault."""
    found = inspect(connection)
    names, faults = found.get_table_names(), []
    for table in Base.metadata.tables.values():
        if table.name not in names:
            faults.append(f"the table {table.name} is missing")
            continue
        faults += _of_columns(found, table)
        lacking = _rules_of(table) - _rules_in(found, table.name)
        faults += [f"{table.name} lacks its {rule}" for rule in sorted(lacking)]
    if is_sqlite(connection):
        for kind, name, table_name, sql in connection.exec_driver_sql(
            "SELECT type, name, tbl_name, sql FROM sqlite_master"
        ):
            if (model := Base.metadata.tables.get(table_name)) is None:
                continue
            if kind == "trigger":
                faults.append(f"{table_name} has a trigger, {name}")
            elif kind == "table" and not (model.dialect_options["sqlite"]["with_rowid"] or "WITHOUT ROWID" in sql):
                faults.append(f"{table_name} is not clustered by series (WITHOUT ROWID)")
    return faults


def _of_columns(found: Inspector, table: Table) -> Iterator[str]:
    columns = {column["name"]: column for column in found.get_columns(table.name)}
    for column in table.columns:
        if (actual := columns.pop(column.name, None)) is None:
            yield f"the column {column} is missing"
            continue
        wanted, has = (
            kind.compile(found.dialect) + " NOT NULL" * (not nullable)
            for kind, nullable in ((column.type, column.nullable), (actual["type"], actual["nullable"]))
        )
        if has != wanted:
            yield f"the column {column} is {has}, not {wanted}"
    for name, added in columns.items():
        if not added["nullable"] and added["default"] is None:
            yield f"the column {table.name}.{name} must be filled, and is not of the format"


def _rules_of(table: Table) -> set[str]:
    rules = {_rule("primary key", table.primary_key.columns.keys())}
    rules |= {_rule("index", index.columns.keys()) for index in table.indexes}
    rules |= {_rule(f"key to {key.referred_table.name}", key.column_keys) for key in table.foreign_key_constraints}
    rules |= {
        _rule("unique key", rule.columns.keys()) for rule in table.constraints if isinstance(rule, UniqueConstraint)
    }
    return rules | {f"check {rule.name}" for rule in table.constraints if isinstance(rule, CheckConstraint)}


def _rules_in(found: Inspector, name: str) -> set[str]:
    rules = {_rule("primary key", found.get_pk_constraint(name)["constrained_columns"])}
    rules |= {_rule("index", index["column_names"]) for index in found.get_indexes(name)}
    rules |= {
        _rule(f"key to {key['referred_table']}", key["constrained_columns"]) for key in found.get_foreign_keys(name)
    }
    rules |= {_rule("unique key", rule["column_names"]) for rule in found.get_unique_constraints(name)}
    return rules | {f"check {rule['name']}" for rule in found.get_check_constraints(name)}


def _rule(kind: str, columns: Iterable[str | None]) -> str:
    return f"{kind} on {', '.join(map(str, columns))}"
