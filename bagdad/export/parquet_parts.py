"""A stream of tables becomes Parquet files of one schema, with little held in memory."""

from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from itertools import chain, islice
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from bagdad.coding.column import Column

ROWS_A_GROUP = 250_000  # what is held in memory, and what a reader can skip by its range of series
GROUPS_A_FILE = 80


def write_parts(folder: Path, tables: Iterable[Mapping[str, Any]], columns: Mapping[str, str]) -> int:
    """Write the tables in order and return their rows. A column that a table lacks is NULL. No rows make no folder."""
    schema = pa.schema([(name, pa.type_for_alias(kind)) for name, kind in columns.items()])
    groups, rows = _groups(_conformed(table, schema) for table in tables), 0
    for number, first in enumerate(groups):  # each file takes its further groups from the same stream
        folder.mkdir(exist_ok=True)
        with (folder / f"part-{number:05}.parquet").open("wb") as file, pq.ParquetWriter(file, schema) as writer:
            rows += _write_groups(writer, chain([first], islice(groups, GROUPS_A_FILE - 1)))
    return rows


def _write_groups(writer: pq.ParquetWriter, groups: Iterable[pa.Table]) -> int:
    """Another thread encodes and compresses each group while this one makes the next."""
    rows = 0
    writing = None
    with ThreadPoolExecutor(max_workers=1) as thread:
        for group in groups:
            if writing:
                writing.result()
            writing = thread.submit(writer.write_table, group)
            rows += len(group)
        if writing:
            writing.result()
    return rows


def _conformed(table: Mapping[str, Any], schema: pa.Schema) -> pa.Table:
    assert set(table) <= set(schema.names), f"no place in the dataset for {set(table) - set(schema.names)}"
    rows = len(table[next(iter(table))])
    arrays = [
        _array(table[field.name], field.type) if field.name in table else pa.nulls(rows, field.type) for field in schema
    ]
    return pa.Table.from_arrays(arrays, schema=schema)


def _array(column: Any, kind: pa.DataType) -> pa.Array:
    if not isinstance(column, Column):
        return pa.array(column, from_pandas=True).cast(kind)
    values = pa.array(column.values, kind)
    return pa.repeat(values[0], len(column)) if len(values) == 1 else values.take(column.codes)


def _groups(tables: Iterable[pa.Table]) -> Iterator[pa.Table]:
    waiting, rows = [], 0
    for table in tables:
        waiting.append(table)
        rows += len(table)
        if rows >= ROWS_A_GROUP:
            yield pa.concat_tables(waiting)
            waiting, rows = [], 0
    if rows:
        yield pa.concat_tables(waiting)
