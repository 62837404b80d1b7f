import json
import re
from pathlib import Path

import pytest

from bagdad import Bank

on_sqlite = pytest.mark.sqlite_only


def faults(bank):
    return [(fault.check, fault.detail) for fault in bank.doctor().faults]


def rewritten(name, old, new):
    return [
        "PRAGMA writable_schema = ON",
        f"UPDATE sqlite_master SET sql = replace(sql, '{old}', '{new}') WHERE name = '{name}'",
    ]


def test_a_sound_bank_passes_and_is_not_changed(filled, load, stored, run):
    load("date", "1700")  # and so unchecked
    before = stored()
    outcome = run("doctor --format csv")
    assert list(outcome.table.columns) == ["check", "status", "detail", "remedy"]
    assert outcome.table["status"].value_counts().to_dict() == {"ok": 8, "skipped": 1}
    assert "No fault" in outcome.err
    assert filled.doctor().table["check"].tolist() == outcome.table["check"].tolist()
    assert stored() == before


def test_a_fault_exits_with_1_and_says_what_to_do(filled, tamper, stored, run):
    tamper("DELETE FROM counts WHERE id = 3")
    before = stored()
    outcome = run("doctor", status=1)
    assert "simulated-parish/births was given 12 rows by baptisms.csv, and has 11" in outcome.out
    assert "files: Keep this bank as it is. Go on from a copy of the latest backup" in outcome.err
    run("doctor -o faults.json", status=1)
    assert [row["check"] for row in json.loads(Path("faults.json").read_text()) if row["remedy"]] == ["files"]
    assert stored() == before


@pytest.mark.parametrize(
    ("statements", "check", "detail"),
    [
        (["DROP TABLE keepers"], "tables", "the table keepers is missing"),
        (["ALTER TABLE places DROP COLUMN diocese"], "tables", "the column places.diocese is missing"),
        (["DROP INDEX ix_files_name"], "tables", "files lacks its index on name"),
        (["ALTER TABLE keepers DROP first_year", "ALTER TABLE keepers ADD first_year TEXT"], "tables", "TEXT, not INT"),
        (["UPDATE counters SET last_id = 9 WHERE name = 'records'"], "counters", "last_id = 10 WHERE name = 'records'"),
        (["UPDATE file_series SET rows = 13 WHERE rows = 12"], "files", "given 13 rows by baptisms.csv, and has 12"),
        (["DELETE FROM file_series WHERE rows = 12"], "files", "given 0 rows by baptisms.csv, and has 12"),
        (["UPDATE series SET holds = 'records'"], "rows", "counts in a series that holds none: 12"),
        (["UPDATE series SET name = '~gone~2' WHERE id = 2"], "rows", "counts still standing in a series that was"),
        (["UPDATE records SET retired_in = NULL"], "rows", "records still standing from a file that was undone"),
        (["UPDATE records SET age_id = date_id WHERE id = 5"], "rows", "records whose age_id is no age: 1"),
        (["UPDATE counts SET series_id = 1, id = 1 WHERE id = 2"], "rows", "counts that repeat an id: 1"),
        (["UPDATE findings SET row_id = 999 WHERE id = 2"], "rows", "findings on records that do not exist: 1"),
        *(
            pytest.param(*case, marks=on_sqlite)
            for case in [
                (rewritten("ix_files_name", "(name)", "(digest)"), "storage", "missing from index ix_files_name"),
                (["DELETE FROM readings WHERE id = 36"], "keys", "records has 1 reference to readings that leads"),
                (rewritten("gaps", "ck_gaps_state", "other"), "tables", "gaps lacks its check ck_gaps_state"),
                (rewritten("gaps", "REFERENCES series", "REFERENCES files"), "tables", "key to series on series_id"),
                (rewritten("keepers", "name TEXT NOT NULL", "name TEXT"), "tables", "is TEXT, not TEXT NOT NULL"),
                (["CREATE TRIGGER odd AFTER INSERT ON gaps BEGIN SELECT 1; END"], "tables", "gaps has a trigger, odd"),
                (["UPDATE counts SET value = 'many' WHERE id < 3"], "values", "counts.value has 2 values of the wrong"),
                (["UPDATE series SET estimated = 2 WHERE id = 1"], "values", "series.estimated has 1 value"),
                (["UPDATE files SET settings = '{cut' WHERE id = 1"], "values", "files.settings has 1 value"),
            ]
        ),
    ],
)
def test_each_planted_fault_is_found(filled, tamper, statements, check, detail):
    tamper(*statements)
    assert any(found == check and detail in text for found, text in faults(filled)), faults(filled)


