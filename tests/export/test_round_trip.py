"""Acts that are exported and imported again keep what was stored of them."""

import csv
import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bagdad import Bank
from bagdad.coding.calendars import CALENDARS, YEAR_STARTS
from bagdad.coding.formulas import guarded, unguarded
from bagdad.coding.schemes import standard_scheme, standard_scheme_names
from bagdad.errors import ImportRefusedError
from bagdad.store.database import Database
from bagdad.store.row_storage import load_rows
from bagdad.store.series import find_series

SCHEMES = [name for name in standard_scheme_names() if standard_scheme(name).holds == "records"]
DATES = [
    *("3 Feb 1700", "29 Feb 1700", "4/5/1700", "[12] May 1701", "31 Sep 1701", "marzo 1702", "1702", "170_"),
    *("11 Feb 1701/2", "26 Dec 1701?", "12 pluviôse an IV", "s.d.", "", "no such day", "3/2/01"),
]
AGES = ["40", "0", "3 mesi", "40?", "about 60", "infant", "stillborn", "80+", "1y 6m", "?", "old as the hills", ""]
TEXTS = ["- torn", "=1+1", "'- quoted", "'tis", "Forlì", 'a "b", c', "two\nlines", "NA", "01004", "-", "@x", ""]


def values_of(variable):
    if variable.kind == "code":
        return [*variable.codes, f"{variable.codes[0]}?", f"[{variable.codes[1]}]", "unknown", "- blot", ""]
    return {"date": DATES, "age": AGES, "text": TEXTS}[variable.kind]


def files_of(scheme):
    act = st.tuples(*(st.sampled_from(values_of(variable)) for variable in scheme.variables))
    conventions = st.fixed_dictionaries(
        {
            "calendar": st.sampled_from(CALENDARS),
            "year_start": st.sampled_from(list(YEAR_STARTS)),
            "date_order": st.sampled_from(["dmy", "mdy"]),
            "age_reckoning": st.sampled_from(["completed", "running"]),
        }
    )
    return st.lists(st.tuples(conventions, st.lists(act, min_size=3, max_size=12)), min_size=1, max_size=3)


def held(location):
    """Return every series with every field of every reading, act by act."""
    found = {}
    with Database(location).read() as connection:
        for series in find_series(connection):
            rows = load_rows(connection, series)
            acts = [{name: one[row] for name, one in rows.columns.items() if one[row]} for row in range(len(rows))]
            found[series.name] = (series.place, series.term, series.scheme, acts)
    return found


@pytest.mark.trial
@pytest.mark.parametrize("name", SCHEMES)
@settings(max_examples=6)
@given(data=st.data())
def test_a_package_of_acts_comes_back_equal_in_every_stored_value(new_location, name, data):
    scheme = standard_scheme(name)
    first, second = new_location(), new_location()
    event = {"births": "baptisms", "deaths": "burials"}.get(scheme.events[0], scheme.events[0])
    with tempfile.TemporaryDirectory() as folder:
        for number, (conventions, acts) in enumerate(data.draw(files_of(scheme))):
            path = Path(folder, f"{number}.csv")
            with path.open("w", encoding="utf-8", newline="") as file:
                dated = ["3 Feb 1700", *[""] * (len(scheme.variables) - 1)]  # one text under each file's conventions
                csv.writer(file).writerows([scheme.variable_names, dated, *acts])
            options = {"scheme": name, "layout": "records", "century": 1700, "keep_unread": True}
            Bank(first).import_files(path, place="San Vitò", event=event, label="two", **options, **conventions)
        Bank(first).export("san-vito", records=True, unchecked=True).write(f"{folder}/out.zip")
        Bank(second).import_files(f"{folder}/out.zip")
    assert held(second) == held(first)


@pytest.mark.parametrize("ending", ["csv", "xlsx", "zip"])
def test_burials_keep_their_text_their_doubt_and_their_calendar(bank, load, location, new_location, ending):
    acts = ["29 Feb 1699,M?,40,- torn", "4/5/1700,[F],3 mesi?,'- quoted", "marzo 1700,,,", "17__,x,what,"]
    load("date,sex,age,note", *acts, calendar="julian", year_start="florentine", date_order="mdy")
    bank.export("p", records=True, unchecked=True).write(f"out.{ending}")
    other = new_location()
    summary = Bank(other).import_files(f"out.{ending}")
    assert held(other)["p/deaths"][-1] == held(location)["p/deaths"][-1]
    assert summary.files[0].not_stored == ()
    Bank(other).edit_records(1, {"date": "28 Feb 1699"})
    assert Bank(other).records("p")["year"][0] == 1700


@pytest.mark.parametrize("options", [{}, {"year_start": "florentine"}])
def test_marriages_come_back_from_a_table_with_the_burials_of_their_place(bank, load, location, new_location, options):
    load("date,groom_age,bride_marital_status,note", "3 May 1700,25,widowed,- torn", event="marriages")
    load("date,sex,age", "3 Feb 1700,male,25", name="b.csv", year_start="florentine")
    bank.export("p", records=True).write("out.csv")
    other = new_location()
    Bank(other).import_files("out.csv", **options)
    assert [one[-1] for one in held(other).values()] == [one[-1] for one in held(location).values()]


def test_what_a_mapping_made_of_a_text_comes_back_from_a_package(bank, load, location, new_location):
    Path("m.toml").write_text('[codes.legitimacy]\n"" = "legitimate"\n[codes.origin]\n"di *" = "local"\n')
    load("date,legitimacy,origin", "3 May 1700,,di qui", "4 May 1700,foundling,Roma", event="births", mapping="m.toml")
    bank.export("p", records=True).write("out.zip")
    other = new_location()
    Bank(other).import_files("out.zip")
    assert held(other) == held(location)


def test_an_edited_package_is_read_from_its_columns_and_says_so(bank, load, new_location):
    load("date,sex", "3 May 1700,M")
    bank.export("p", records=True).write("out", "datapackage")
    table = Path("out/records.csv")
    table.write_text(table.read_text().replace(",male,", ",female,"))
    other = Bank(new_location())
    assert "edited after the export" in other.import_files("out").files[0].notes[0]
    assert other.records("p")["sex"].tolist() == ["female"]
    table.write_text(table.read_text().replace(",1700,5,", ",1700,15,"))
    with pytest.raises(ImportRefusedError, match=r"line 2.*has a month over 12"):
        Bank(new_location()).import_files("out")


@given(st.text("'-=a ", max_size=5))
def test_the_guard_against_formulas_can_be_taken_off(text):
    assert unguarded(guarded(text)) == text
