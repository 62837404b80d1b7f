"""The published catalogue, in a real browser."""

import threading
from functools import partial
from html.parser import HTMLParser
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

from bagdad.bundled import SURVEYS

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
    assert {"<script>", HOSTILE, "1700-1710", "1701-1704"} <= set(page.texts)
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
