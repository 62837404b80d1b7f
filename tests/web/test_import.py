import io
import shlex
import tomllib
from pathlib import Path

import pytest
import xlsxwriter

from bagdad import Bank

UNTIDY = "Quando;Chi;Xy;Quanto\n03/01/30;Maria;donna?!;22\n04/01/30;Piero;zz;4 mexi\n05/02/31;Anna;zz;3\n"
CHOICES = {"place": "San Vito", "event": "burials", "century": "1600", "date_order": "mdy", "own_columns": "yes"}
CHOICES |= {"column.0": "date", "column.1": "", "column.2": "sex", "column.3": "age"}


@pytest.fixture
def drop(web):
    def drop(content, name="in.csv"):
        data = content.encode() if isinstance(content, str) else content
        return web.page(web.post("/import", {"files": (io.BytesIO(data), name)})["then"])

    return drop


def preview(web, page, choices, **options):
    return web.send(page.form("/store"), choices, to=page.address, **options)


def test_each_choice_shows_at_once_and_nothing_is_stored_until_she_says_so(web, drop, bank, tmp_path):
    page = drop(UNTIDY)
    assert "Maria" in page.text
    assert "Before it can be stored" in page.text
    seen = preview(web, page, CHOICES).text
    assert "1 Mar 1630" in seen
    assert "3 burials in 1630-1631" in seen
    assert "1630: 2 1631: 1" in seen  # the chart
    assert "Sex zz 2" in seen
    assert "3 Jan 1630" in preview(web, page, CHOICES | {"date_order": "dmy"}).text
    assert bank.history().empty

    answer = web.send(page.form("/store"), CHOICES)
    assert (answer["message"], answer["then"]) == ("Stored 3 rows.", "/place/san-vito")
    assert bank.records("san-vito")[["month", "file"]].values.tolist() == [[3, "in.csv"], [4, "in.csv"], [5, "in.csv"]]
    assert not list(tmp_path.rglob("in.csv"))  # it has names
    assert "imported already" in web.send(page.form("/store"), CHOICES, status=404)["message"]


def test_the_saved_mapping_gives_the_same_on_the_command_line(web, drop, bank, run, new_location):
    page = drop(UNTIDY, "my burials.csv")
    choices = CHOICES | {"code.sex.zz": "male", "code.age.4 mexi": "4 months"}
    assert "Sex zz ✓ read" in preview(web, page, choices).text
    answer = web.send(page.form("/store"), choices, to=f"{page.address}/mapping")
    Path("mapping.toml").write_bytes(web.get(answer["download"]).data)
    Path("my burials.csv").write_text(UNTIDY)
    web.send(page.form("/store"), choices)

    words = shlex.split(answer["message"].splitlines()[-1])
    other = new_location()
    run("--bank", other, *words[words.index("import") :])
    ours = bank.records("san-vito")
    assert ours[["sex", "age_years"]].values.tolist()[1] == ["male", 0]
    assert ours.equals(Bank(other).records("san-vito"))


def test_a_file_with_known_headers_needs_no_choice(web, drop, bank):
    page = drop("place,event,date,year,sex\nAdria,burial,3 May 1700,1700,F\n")
    fields = page.form("/store")["fields"]
    assert [fields[f"column.{at}"] for at in range(5)] == ["place", "event", "date", "", "sex"]  # the year is not read
    web.send(page.form("/store"))
    assert len(bank.records("adria/burials")) == 1


def test_of_two_columns_for_one_thing_she_chooses(web, drop):
    page = drop("date,Date,sex\n3 May 1700,4 May 1700,F\n")
    assert "Say which column holds the date" in page.text
    assert "4 May 1700; sex" in preview(web, page, CHOICES | {"column.0": "", "column.1": "date"}).text.replace(
        " ;", ";"
    )


def test_a_file_without_a_header_keeps_its_first_row(web, drop, bank):
    page = drop("3 May 1700,F\n4 May 1700,M\n")
    assert "Column 1" in page.text
    web.send(page.form("/store"), {"place": "P", "event": "burials"})
    assert bank.records("p")["day"].tolist() == [3, 4]


def test_another_sheet_has_drop_downs_of_its_own(web, drop, bank):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        for name, rows in (("A", [["date", "sex"], ["3 May 1700", "F"]]), ("B", [["count", "year"], [7, 1701]])):
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    page = drop(file.getvalue(), "book.xlsx")
    choices = {"place": "P", "event": "burials", "sheet": "B", "own_columns": "yes"}
    saved = web.send(page.form("/store"), choices, to=f"{page.address}/mapping")
    assert tomllib.loads(web.get(saved["download"]).text) == {"place": "P", "event": "burials", "sheet": "B"}
    web.send(page.form("/store"), choices)
    assert bank.counts("p")[["year", "count"]].values.tolist() == [[1701, 7]]


def test_a_refused_file_is_explained_in_the_pages_words_and_can_be_tried_again(web, drop, bank, tmp_path):
    page = drop("date,sex\n3 May 1700,F\nno such day,M\n")
    choices = {"place": "P", "event": "burials"}
    message = web.send(page.form("/store"), choices, status=422)["message"]
    assert message.startswith('in.csv, line 3, column "date"')
    assert "“Keep unreadable rows aside”" in message
    assert bank.history().empty
    assert web.send(page.form("/store"), choices | {"keep_unread": "on"})["message"] == "Stored 2 rows."


@pytest.mark.parametrize("content", [b"", b"\n\n", b"PAR1....", b"PK\x03\x04junk", b"\x00\x01\x02" * 50, b"date\n"])
def test_a_file_that_is_no_table_gets_a_plain_message(drop, content, tmp_path):
    page = drop(content)
    assert "Before it can be stored" in page.text
    assert str(tmp_path) not in page.text


def test_no_file_or_two_of_one_name(web):
    assert web.post("/import", status=400)["message"] == "Choose a file first."
    twins = [(io.BytesIO(b"a"), "a.csv"), (io.BytesIO(b"b"), "A.csv")]
    assert "same name" in web.post("/import", {"files": twins}, status=400)["message"]


def test_replacing_a_file_waits_for_her_to_see_a_change_made_meanwhile(web, drop, bank, load):
    load("year,count", "1700,5")
    page = drop("year,count\n1700,6\n")
    bank.declare_gap("p", "1700-01", "1700-02")
    choices = {"place": "P", "event": "burials", "replace": "on"}
    answer = web.send(page.form("/store"), choices, status=409)
    assert bank.counts("p")["count"].tolist() == [5]
    web.send(page.form("/store"), choices | {"seen": answer["seen"]})
    assert bank.counts("p")["count"].tolist() == [6]
