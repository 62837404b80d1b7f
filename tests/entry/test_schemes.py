from pathlib import Path

import openpyxl
import pytest

from bagdad.coding.schemes import standard_scheme, standard_scheme_names
from bagdad.errors import ConflictError, ImportRefusedError, SchemeError

MINE = """
name = "Belluno burials"
event = "burials"
variables = ["sex", "age", "date", "marital_status", "village", "folio"]

[own.village]
kind = "code"
codes = ["Borgo", "Castello"]

[local_codes.marital_status]
nun = "single"
remarried = "married"

[age_words]
putto = "0"
"""


@pytest.fixture
def mine(run):
    Path("mine.toml").write_text(MINE, encoding="utf-8-sig")
    assert "Created the bank" in run("scheme new mine.toml").err
    return "belluno-burials"


def test_the_standard_schemes_need_no_bank(run, stored):
    table = run("scheme list --format csv").table.set_index("scheme")
    assert {"baptisms", "burials", "marriages", "marriages-surnames", "census", "counts"} <= set(table.index)
    assert table["variables"]["counts-sex-age"] == "year, month, sex, age"
    assert "m male, f female" in run("scheme show burials").out
    assert stored() is None


def test_the_form_follows_her_order_and_her_codes_still_feed_the_checks(bank, enter, mine):
    enter("f,70,14/5/1724,n,b;", "f,5,15,r,k,sic,c;", "m,putto,16;", scheme=mine)
    table = bank.records("p/deaths")
    assert table[["marital_status", "marital_status_local", "village", "age_years"]].to_numpy().tolist() == [
        ["single", "nun", "Borgo", 70],
        ["married", "remarried", "Castello", 5],
        ["unknown", "", "unknown", 0],
    ]
    assert bank.findings(accepted=True)["code"].tolist() == ["married-child"]
    assert bank.export("p/deaths", by="marital_status").table["recorded"].tolist() == [1, 1, 0, 1]
    assert list(bank.export("p/deaths", by="village").table) == [
        "series",
        "year",
        "village",
        "count",
        "recorded",
        "status",
    ]
    assert bank.records("p/deaths", where={"marital status": "nun"})["id"].tolist() == [1]


def test_exports_can_count_by_a_local_code_and_by_a_date_of_her_own(bank, load):
    content = {"event": "burials", "variables": ["date", "sex", "age", "died"], "own": {"died": {"kind": "date"}}}
    bank.new_scheme("mine", file=content | {"local_codes": {"sex": {"nun": "female"}}, "age_reckoning": "running"})
    load("date,sex,age,died", "1724,nun,30,1 May 1724", "1724,f,1,", scheme="mine")
    assert bank.export("p", by="sex_local").table["recorded"].tolist() == [0, 1, 1]
    assert bank.export("p", by="died").table["died"].tolist() == ["1 May 1724", "unknown"]
    assert bank.records("p")["age_years"].tolist() == [29, 0]


def test_a_file_is_read_through_the_scheme_that_its_series_has(bank, load, mine):
    load("date,marital status,Village", "1724,Nun,borgo", scheme=mine)
    load("date,marital status,Village", "1725,remarried,castello", name="more.csv")
    assert bank.records("p/deaths")[["marital_status", "village"]].to_numpy().tolist() == [
        ["single", "Borgo"],
        ["married", "Castello"],
    ]


def test_changing_a_scheme_never_reinterprets_old_records(bank, enter, mine, run):
    enter("f,putto,14/5/1724,n,b;", scheme=mine)
    before = bank.records("p/deaths")
    Path("mine.toml").write_text(MINE.replace('nun = "single"', 'nun = "widowed"').replace('"0"', '"1-14"'))
    run("scheme new mine.toml")
    assert bank.records("p/deaths").equals(before)
    assert bank.scheme("p/deaths") != bank.scheme(mine)
    with pytest.raises(ConflictError, match='meaning of the marital status "nun"'):
        bank.apply_scheme(mine, "p/deaths")
    run("undo 3")
    assert bank.scheme("p/deaths") == bank.scheme(mine)


def test_a_series_can_take_up_a_wider_scheme_but_not_one_that_hides_its_values(bank, enter, run):
    enter("14/5/1724,,f,70;")
    run("scheme new short --event burials --variables date,sex")
    assert '"age", which has values' in run("scheme apply short p/burials", status=1).err
    run("scheme new wider --event burials --variables date,sex,age --own street=text --code sex:suora=female")
    assert "scheme apply wider" in run("enter p/burials --scheme wider", status=2).err
    applied = bank.apply_scheme("wider", "p/deaths")
    typed = enter("15,s,60,Via Larga")
    assert bank.records("p/deaths")[["sex", "street"]].to_numpy().tolist() == [["female", ""], ["female", "Via Larga"]]
    with pytest.raises(ConflictError, match="later change"):
        bank.undo(applied)
    bank.undo(typed.batch)
    bank.undo(applied)
    assert bank.scheme("p/deaths").name == "burials"


