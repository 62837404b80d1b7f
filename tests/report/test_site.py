"""The published catalogue, in a real browser."""

import math
import re
import threading
from functools import partial
from html.parser import HTMLParser
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

from bagdad.bundled import SURVEYS
from bagdad.catalogue.cards import PlaceCard
from bagdad.report.site_map import place_map

HOSTILE = "<script>document.title='run'</script><img src=x onerror=\"document.title='run'\">"


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.links, self.texts = [], [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name in ("href", "src")]

    def handle_data(self, data):
        self.texts.append(data)


@pytest.fixture
def browse(chromium):
    return lambda url: Page(chromium(url))


@pytest.fixture
def site(bank, load, run):
    bank.import_cards(SURVEYS)
    bank.add_card("place", {"name": "<script>", "other_names": "San Zenóne", "kind": HOSTILE, "parent": "Adria"})
    bank.add_card(
        "compiler", {"id": "c", "name": HOSTILE, "address": "1 Secret Street", "phone": "555", "email": "a@example.org"}
    )
    bank.add_card(
        "survey", {"place": "script", "compiler": "c", "sheets": [{"event": "marriages", "years": "1700-10"}]}
    )
    load("date", "1700", "1705", place="script")
    run("catalogue publish site")
    return Path("site").resolve()


def everything(site):
    return "".join(path.read_text(encoding="utf-8") for path in site.rglob("*.*"))


def test_from_a_disk_it_searches_and_users_text_stays_text(site, browse):
    found = browse((site / "index.html").as_uri() + "?q=S.+ZENONE")
    assert {"1 place", "<script>", HOSTILE, "1700, 1705", "in this bank"} <= set(found.texts)
    assert (found.tags.count("script"), found.tags.count("img"), "run" in found.texts) == (2, 0, False)
    page = browse((site / next(link for link in found.links if link.startswith("places/"))).as_uri())
    assert {"<script>", f"Survey by {HOSTILE}", "1700-1710", "1701-1704"} <= set(page.texts)
    assert (page.tags.count("script"), page.tags.count("img"), page.tags.count("rect")) == (0, 0, 4)


def test_it_works_from_any_folder_of_a_web_host(site, browse):
    handler = partial(SimpleHTTPRequestHandler, directory=site.parent)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        found = browse(f"http://127.0.0.1:{server.server_port}/site/index.html?event=deaths&from=1785&to=1789")
        server.shutdown()
    assert {"2 places", "Adria", "Perugia"} <= set(found.texts)


def test_every_link_stays_inside_the_site(site):
    for path in site.rglob("*.html"):
        assert all((path.parent / link).is_file() for link in Page(path.read_text(encoding="utf-8")).links), path


def test_contacts_stay_out_unless_asked_for_and_do_not_linger(site, run):
    private = ("Secret", "secret", "555", "example")
    assert not any(word in everything(site) for word in private)
    assert "--force" in run("catalogue publish site --contacts", status=1).err
    run("catalogue publish site --contacts --force")
    assert all(word in everything(site) for word in private)
    run("catalogue publish site --force")
    assert not any(word in everything(site) for word in private)
    assert "Name a new folder" in run("catalogue publish . --force", status=1).err


def page_of(site, name):
    return Page((site / name).read_text(encoding="utf-8"))


def test_a_place_is_told_in_sentences_and_not_by_ids(site):
    texts = page_of(site, "places/place-duomo-di-belluno.html").texts
    assert "Duomo di Belluno is a parish. It lies in Belluno." in texts
    assert {"Survey by Rossi and Bianchi", "Collected for 1560-1639, from parish registers."} <= set(texts)
    adria = page_of(site, "places/place-adria.html").texts
    assert "A register of 1615-1674." in adria
    told = adria[: adria.index("Cite as")]
    assert [text for text in told if text == "id" or "adria" in text] == []


def test_one_timeline_has_every_place_with_years_on_one_scale(site):
    page = page_of(site, "timeline.html")
    assert {"Adria", "Perugia", "<script>", f"Marriages ({HOSTILE})"} <= set(page.texts)
    assert "Belluno" not in page.texts
    assert not {"script", "img"} & set(page.tags)
    html = (site / "timeline.html").read_text(encoding="utf-8")
    ticks = {int(year): float(x) for x, year in re.findall(r'<text x="([\d.]+)%" y="15">(\d+)', html)}
    bars = re.findall(r'x="([\d.]+)%" width="[\d.]+%" y="3" height="14"><title>(\d+)', html)
    a_year = (ticks[1700] - ticks[1600]) / 100
    assert len(bars) > 10
    assert [float(x) for x, _ in bars] == pytest.approx(
        [ticks[1600] + a_year * (int(year) - 1600) for _, year in bars], abs=0.01
    )


def test_there_is_a_map_only_while_a_place_has_coordinates(site, bank, run):
    assert not (site / "map.html").exists()
    bank.edit_card("place", "script", {"latitude": 45.05, "longitude": 12.06})
    run("catalogue publish site --force")
    page = page_of(site, "map.html")
    assert (page.tags.count("circle"), page.tags.count("script"), page.texts.count("<script>")) == (1, 0, 2)
    assert all((site / link).is_file() for link in page.links)
    assert "map.html" in page_of(site, "index.html").links
    bank.edit_card("place", "script", {"latitude": "", "longitude": ""})
    run("catalogue publish site --force")
    assert not (site / "map.html").exists()


def at(name, latitude, longitude):
    return PlaceCard(name=name, latitude=latitude, longitude=longitude)


def test_the_maps_bar_measures_true_distances():
    points = [(60, 24), (60.5, 24), (60, 25)]
    drawn = place_map([at("P", *point) for point in points])
    first, north, east = drawn.dots
    assert (north.y < first.y, east.x > first.x) == (True, True)
    length, text = drawn.bar
    km = [math.dist((first.x, first.y), (dot.x, dot.y)) / length * float(text.split()[0]) for dot in (north, east)]
    assert km == pytest.approx([55.6, 55.6], rel=0.01)  # at 60° a degree east is half a degree north


@pytest.mark.parametrize("points", [[(90, 0)], [(-90, -180), (90, 180)], [(45, 12)] * 5])
def test_any_places_fit_on_the_map_and_no_names_overlap(points):
    drawn = place_map([at("Parish", *point) for point in points])
    assert all(0 < dot.x < drawn.width and 0 < dot.y < drawn.height for dot in drawn.dots)
    named = [(dot.name_x, dot.y) for dot in drawn.dots if dot.name]
    assert 0 < len(named) == len(set(named))
