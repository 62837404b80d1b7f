import struct
import zipfile
from datetime import date, timedelta
from pathlib import Path

import pytest

from bagdad import Bank
from bagdad.errors import ImportRefusedError
from bagdad.ingest.containers import limits

BURIALS = {"place": "P", "event": "burials"}
TABLES = {
    "counts": [
        ["Année", "Sexe", "Âge", "Nombre"],
        [1700, "M", "1-4", 1.234],
        [1700, "F", 0, 2500],
        [1701, "F", 5, 0.5],
    ],
    "grid": [["Año", "H", "M", "Total"], [1700, 1.5, 2, 3.5], [1701, 4, 7, 11], ["Total", 5.5, 9, 14.5]],
    "records": [["Data", "Sesso", "Età"], ["14/7/1630", "M", 1.5], ["1er août 1630", "F", "mesi 3"]],
}


@pytest.mark.parametrize("rows", TABLES.values(), ids=TABLES)
def test_however_it_was_saved_a_table_gives_the_same_export(rows, workbook):
    def text(separator, mark="."):
        return "".join(separator.join(str(cell).replace(".", mark) for cell in row) + "\r\n" for row in rows)

    saved = [
        text(",").encode(),
        text(";", ",").encode("cp1252"),
        text("\t").encode("utf-16"),
        f"Registro, vol. 2\n\n{text(' , ').upper()}".replace("\r\n", "\n,,\n").encode("utf-8-sig"),
        workbook("in.xlsx", Foglio=[["Registro"], [], *rows]).read_bytes(),
        workbook("in.ods", Foglio=rows).read_bytes(),
    ]
    bank = Bank()
    for number, content in enumerate(saved):
        Path("file").write_bytes(content)
        bank.import_files("file", **BURIALS, label=f"way {number}")
    table = bank.export("p", by="year,month,sex,age", unchecked=True).table
    exports = [group.drop(columns="series").to_csv(index=False) for _, group in table.groupby("series")]
    assert exports == exports[:1] * len(saved)
    assert table["recorded"].sum() / len(saved) in (pytest.approx(2501.734), 14.5, 2)


def test_several_sheets_need_a_choice_and_each_is_a_file_of_its_own(bank, workbook):
    sheets = {"Notes": [["Copied in 1993"]], "Décès": [["date"], [1700]], "More": [["date"], [1700], [1701]]}
    path = workbook("in.xlsx", **sheets)
    with pytest.raises(ImportRefusedError, match=r'several sheets: "Décès", "More". Choose one with sheet='):
        bank.import_files(path, place="P")
    with pytest.raises(ImportRefusedError, match='no sheet "Births"'):
        bank.import_files(path, place="P", sheet="Births")
    assert bank.import_files(path, place="P", sheet="deces").files[0].series == ("p/deaths",)
    assert bank.import_files(path, **BURIALS, sheet=3).stored == 2
    workbook("in.xlsx", **sheets | {"More": [["date"], [1702]]})
    assert bank.import_files(path, place="P", sheet="Décès").batch is None
    bank.import_files(path, **BURIALS, sheet="More", replace=True)
    assert bank.records("p/deaths")["year"].tolist() == [1700, 1702]


def test_a_template_names_its_series_and_hidden_sheets_are_no_data(bank, workbook):
    defaults = [
        ["scheme", "marriages-surnames"],
        ["place", "Adria"],
        ["event", "marriages"],
        ["label", "two"],
        ["date"],
    ]
    path = workbook("in.xlsx", hidden=["bagdad"], Acts=[["date", "groom_surname"], ["1700", "NA"]], bagdad=defaults)
    bank.import_files(path)
    assert bank.records("adria/marriages/two")["groom_surname"].tolist() == ["NA"]
    assert bank.import_files(path, place="Belluno").files[0].series == ("belluno/marriages/two",)
    with pytest.raises(ImportRefusedError, match="has no sheet"):
        bank.import_files(path, sheet="bagdad")


def test_a_year_merged_beside_its_months_holds_for_each_and_a_blank_count_is_missing(bank, workbook):
    rows = [["year", "month", "count"], ["1700", "1", "3"], [None, "2", None], [None, "3", "0"]]
    bank.import_files(workbook("in.xlsx", merged=["A2:A4", "C2:C3"], Counts=rows), **BURIALS)
    table = bank.export("p", by="month", unchecked=True).table
    assert table["status"].tolist()[:3] == ["observed", "missing", "observed"]