def test_a_scheme_survives_being_written_and_read(bank, mine, run):
    run(f"scheme show {mine} -o again.toml")
    assert "Nothing changed" in run("scheme new again.toml").err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"counts": True, "variables": "year,month,sex,vitality,legitimacy", "event": "births"}, "individual acts"),
        ({"counts": True, "variables": "sex,age,marital_status"}, "have 5 variables"),
        ({"counts": True, "variables": "age"}, "need its classes"),
        ({"counts": True, "variables": "age", "classes": "age=0,under 1"}, "twice"),
        ({"variables": "sex,age"}, 'need the variable "date"'),
        ({"variables": "date,ocupation"}, 'Did you mean "occupation"'),
        ({"variables": "date,groom_surname"}, "no standard variable"),
        ({"variables": "date,sex,sex"}, "twice"),
        ({"own": "father_name=text"}, "anonymous"),
        ({"own": "cognome=text"}, "anonymous"),
        ({"own": "line=text"}, "cannot name"),
        ({"own": "sex=a,b"}, "cannot name"),
        ({"own": "ward=a,A"}, "there already"),
        ({"codes": "sex:nun=holy"}, "must refine one of these: male, female"),
        ({"codes": "sex:girl=male"}, 'standard word for "female"'),
        ({"codes": "age:old=male"}, "no standard codes"),
        ({"codes": "vitality:weak=live"}, "not among the variables"),
        ({"event": "funerals x"}, "no event"),
        ({"file": {"holds": "acts", "colour": 1}}, r"(?s)holds: Input should be.*colour: Extra"),
        ({"name": "burials"}, "standard scheme"),
    ],
)
def test_a_faulty_scheme_is_refused_and_leaves_no_bank(bank, options, message, stored):
    with pytest.raises(SchemeError, match=message):
        bank.new_scheme(**{"name": "mine", "event": "burials", "variables": "date,sex,age"} | options)
    assert stored() is None


def test_four_variables_of_counts_are_allowed(bank):
    scheme, _ = bank.new_scheme("mine", event="births", counts=True, variables="year,sex,vitality,legitimacy")
    assert (scheme.periods, len(scheme.variables)) == ("years", 3)


def test_a_template_has_drop_down_lists_and_text_columns_and_import_reads_it_back(bank, mine, run):
    run(f"scheme template {mine} --place =Belluno")
    workbook = openpyxl.load_workbook(f"{mine}.xlsx")
    sheet, hidden = workbook.worksheets
    assert [cell.value for cell in sheet[1]] == ["sex", "age", "date", "marital_status", "village", "folio"]
    assert {column.number_format for column in sheet.column_dimensions.values()} == {"@"}
    assert {cell.data_type for row in hidden for cell in row if cell.value} == {"s"}
    lists = {
        str(rule.sqref)[0]: [cell.value for (cell,) in hidden[rule.formula1.split("!")[1].replace("$", "")]]
        for rule in sheet.data_validations.dataValidation
    }
    assert lists == {
        "A": ["male", "female", "unknown"],
        "D": ["single", "married", "widowed", "nun", "remarried", "unknown"],
        "E": ["Borgo", "Castello", "unknown"],
    }
    sheet.append(["female", "1-4", "14 May 1724", "nun", "Castello", "3r"])
    workbook.save("filled.xlsx")
    run("import filled.xlsx")
    assert bank.records("belluno/burials")[
        ["day", "age_written", "marital_status_local", "village"]
    ].to_numpy().tolist() == [[14, "1-4", "nun", "Castello"]]


@pytest.mark.parametrize("name", standard_scheme_names())
def test_the_template_of_every_standard_scheme_is_read_back(bank, name):
    scheme = standard_scheme(name)
    bank.template(name, "t.xlsx", place="P", event=scheme.events[0], first=1724, last=1724)
    workbook = openpyxl.load_workbook("t.xlsx")
    sheet = workbook.worksheets[0]
    if scheme.holds == "records":
        sheet.append(["14 May 1724"])
    else:
        for row in list(sheet)[1:]:
            row[-1].value = 1
    workbook.save("t.xlsx")
    assert bank.import_files("t.xlsx").stored == sheet.max_row - 1 > 0
    assert bank.scheme(f"p/{scheme.events[0]}") == scheme


def test_a_file_for_a_newer_version_names_the_way_to_take_it_up(bank, load, mine):
    load("place,date", "P,1724", scheme=mine, place=None)
    bank.new_scheme(mine, like=mine, own="street=text")
    with pytest.raises(ImportRefusedError, match=f"scheme apply {mine} p/deaths"):
        load("place,date,street", "P,1725,Via Larga", scheme=mine, place=None, name="more.csv")
