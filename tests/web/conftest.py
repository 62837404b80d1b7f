import html
import re
from html.parser import HTMLParser
from urllib.parse import urljoin

import pytest
from jinja2 import FileSystemBytecodeCache
from werkzeug.datastructures import MultiDict

from bagdad import Bank
from bagdad.web.app import create_app

KEY = "the-key"
ORIGIN = "http://127.0.0.1:8123"


class Page(HTMLParser):
    """A page's text, links and forms. A form has what a browser would send for it untouched."""

    def __init__(self, address, source):
        super().__init__()
        self.address = address
        self.source = source
        self.text = " ".join(html.unescape(re.sub(r"<[^>]*>", " ", source)).split())
        self.tags = []
        self.links = []
        self._forms = {}
        self._open = None
        self._select = None
        self.feed(source)

    def _form(self, name):
        return self._forms.setdefault(name, {"fields": MultiDict()})

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        self.tags.append((tag, given))
        if tag == "a":
            self.links.append(urljoin(self.address, given["href"]))
        elif tag == "form":
            self._open = self._form(given.get("id", len(self._forms)))
            self._open["action"] = given.get("action")
        elif tag == "input" and (given.get("type") != "checkbox" or "checked" in given):
            form = self._form(given["form"]) if "form" in given else self._open
            form["fields"].add(given["name"], given.get("value", "on" if "checked" in given else ""))
        elif tag == "select":
            self._select = given["name"]
        elif tag == "option" and self._select and ("selected" in given or self._select not in self._open["fields"]):
            self._open["fields"][self._select] = given.get("value", "")

    def handle_endtag(self, tag):
        if tag == "select":
            self._select = None

    def forms(self, action):
        return [form for form in self._forms.values() if (form["action"] or "").partition("?")[0].endswith(action)]

    def form(self, action):
        return self.forms(action)[0]

    def link(self, part):
        return next(link for link in self.links if part in link)

    @property
    def commands(self):
        return [html.unescape(line) for line in re.findall(r"<code>(.*?)</code>", self.source)]


class Visitor:
    """Someone with the key, using the application without a socket or a browser."""

    def __init__(self, app):
        self.client = app.test_client()
        self.get(f"/?key={KEY}")

    def get(self, address, **options):
        return self.client.get(address, base_url=ORIGIN, buffered=True, **options)

    def page(self, address, status=200):
        response = self.get(address)
        assert response.status_code == status, response.text
        return Page(address, response.text)

    def post(self, address, data=None, status=200):
        response = self.client.post(address, data=data, base_url=ORIGIN, headers={"Origin": ORIGIN})
        assert response.status_code == status, response.text
        return response.json if response.is_json else Page(address, response.text)

    def send(self, form, changes=None, *, status=200, to=None):
        data = form["fields"].copy()
        for name, value in (changes or {}).items():
            data.setlist(name, value if isinstance(value, list) else [value])
        return self.post(to or form["action"], data, status)


@pytest.fixture(scope="session")
def compiled_templates(tmp_path_factory):
    return FileSystemBytecodeCache(tmp_path_factory.mktemp("templates"))


@pytest.fixture
def app(tmp_path, compiled_templates):
    bank = Bank(wait=0.05)
    bank.init()
    (tmp_path / "passing").mkdir()
    app = create_app(bank, key=KEY, port=8123, folder=tmp_path / "passing")
    app.testing = True
    app.jinja_env.bytecode_cache = compiled_templates
    return app


@pytest.fixture
def web(app):
    return Visitor(app)


@pytest.fixture
def acts(load):
    """Burials of the place P, three a month in 1700-1701."""
    months = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
    dates = [f"{day} {month} {year}" for year in (1700, 1701) for month in months for day in (3, 12, 25)]
    lines = [f"{date},F,{number + 1}" for number, date in enumerate(dates)]
    return lambda changes=None, **options: load(
        "date,sex,age", *(dict(enumerate(lines)) | (changes or {})).values(), **options
    )


@pytest.fixture
def lost_book(load, monthly):
    """The baptisms and the burials of P lack 1710 and 1711."""
    for event in ("baptisms", "burials"):
        load(*monthly({1710: 0, 1711: 0}), event=event, name=f"{event}.csv")