@pytest.mark.parametrize(
    ("cell", "options"), [(date(1724, 5, 3), {}), (date(1900, 2, 28), {}), (date(1930, 5, 3), {"century": 1600})]
)
def test_a_date_cell_that_may_be_wrong_is_refused_by_address(bank, workbook, cell, options):
    path = workbook("in.xlsx", Acts=[["copied", "date"], [cell, date(1900, 3, 1)], [cell, cell]])
    with pytest.raises(ImportRefusedError, match='sheet "Acts", B3: a date cell'):
        bank.import_files(path, **BURIALS, **options)


def test_other_date_cells_are_read_rightly(bank, workbook):
    old = {"valuetype": "date", "datevalue": "1724-05-03"}
    files = [workbook("a.xlsx", Acts=[["date"], [date(1900, 3, 1)]]), workbook("b.ods", Acts=[["date"], [old]])]
    bank.import_files(files, **BURIALS)
    assert bank.records("p/deaths")["date_written"].tolist() == ["1900-03-01", "1724-05-03"]


@pytest.mark.parametrize(("cell", "original"), [(date(2024, 4, 1), "1-4"), (date(2014, 10, 1), "10-14")])
def test_an_age_class_that_became_a_date_cell_is_refused(bank, workbook, cell, original):
    with pytest.raises(ImportRefusedError, match=f"age class {original} "):
        bank.import_files(workbook("in.xlsx", Counts=[["year", "age", "count"], [1700, cell, 3]]), **BURIALS)


def test_freereg_may_be_kept_in_a_workbook(bank, workbook):
    rows = [["+INFO", "", "", "", "BURIALS"], ["SOM", "Upton", "St A", 1, "29 Feb 1699/00"]]
    assert bank.import_files(workbook("in.xlsx", Acts=rows)).files[0].series == ("upton/deaths",)


def test_a_damaged_workbook_is_refused(bank, workbook):
    whole = workbook("in.xlsx", Acts=[["date"], [1700]]).read_bytes()
    with zipfile.ZipFile("other.zip", "w") as archive:
        archive.writestr("letter.txt", "no workbook")
    for content in (whole[:-200], whole[:900] + whole[950:], b"\xd0\xcf\x11\xe0" * 300, Path("other.zip").read_bytes()):
        Path("in.xlsx").write_bytes(content)
        with pytest.raises(ImportRefusedError, match="Save the sheet as CSV"):
            bank.import_files("in.xlsx", **BURIALS)


def test_files_beyond_the_limits_are_refused(bank, workbook, monkeypatch):
    def refused(path, message):
        with pytest.raises(ImportRefusedError, match=f"{message}.* is over the limit of"):
            bank.import_files(path, **BURIALS)

    for text, message in ((f"date\n{'1' * 1_000_001}\n", "line 2: the row"), ("date" + ",x" * 1000, "1,001 columns")):
        Path("in.csv").write_text(text)
        refused("in.csv", message)
    refused(workbook("wide.xlsx", Acts=[["date"], {"XFD": 1}]), "16,384 columns")
    far = {"valuetype": "float", "value": 1, "numbercolumnsrepeated": 900}
    monkeypatch.setattr(limits, "SHEET_CELLS", 1000)
    refused(workbook("vast.ods", Acts=[["date"], [far]]), "2 rows by 900 columns")
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1000)
    refused("wide.xlsx", "unpacked")
    monkeypatch.setattr(limits, "FILE_BYTES", 1000)
    refused("in.csv", "in.csv")


def test_an_xls_workbook(bank):
    """Its invented acts have a date as text, a date cell and a numeric age."""
    bank.import_files(Path(__file__).parent / "burials.xls", place="P")
    acts = bank.records("p/deaths")[["date_written", "sex", "age_written"]]
    assert acts.to_numpy().tolist() == [["1er août 1741", "female", "62"], ["1901-05-03", "male", "1.5"]]


def day_number(number):
    return date(1899, 12, 30) + timedelta(number)


