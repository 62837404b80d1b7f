"""Whatever a file holds, each command either works or refuses, and what was stored is all accounted for."""

import tempfile
from pathlib import Path

import pytest
from hypothesis import event, given, settings
from hypothesis import strategies as st

from bagdad import Bank
from bagdad.errors import ImportRefusedError

CELLS = {
    "date": ["1700", "3 May 1700", "Feb 1701", "31 Dec 1702", "31 Sep 1701", "1 Jan 1900", "", "170_", "soon"],
    "birth_date": ["", "1650", "1 Jan 1703", "soon"],
    "year": ["1700", "1701", "1702", "1703", "1704", "1705", "1706-1709", "1900", "soon"],
    "month": ["1", "2", "12", "", "unknown"],
    "count": ["0", "3", "2.5", "400", "", "many"],
    "sex": ["M", "F", "", "x"],
    "age": ["0", "1-4", "80+", "stillborn", "", "x"],
    "birth_year": ["1650", ""],
}


@st.composite
def files(draw):
    required, optional = draw(
        st.sampled_from(
            [(["date"], ["birth_date", "sex", "age"]), (["year", "count"], ["month", "sex", "age", "birth_year"])]
        )
    )
    header = required + draw(st.lists(st.sampled_from(optional), unique=True))
    rows = draw(st.lists(st.tuples(*(st.sampled_from(CELLS[name]) for name in header)), min_size=1, max_size=7))
    return "".join(",".join(row) + "\n" for row in (header, *rows))


@pytest.mark.trial
@settings(max_examples=60)
@given(
    files(), st.sampled_from(["births", "deaths", "population"]), st.booleans(), st.sampled_from([None, (1699, 1703)])
)
def test_totals_agree_however_they_are_grouped_and_gaps_settled(
    new_location, stored, text, kind, absent_is_zero, covers
):
    with tempfile.TemporaryDirectory() as folder:
        location = new_location()
        bank, path = Bank(location), Path(folder, "in.csv")
        path.write_text(text)
        try:
            bank.import_files(
                path, place="P", event=kind, keep_unread=True, absent_is_zero=absent_is_zero, covers=covers
            )
        except ImportRefusedError:
            event("refused")
            assert stored(location) is None
            return
        bank.accept(bank.findings()["id"], reason="so written")
        (bank.dismiss_gaps if absent_is_zero else bank.confirm_gaps)("p")
        assert bank.check().validated
        if bank.search()["first"].isna().all():
            return
        tables = [
            bank.export("p", by=by).table
            for by in ("year", "month", "sex,month", "month,age" if kind == "deaths" else "sex")
        ]
        assert [table["recorded"].sum() for table in tables] == pytest.approx([tables[0]["recorded"].sum()] * 4)
        assert all((table["count"].notna() == (table["status"] == "observed")).all() for table in tables)
