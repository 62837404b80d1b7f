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