@pytest.mark.parametrize("others", [[], ["3 May 1880", "9 May 1882"], ["3 May 1880", "9 May 1882", date(1902, 1, 1)]])
def test_a_bare_year_in_a_date_cell_is_refused_by_address(bank, workbook, others):
    cells = [*others[:1], day_number(1881), *others[1:]]
    path = workbook("in.xlsx", Acts=[["date"], *([cell] for cell in cells)])
    with pytest.raises(ImportRefusedError, match=f"A{3 if others else 2}: 1905-02-23 looks like the number 1881"):
        bank.import_files(path, **BURIALS)


def test_true_dates_of_1905_are_read_among_their_like(bank, workbook):
    days = [date(1902, 5, 1), day_number(1881), day_number(1903), date(1906, 1, 1)]
    bank.import_files(workbook("in.xlsx", Acts=[["date"], *([day] for day in days)]), **BURIALS)
    assert bank.records("p/deaths")["year"].tolist() == [1902, 1905, 1905, 1906]


def test_an_error_among_counts_is_refused_by_address_and_one_elsewhere_is_blank(bank, workbook):
    rows = [["year", "count", "rate"], [1700, 3, "#DIV/0!"], [1701, "#REF!", 1]]
    with pytest.raises(ImportRefusedError, match='sheet "Counts", B3: a count shows an error'):
        bank.import_files(workbook("in.xlsx", Notes=[["none"]], Counts=rows), **BURIALS)
    assert bank.import_files(workbook("in.xlsx", Counts=rows[:2]), **BURIALS).stored == 1


def test_an_error_among_the_counts_of_an_ods_file_is_refused_too(bank, workbook):
    path = workbook("in.ods", Counts=[["year", "count"], [1700, 3], [1701, {"valuetype": "string", "stringvalue": ""}]])
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    marked = b'xmlns:calcext="urn:calcext" calcext:value-type="error" office:string-value=""'  # as LibreOffice does
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content.replace(b'office:string-value=""', marked))
    with pytest.raises(ImportRefusedError, match="B3: a count shows an error"):
        bank.import_files(path, **BURIALS)


@pytest.mark.parametrize(
    ("sheet", "fault"),
    [("Counts", '"Counts", B3: a count shows an error'), ("Acts", "A3: 1905-02-23 looks like the number 1881")],
)
def test_an_xls_workbook_has_its_errors_and_bare_years_refused_too(bank, sheet, fault):
    with pytest.raises(ImportRefusedError, match=fault):
        bank.import_files(Path(__file__).parent / "faulty.xls", sheet=sheet, ignore_columns=["rate"], **BURIALS)


def xlsb(last_cell):
    """Write `year, count` over `1700, 3` and `1701`, beside which stands the record of one more cell."""

    def record(kind, content=b""):
        return (bytes([kind]) if kind < 128 else bytes([kind & 127 | 128, kind >> 7])) + bytes([len(content)]) + content

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    def cell(column, kind, content):
        return record(kind, struct.pack("<II", column, 0) + content)

    words = [(6, text("year")), (6, text("count"))]
    year, count, next_year = ((5, struct.pack("<d", number)) for number in (1700, 3, 1701))
    sheet = record(129) + record(148, struct.pack("<4I", 0, 2, 0, 1)) + record(145)
    for number, row in enumerate([words, [year, count], [next_year, last_cell]]):
        sheet += record(0, struct.pack("<I13x", number)) + b"".join(cell(at, *one) for at, one in enumerate(row))
    book = record(156, struct.pack("<II", 0, 1) + text("rId1") + text("Counts")) + record(144) + record(132)
    with zipfile.ZipFile("in.xlsb", "w") as archive:
        archive.writestr("xl/workbook.bin", book)
        archive.writestr(
            "xl/_rels/workbook.bin.rels",
            '<Relationships><Relationship Id="rId1" Target="worksheets/sheet1.bin"/></Relationships>',
        )
        archive.writestr("xl/worksheets/sheet1.bin", sheet + record(146) + record(130))
    return "in.xlsb"


@pytest.mark.parametrize("error", [(3, b"\x07"), (11, b"\x07" + bytes(10))], ids=["pasted", "formula"])
def test_an_error_among_the_counts_of_an_xlsb_file_is_refused_too(bank, error):
    with pytest.raises(ImportRefusedError, match="B3: a count shows an error"):
        bank.import_files(xlsb(error), **BURIALS)
    (file,) = bank.import_files(xlsb((5, struct.pack("<d", 4))), **BURIALS).files
    assert file.contents[0].by_year == {1700: 3, 1701: 4}
