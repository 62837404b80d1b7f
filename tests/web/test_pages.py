"""The first page, the catalogue, the history, the results and the downloads."""

import io
import shlex
import zipfile
from functools import partial
from pathlib import Path

import pandas as pd
import pytest

from bagdad import Bank
from bagdad.bundled import SURVEYS


def repeat(run, line):
    words = shlex.split(line)
    return run("", *words[3 if words[1] == "--bank" else 1 :])


def test_an_empty_bank_offers_the_demo_and_an_import(web):
    page = web.page("/")
    assert "Import a file" in page.text
    review = web.page(web.send(page.form("/demo"))["then"])
    assert "Suspected gaps Burials" in review.text
    assert web.send(review.form("/undo"))["then"] == "/"
    assert "Your bank is empty" in web.page("/").text


def test_the_first_page_gives_each_places_status_and_next_step(web, lost_book, load):
    load("year,count", "1700,5", place="A")
    page = web.page("/")
    assert "2 places, with 3 series: 3 not checked yet" in page.text
    web.send(page.form("/check"))
    text = web.page("/").text
    assert text.index("P Next: review Baptisms 1700–1729") < text.index("A Next: see the results Burials 1700")


def test_many_places_come_a_page_at_a_time(web, load):
    load("place,year,count", *(f"Borgo {number:02},1700,5" for number in range(25)), place=None)
    first = web.page("/")
    assert ("Borgo 19" in first.text, "Borgo 20" in first.text) == (True, False)
    assert "Borgo 24" in web.page(first.link("skip=20")).text


@pytest.mark.parametrize("listing", ["series", "places", "compilers", "publications", "sources"])
def test_each_row_of_a_search_leads_to_its_card(web, bank, acts, run, listing):
    acts(place="Adria")
    bank.import_cards(SURVEYS)
    bank.add_card("source", {"place": "adria", "title": "Libro dei morti"})
    page = web.page(f"/catalogue?listing={listing}&text=Adria")
    cards = {link for link in page.links if "/card" in link}
    assert cards
    for link in cards:
        repeat(run, web.page(link).commands[0])
    repeat(run, page.commands[0])


def test_undo_goes_back_through_her_own_changes_and_the_history_brings_one_back(web, bank, acts):
    acts()
    for row in (1, 2):
        bank.edit_records(row, {"age": "50"})
    Bank(author="colleague").edit_records(3, {"age": "50"})
    for _ in range(2):
        web.send(web.page("/").form("/undo"))
    assert bank.records("p")["age_years"][:3].tolist() == [1, 2, 50]
    web.send(web.page("/history").forms("/undo")[1])
    assert bank.records("p")["age_years"][:3].tolist() == [50, 2, 50]


def test_a_sitting_that_grew_meanwhile_is_not_undone_unseen(web, bank):
    forms = []

    def answers():
        yield "3 May 1700;"
        forms.append(web.page("/").form("/undo"))
        yield "4 May 1700;"

    bank.enter("P/burials", answers())
    assert "2 rows" in web.send(forms[0], status=409)["message"]
    assert len(bank.records("p")) == 2


def test_the_gate_refuses_and_links_to_what_is_open(web, lost_book, load):
    load("year,count", "1700,4000", event="population", name="people.csv")
    form = web.page("/place/p/download").form("/download")
    assert web.send(form, status=422)["link"]["href"] == "/place/p"
    for part in ("history", "indicators"):
        assert web.get(f"/place/p/results/{part}").json["link"]["href"] == "/place/p"
    assert web.send(form, {"last": "1709"})["download"]


