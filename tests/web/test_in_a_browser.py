"""Whole jobs, done in Chromium against the real `bagdad serve`."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from playwright.sync_api import expect, sync_playwright

from bagdad import Bank
from bagdad.store.database import Database

pytestmark = pytest.mark.trial

PATIENCE = 120_000  # milliseconds


@pytest.fixture(scope="module")
def browser(browser_program):
    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=browser_program)


@pytest.fixture
def page(browser, root, tmp_path):
    """The first page. No script may fail or ask anything of another address, and no uploaded file may be left."""
    (tmp_path / "temporary").mkdir()
    environment = os.environ | {"PYTHONPATH": str(root), "TMPDIR": str(tmp_path / "temporary")}
    command = [sys.executable, "-m", "bagdad", "--wait", "3", "serve", "--no-browser"]
    faults = []
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = server.stdout.readline().strip()
            origin = address.partition("?")[0]
            with browser.new_context(viewport={"width": 1366, "height": 768}, base_url=origin) as context:
                context.set_default_timeout(PATIENCE)
                page = context.new_page()
                page.on("pageerror", lambda error: faults.append(error))
                page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
                page.on("console", lambda said: "Security Policy" in said.text and faults.append(said.text))
                page.on("request", lambda one: one.url.startswith((origin, "data:")) or faults.append(one.url))
                page.goto(address)
                yield page
        finally:
            server.terminate()
    assert not faults
    assert sys.platform == "win32" or not list((tmp_path / "temporary").iterdir())


def go(page, name, role="link"):
    with page.expect_navigation():
        page.get_by_role(role, name=name).first.click()


def press(page, name):
    go(page, name, "button")


def choose_files(page, files):
    page.goto("/import")
    with page.expect_navigation():
        page.get_by_label("Drop your files").set_input_files(files)


def test_midsomer_norton_from_its_six_files_to_a_validated_export(reference, page, bank):
    choose_files(page, sorted((reference / "midsomer-norton").iterdir()))
    press(page, "Store 17,461 rows")

    go(page, "Download")
    page.get_by_role("button", name="Download").click()
    go(page, "See what is open in Midsomer Norton")

    press(page, "Count it on 18 Oct 1836")
    expect(page.get_by_text("1636")).to_have_count(1)  # in the change that Undo would take back
    while page.locator(".todo.error a").count():
        with page.expect_navigation():
            page.locator(".todo.error a").first.click()
        page.locator("input[name=reason]").last.fill("so in the register")
        with page.expect_navigation():
            page.keyboard.press("Enter")
        go(page, "Back to the curves")
    while (gaps := page.get_by_role("list", name="Suspected gaps").get_by_role("link")).count():
        with page.expect_navigation():
            gaps.first.click()
        for register in page.get_by_role("checkbox").all():
            register.check()
        page.get_by_label("Reason").fill("lost")
        press(page, "Mark as missing")

    go(page, "Download the series")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download").click()
    download.value.save_as(download.value.suggested_filename)
    table = pd.read_excel("midsomer-norton.xlsx", sheet_name="data", engine="calamine").set_index(["series", "year"])
    assert bank.check().validated
    assert table.loc["midsomer-norton/births"].index.min() > 1636
    assert table.loc[("midsomer-norton/deaths", 1778), "status"] == "missing"
    mended = bank.records("midsomer-norton/births", first=1836, last=1836)
    assert "18 Oct 1636" in mended["date_written"].tolist()
    assert table.loc[("midsomer-norton/births", 1836), "count"] == len(mended)


def test_venices_plague_is_imported_by_drop_downs_alone(reference, page, bank):
    choose_files(page, reference / "venice" / "Peste1630.csv")
    expect(page.get_by_role("button", name="Store")).to_be_disabled()
    page.get_by_label("Place", exact=True).fill("Sant'Eufemia")
    page.get_by_label("Register of").select_option("Deaths")
    page.get_by_label("Century of two-digit years").select_option("1600s")
    page.get_by_label("Order of dates").select_option("Month first")
    expect(page.get_by_text("926 deaths in 1630")).to_be_visible()
    page.get_by_label("Causa della morte holds").select_option("– leave out –")
    expect(page.get_by_text(re.compile("Not stored: .*Causa della morte"))).to_be_visible()
    assert bank.history().empty
    press(page, "Store 926 rows")
    acts = bank.records("sant-eufemia/deaths")
    assert (len(acts), len(acts.query("year == 1630 and month == 11")), set(acts["cause"])) == (926, 346, {""})


def test_an_edit_is_made_by_keyboard_and_undone(page, bank, acts):
    acts()
    page.goto("/place/p")
    page.locator(".chart a").first.focus()
    page.keyboard.press("ArrowRight")
    expect(page.get_by_role("heading", name="1701: 36")).to_be_visible()
    with page.expect_navigation():
        page.keyboard.press("Enter")
    go(page, "3 burials in May 1701")
    ages = page.get_by_role("textbox", name="Age")
    ages.nth(1).fill("77")
    ages.first.fill("6 months")
    with page.expect_navigation():
        page.keyboard.press("Enter")
    expect(page.get_by_text('Corrected: age "49" → "6 months"')).to_be_visible()
    expect(ages.nth(1)).to_have_value("77")  # typed in another row, and not yet saved
    assert bank.records("p")["age_years"][48:50].tolist() == [0, 50]
    press(page, "Undo")
    expect(ages.first).to_have_value("49")
    assert bank.records("p")["age_years"][48] == 49


def test_a_cell_that_breaks_a_rule_asks_first_and_keeps_what_was_typed(page, bank, acts):
    acts()
    page.goto("/place/p/acts?series=p/deaths&year=1700")
    age = page.get_by_role("textbox", name="Age").first
    age.fill("300")
    for _ in range(2):  # a second Enter is no answer
        with page.expect_response("**/acts"):
            age.press("Enter")
        expect(page.get_by_role("alert")).to_contain_text("keep it as it is?")
    expect(age).to_have_value("300")
    assert bank.records("p")["age_years"][0] == 1
    press(page, "Keep it as it is")
    assert bank.records("p")["age_years"][0] == 300
    assert bank.check().validated


def test_a_busy_bank_and_a_change_made_meanwhile_keep_what_was_typed(page, bank, acts, location):
    acts()
    page.goto("/place/p/acts?series=p/deaths&year=1700")
    age = page.get_by_role("textbox", name="Age").first
    age.fill("50")
    with Database(location).write():
        age.press("Enter")
        expect(page.get_by_role("progressbar")).to_be_visible()
        expect(page.get_by_role("alert")).to_contain_text("Try again in a moment")
    Bank(author="colleague").edit_records(1, {"age": "40"})
    age.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("Age: 40")
    expect(age).to_have_value("50")
    with page.expect_navigation():
        age.press("Enter")
    assert bank.records("p")["age_years"][0] == 50


def test_a_place_named_script_stays_text(page):
    name = "<script>alert(1)</script>"
    page.goto("/import")
    assert "key" not in page.url
    dropped = page.evaluate_handle(
        "text => { const data = new DataTransfer(); data.items.add(new File([text], 'a.csv')); return data; }",
        "year,baptisms,<img src=x onerror=alert(2)>\n1700,5,a\n1701,6,b\n",
    )
    with page.expect_navigation():
        page.dispatch_event(".drop", "drop", {"dataTransfer": dropped})
    page.get_by_label("Place", exact=True).fill(name)
    page.keyboard.press("Enter")
    with page.expect_download() as download:
        page.get_by_role("button", name="Save these choices").click()
    assert name in Path(download.value.path()).read_text()
    press(page, "Store 2 rows")
    for link in ("Results", "Download", "Card"):
        go(page, link)
        expect(page.get_by_role("heading", level=1)).to_have_text(name)
    go(page, "The bank")
    go(page, name)
    go(page, "Quality report")
    expect(page.get_by_role("heading", level=1)).to_contain_text(name)


def test_the_demo_leads_to_a_population_history(page):
    press(page, "Load the demo parish")
    go(page, "Results")
    go(page, "See what is open")
    go(page, "1 error")
    page.get_by_label("Reason").fill("so in the register")
    press(page, "Accept as it is")
    go(page, "Review")
    go(page, re.compile("^Burials, "))
    outline = page.locator("[data-series$=deaths] rect.chosen")
    before = outline.get_attribute("width")
    page.get_by_label("Burials: last year").press("ArrowUp")
    expect(outline).not_to_have_attribute("width", before)
    page.get_by_label("Burials: last year").press("ArrowDown")
    press(page, "Mark as missing")
    go(page, "See the results")
    expect(page.get_by_role("columnheader", name="Life expectancy at birth")).to_be_visible()
    expect(page.get_by_role("columnheader", name="Boys per 100 girls")).to_be_visible()
    assert page.locator("img.figure").evaluate("image => image.decode().then(() => image.naturalWidth)") > 0