@pytest.mark.parametrize(
    ("statements", "check", "detail"),
    [
        (["ALTER TABLE gaps ADD CONSTRAINT odd CHECK (recorded < 0) NOT VALID"], "storage", "odd is not validated"),
        (
            ["ALTER TABLE records DROP CONSTRAINT fk_records_date_id"],
            "tables",
            "records lacks its key to readings on date_id",
        ),
        (["ALTER TABLE series DROP CONSTRAINT uq_series_name"], "tables", "series lacks its unique key on name"),
        (["ALTER TABLE gaps DROP CONSTRAINT pk_gaps"], "tables", "gaps lacks its primary key"),
        (["DELETE FROM keepers", "ALTER TABLE keepers ADD age INT NOT NULL"], "tables", "keepers.age must be filled"),
        (
            ["SET LOCAL session_replication_role = replica", "DELETE FROM readings WHERE id = 36"],
            "keys",
            "records has 1 reference to readings that leads nowhere",
        ),
    ],
)
def test_each_fault_planted_in_postgresql_is_found(new_postgresql_url, filled, tamper, statements, check, detail):
    tamper(*statements)
    assert any(found == check and detail in text for found, text in faults(filled)), faults(filled)


@on_sqlite
def test_a_table_rebuilt_without_its_clustering_is_found(filled, tamper):
    ((definition,),) = tamper("SELECT sql FROM sqlite_master WHERE name = 'count_values'")
    tamper("DROP TABLE count_values", definition.replace("WITHOUT ROWID", ""))
    assert faults(filled) == [("tables", "count_values is not clustered by series (WITHOUT ROWID)")]


def mend_as_told(bank, tamper, check):
    ((found, detail),) = faults(bank)
    assert found == check
    tamper(re.search("`(.*)`", detail)[1])
    assert bank.doctor().sound
    assert bank.enter("simulated-parish/deaths", ["4;"]).batch


@pytest.mark.parametrize("statement", ["UPDATE counters SET last_id = 1", "DELETE FROM counters"])
def test_the_remedy_for_a_counter_works(filled, tamper, statement):
    tamper(f"{statement} WHERE name = 'readings'")
    mend_as_told(filled, tamper, "counters")


def test_the_remedy_for_a_sequence_works(new_postgresql_url, filled, tamper):
    tamper("SELECT setval('batches_id_seq', (SELECT max(id) FROM batches), false)")
    mend_as_told(filled, tamper, "sequences")


@on_sqlite
def test_a_page_of_zeros_is_found(filled, tamper, run):
    ((page,),) = tamper("SELECT rootpage FROM sqlite_master WHERE name = 'records'")
    with Path("bagdad.db").open("r+b") as file:
        file.seek(4096 * (page - 1))
        file.write(bytes(4096))
    table = run("doctor --format csv", status=1).table
    assert set(table[table["status"] == "fault"]["check"]) == {"storage"}
    assert "is damaged" in run("records list simulated-parish/deaths", status=1).err


def test_what_only_adds_to_the_format_is_no_fault(filled, tamper):
    tamper("CREATE TABLE notes (a TEXT)", "CREATE INDEX mine ON readings (year)", "ALTER TABLE places ADD saint TEXT")
    assert Bank().doctor().sound


def test_an_older_bank_is_examined_as_far_as_it_can_be(filled, later_format, run):
    later_format()
    outcome = run("doctor --format csv")
    status = outcome.table.set_index("check")["status"]
    assert status[["format", "tables", "values", "files"]].tolist() == ["ok", "skipped", "skipped", "ok"]
    assert "No fault" in outcome.err
    assert "run `bagdad upgrade`" in outcome.err