@pytest.mark.parametrize("form", ["xlsx", "csv", "grid", "stata", "parquet", "json", "datapackage", "hmd", "dataset"])
def test_each_format_is_downloaded_and_its_command_gives_the_same(web, acts, run, form):
    acts()
    by = "year,sex,age" if form == "hmd" else "year"
    answer = web.send(web.page("/place/p/download").form("/download"), {"format": form, "by": by})
    got = web.get(answer["download"])
    assert got.headers["Content-Disposition"].startswith("attachment; filename=p.")
    line = answer["message"].splitlines()[-1]
    repeat(run, line)
    written = Path(line.split()[-1])
    readers = {
        "xlsx": partial(pd.read_excel, sheet_name="data", engine="calamine"),
        "stata": pd.read_stata,
        "parquet": pd.read_parquet,
    }
    if form in readers:
        assert readers[form](io.BytesIO(got.data))["count"].tolist() == [36, 36]
        assert readers[form](written)["count"].tolist() == [36, 36]
    elif form in ("datapackage", "dataset"):
        zipfile.ZipFile(io.BytesIO(got.data)).extractall("ours")
        if form == "datapackage":
            assert Path("ours/counts.csv").read_bytes() == zipfile.ZipFile(written).read("counts.csv")
        else:
            tables = [next(Path(folder).rglob("event=*/*.parquet")) for folder in ("ours", written)]
            assert [pd.read_parquet(table)["count"].tolist() for table in tables] == [[36, 36]] * 2
    else:
        assert got.data == written.read_bytes()


def test_a_missing_year_is_downloaded_as_missing(web, bank, lost_book):
    bank.confirm_gaps("p")
    answer = web.send(web.page("/place/p/download").form("/download"), {"format": "csv", "series": "p/deaths"})
    table = pd.read_csv(io.BytesIO(web.get(answer["download"]).data))
    assert table.loc[table["count"].isna(), "year"].tolist() == [1710, 1711]


def test_the_indicators_are_the_banks_own(web, bank, load, monthly, run):
    load(*monthly(), event="baptisms", name="a.csv")
    load(*monthly(dict.fromkeys(range(1700, 1730), 2)), event="marriages")
    page = web.page("/place/p/results/indicators?period=10")
    assert "Births per marriage 1700–1709 5.00 " in page.text
    assert "births_per_marriage" in repeat(run, f"{page.commands[0]} --format csv").out


def test_a_method_that_cannot_run_says_why(web, acts):
    acts()
    answer = web.get("/place/p/results/history", headers={"X-Part": "1"})
    assert answer.status_code in (404, 422)
    assert "births" in answer.json["message"]
    assert "“People at the start”" in answer.json["message"]


@pytest.mark.trial
def test_the_population_history_has_its_verdicts_and_the_report_is_served(start_from, fixture_bank, request):
    start_from(fixture_bank)
    web = request.getfixturevalue("web")
    page = web.page("/place/simulated-parish/results/history")
    for row in Bank().reconstruct("simulated-parish", period=10).table.itertuples():
        shown = page.text.partition(f"{row.year}–{row.last_year} ")[2].partition("–")[0]
        assert f" {row.e0:.1f} " in shown
        assert row.verdict in shown
    assert page.commands[0].endswith("analyse reconstruct simulated-parish --period 10")
    report = web.get("/place/simulated-parish/report")
    assert "quality of the registers" in report.text
    assert "script" not in report.headers["Content-Security-Policy"]


@pytest.mark.parametrize("value", ["", "-1", "0", "9" * 14, "%00"])
def test_any_value_in_an_address_gets_a_page_or_a_plain_refusal(web, acts, value):
    acts()
    addresses = ["/?skip=", "/history?skip=", "/catalogue?first=", "/catalogue?text=", "/catalogue?listing="]
    addresses += ["/card?name=", "/place/p/months?year=", "/place/p/gap?at=", "/place/p/findings?code=", "/place/"]
    addresses += [f"/place/p/acts?series=p/deaths&{name}=" for name in ("row", "year", "year=1700&month", "skip")]
    addresses += ["/place/p/acts?series=", "/place/p/results/indicators?period=", "/place/p/results/history?first="]
    for address in addresses:
        assert web.get(address + value).status_code in (200, 400, 404, 422), address


def test_long_work_tells_its_progress(app, web, acts, monkeypatch):
    acts()
    desk = app.extensions["desk"]
    told = []
    note = desk.progress
    monkeypatch.setattr(desk, "progress", lambda task, share: (note(task, share), told.append(desk.latest_task())))
    web.page("/place/p")
    assert told == [("Checking", 1)]
    assert web.get("/progress").json == {"task": "Working", "share": None}
