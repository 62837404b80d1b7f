import base64
import re
from pathlib import Path

from sqlalchemy import insert, select

from bagdad.store.models.catalogue import Keeper, Place, SeriesSource, Source
from bagdad.store.models.data import Series

NAME = "<script>$x^$"


def test_keepers_fills_and_crises_are_drawn_and_users_text_stays_text(bank, load, run):
    counts = {year: (100 if year < 1720 else 170) + year % 7 for year in range(1700, 1745)} | {1705: "", 1738: 500}
    load("year,count", *(f"{year},{count}" for year, count in counts.items()), place="P & <b>")
    bank.confirm_gaps("p-b/burials", reason=NAME)
    with bank._database.write() as connection:
        connection.execute(insert(Source), {"id": 1, "slug": "b1", "place_id": connection.scalar(select(Place.id))})
        connection.execute(insert(SeriesSource), {"series_id": connection.scalar(select(Series.id)), "source_id": 1})
        connection.execute(insert(Keeper), {"source_id": 1, "name": NAME, "first_year": 1721})
    run("report p-b -o report.html")
    page = Path("report.html").read_text(encoding="utf-8")
    assert "<script" not in page
    assert "<h1>P &amp; &lt;b&gt;:" in page
    assert "<b>1706–1744</b>" in page
    assert "$x^$ took over the register in 1721" in page
    curve = base64.b64decode(re.findall(r'base64,([^"]+)', page)[1]).decode()
    assert all(label in curve for label in ("New keeper", "Filled, 95%", "Confirmed gap", "Crisis", "1738"))
    assert "--force" in run("report p-b -o report.html", status=1).err
    assert "whole place" in run("report p-b/burials -o other.html", status=2).err


def section(page, name):
    text = re.search(rf'<section id="{name}">(.*?)</section>', page, re.DOTALL)[1]
    return " ".join(re.sub(r"<[^>]*>", " ", text).split())


def test_a_places_report_has_its_indicators_and_its_history(bank, load):
    for event, count in (("baptisms", 400), ("burials", 300)):
        load("year,count", *(f"{year},{count}" for year in range(1700, 1720)), name=f"{event}.csv", event=event)
    assert "a count of its people" in section(bank.report("p"), "history")
    load("year,count", "1700,9500", "1710,10500", "1720,11500", event="population")
    page = bank.report("p")
    assert "Births per 1,000 people 40.0 38.8 to 41.3" in section(page, "indicators")
    assert "1700–1709 9,500" in section(page, "history")
    assert "Not validated" not in page


def test_a_parent_or_the_whole_bank_gets_the_page_of_its_collection(bank, load, run):
    places = {"A <b>": {1715: 400}, "B": {1715: 300, 1705: ""}, "C": {1725: ""}, "Far": {}}
    cells = ((place, year, own.get(year, 100)) for place, own in places.items() for year in range(1700, 1730))
    load("place,year,count", *(",".join(map(str, cell)) for cell in cells), place=None)
    bank.confirm_gaps("b/burials")
    bank.add_card("place", {"name": "Valley"})
    for place in ("a-b", "b", "c"):
        bank.edit_card("place", place, {"parent": "valley"})
    page = bank.report("valley")
    assert "A <b>" not in page
    assert "1 suspected gap awaits" in section(page, "verdict")
    assert "Deaths 3 88 1 1" in section(page, "verdict")
    assert "1715 2 of 3 +167% A &lt;b&gt; (4.0), B (3.0)" in section(page, "crises")
    assert "C 1700–1724, 1726–1729 1 gap" in section(page, "parishes")
    run("report -o bank.html")
    assert "4 places" in section(Path("bank.html").read_text(encoding="utf-8"), "verdict")
