"""PostgreSQL's sequences, which give out ids and know nothing of rows that came with their own. SQLite has none."""

from collections.abc import Iterator

from sqlalchemy import Connection, column, func, select, table, text

from bagdad.store.transfer import is_sqlite

_SEQUENCES = text("""
    SELECT sequence.oid::regclass::text, owner.relname, attname, has_sequence_privilege(sequence.oid, 'SELECT')
    FROM pg_class AS sequence
    JOIN pg_depend ON objid = sequence.oid AND classid = 'pg_class'::regclass AND deptype IN ('a', 'i')
    JOIN pg_class AS owner ON owner.oid = refobjid
    JOIN pg_attribute ON attrelid = refobjid AND attnum = refobjsubid
    WHERE sequence.relkind = 'S' AND pg_table_is_visible(owner.oid)
    ORDER BY 1
""")


def reset_sequences(connection: Connection) -> None:
    for sequence, highest, _ in _sequences(connection):
        if highest:
            connection.execute(text("SELECT setval(:name, :last)"), {"name": sequence, "last": highest})


def lagging_sequences(connection: Connection) -> list[str] | None:
    """Return None if there are no sequences, or the role may not read them."""
    sequences = list(_sequences(connection))
    if not sequences or not all(readable for _, _, readable in sequences):
        return None
    return [
        f"SELECT setval('{sequence}', {highest})"
        for sequence, highest, _ in sequences
        if connection.scalar(text(f"SELECT last_value + is_called::int FROM {sequence}")) <= highest
    ]


def _sequences(connection: Connection) -> Iterator[tuple[str, int, bool]]:
    """Give each sequence, the highest id in its table, and whether it may be read."""
    for sequence, owner, key, readable in [] if is_sqlite(connection) else connection.execute(_SEQUENCES).all():
        yield sequence, connection.scalar(select(func.max(column(key))).select_from(table(owner))) or 0, readable
