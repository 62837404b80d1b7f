import json
from pathlib import Path

import pandas as pd
import pytest

from bagdad.errors import BagdadError
from bagdad.export.writers import to_csv, to_json, write_file

TABLE = pd.DataFrame({"month": pd.array([5, None], dtype="Int64"), "count": [-3.0, 0.1 + 0.2], "note": ["=1+1", None]})


def test_csv_has_plain_numbers_empty_unknowns_and_no_formulas():
    assert to_csv(TABLE) == "month,count,note\n5,-3,'=1+1\n,0.3,\n"


def test_json_has_nulls_and_the_text_as_it_is():
    assert json.loads(to_json(TABLE)) == [
        {"month": 5, "count": -3, "note": "=1+1"},
        {"month": None, "count": 0.3, "note": None},
    ]


def test_a_file_is_overwritten_only_by_force():
    write_file(Path("out.csv"), b"first")
    with pytest.raises(BagdadError, match="force=True"):
        write_file(Path("out.csv"), b"second")
    write_file(Path("out.csv"), b"third", force=True)
    assert Path("out.csv").read_bytes() == b"third"


@pytest.mark.sqlite_only
def test_a_bank_is_never_overwritten(bank):
    bank.init()
    with pytest.raises(BagdadError, match="never overwritten"):
        write_file(Path("bagdad.db"), b"", force=True)


def test_a_failed_write_leaves_the_old_file_and_no_draft(monkeypatch):
    def locked(*_):
        raise PermissionError(13, "Permission denied")

    write_file(Path("out.csv"), b"first")
    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(BagdadError, match="Permission denied"):
        write_file(Path("out.csv"), b"second", force=True)
    assert {path.name: path.read_bytes() for path in Path().iterdir()} == {"out.csv": b"first"}
