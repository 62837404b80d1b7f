from pathlib import Path

import pytest

from bagdad.errors import AnswerRefusedError, NotFoundError


@pytest.fixture
def burials(load):
    load(
        "date,sex,age,folio,cause", "14 May 1724,m,5,12r,Vaiolo", "2 June 1724,f,60,12v,", "1725,f,5 months,13r,febbre"
    )


@pytest.mark.parametrize(
    ("options", "ids"),
    [
        ("--where sex=F", [2, 3]),
        ("--where sex=f --where month=6", [2]),
        ("--where folio=12*", [1, 2]),
        ("--where age=5", [1]),
        ("--where 'age=5 m*'", [3]),
        ("--where cause=vaiolo", [1]),
        ("--where cause=", [2]),
        ("--from 1725", [3]),
        ("--tail 2", [2, 3]),
        ("--batch 2", []),
    ],
)
def test_filters(burials, run, options, ids):
    assert run(f"records list p/burials --format csv {options}").table["id"].tolist() == ids


def test_an_edit_keeps_the_id_and_the_history_has_who_and_both_values(bank, burials, run):
    assert 'age "5" -> "50"' in run("--author Ada records edit p/burials 1 age=50 cause= --reason misread").err
    assert bank.records("p/deaths").loc[0, ["id", "age_years", "cause", "line"]].tolist() == [1, 50, "", 2]
    entry = run("history --format csv").table.iloc[-1]
    assert entry[["author", "action", "rows"]].tolist() == ["Ada", "records edit", 1]
    assert entry["detail"] == 'p/deaths: 1 age "5" -> "50"; 1 cause "Vaiolo" -> "" (misread)'
    assert bank.changes(2)[["author", "subject", "row", "field", "old", "new"]].to_numpy().tolist() == [
        ["Ada", "p/deaths", 1, "age", "5", "50"],
        ["Ada", "p/deaths", 1, "cause", "Vaiolo", ""],
    ]
    assert "Vaiolo" in run("history 2").out
    assert "Nothing changed" in run("records edit 1 --set age=50").err


def test_a_date_is_corrected_whole_or_in_part_and_in_its_files_calendar(bank, load):
    load("date", "3 March 1700", "4 March 1700", "5 March 1700", calendar="julian")
    bank.edit_records(1, {"date": "29 Feb 1700"})
    bank.edit_records([2, 3], {"year": 1701})
    bank.edit_records(3, {"date": 15})
    assert bank.records("p/deaths")["date_written"].tolist() == ["29 Feb 1700", "4 Mar 1701", "15 Mar 1701"]
    assert "impossible-day" not in set(bank.findings()["code"])
    assert bank.search()["last"].tolist() == [1701]


def test_an_age_is_corrected_as_its_file_reckons_and_a_mapped_text_survives_an_undo(bank, load):
    Path("m.toml").write_text('age_reckoning = "running"\n[codes.cause]\n"*febbre*" = "fever"')
    load("date,age,cause", "1700,5,febbre", mapping="m.toml")
    edit = bank.edit_records(1, {"age": 10, "cause": "febbre maligna"})
    assert bank.export("p", by="age,cause").table.loc[0, ["age", "cause"]].tolist() == ["9", "fever"]
    bank.undo(edit.batch)
    assert bank.records("p")["age_years"].tolist() == [4]


def test_unread_rows_can_be_mended(bank, load):
    load("date", "1700", "soon", keep_unread=True)
    load("year,count", "1700,3", "17o1,4", "1702,x", name="counts.csv", label="counts", keep_unread=True)
    bank.edit_records(2, {"date": "1700"})
    bank.edit_counts(2, {"year": 1701})
    bank.edit_counts(3, {"count": 5})
    assert bank.export("p/deaths", "p/deaths/counts").table["count"].tolist() == [2, 3, 4, 5]


def test_a_new_finding_can_be_kept_at_once(bank, burials, run):
    assert "Accepted on 1 married-child" in run("records edit 1 marital_status=m --keep sic").err
    assert bank.check().validated


def test_without_values_the_form_opens(bank, burials, load):
    load("year,count", "1700,3", name="counts.csv", label="counts")
    assert bank.edit_records([1, 2], answers=["", "", "f;", ";"]).changes == ('1 sex "m" -> "female"',)
    assert bank.edit_counts(1, answers=["-;"]).changes == ('1 count "3" -> "-"',)
    assert bank.counts("p/deaths/counts")["count"].isna().all()


def test_counts_are_listed_edited_and_deleted_alike(bank, load, run):
    load("year,month,sex,count", "1700,1,m,3", "1700,1,f,4", "1700,2,m,5")
    assert run("counts list p/burials --where sex=m --format csv").table["count"].tolist() == [3, 5]
    run("counts edit 3 count=6 month=March")
    assert "same cell" in run("counts edit 2 sex=m", status=1).err
    run("counts delete p/burials 1")
    assert bank.counts("p/deaths")[["id", "month", "count"]].to_numpy().tolist() == [[2, 1, 4], [3, 3, 6]]


@pytest.mark.parametrize(
    ("command", "status", "message"),
    [
        ("records edit 9 age=5", 1, "no record 9"),
        ("records edit 1 aeg=5", 2, 'Did you mean "age"'),
        ("records edit 1 date=never", 1, 'The date "never"'),
        ("records edit 1 date=14 May", 2, "quotation marks"),
        ("records edit 1 month=13", 1, "month over 12"),
        ("records delete 1 9", 1, "Nothing was changed"),
        ("records delete p/burials", 2, "at least one id"),
        ("records list p/burials --where colour=red", 2, "no column"),
        ("counts list p/burials", 2, "records list"),
        ("history 9", 1, "no batch 9"),
        ("undo 99999999999999999999", 1, "no batch"),
    ],
)
def test_a_mistake_is_explained_and_changes_nothing(bank, burials, run, command, status, message):
    assert message in run(command, status=status).err
    assert len(bank.history()) == 1


def test_a_deleted_act_cannot_be_edited(bank, burials):
    bank.delete_records(1)
    with pytest.raises(NotFoundError):
        bank.edit_records(1, {"age": 3})


def test_an_act_deleted_while_its_form_is_open_is_not_changed(bank, burials):
    def lines():
        bank.delete_records(1)
        yield "20;"

    with pytest.raises(AnswerRefusedError, match="taken out of p/deaths meanwhile"):
        bank.edit_records(1, answers=lines())


def test_replacing_a_corrected_file_names_the_corrections_that_go(bank, burials, load):
    bank.edit_records(1, {"age": 50})
    summary = load("date", "1724", replace=True)
    assert "corrections of batch 2" in " ".join(summary.files[0].notes)
    bank.undo(summary.batch)
    assert bank.records("p/deaths")["age_years"][0] == 50
