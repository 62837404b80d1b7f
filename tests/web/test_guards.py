"""Who is refused. The requests go to the application itself; test_server.py has a real socket."""

import io

import pytest

from bagdad.web.uploads import plain_name

OWN = "http://127.0.0.1:8123"


def routes(app, method):
    rules = [rule for rule in app.url_map.iter_rules() if method in rule.methods]
    return [rule.build(dict.fromkeys(rule.arguments, "p"))[1] for rule in rules]


def test_the_key_in_the_address_becomes_a_cookie(app):
    client = app.test_client()
    assert client.get("/?key=the-key", base_url=OWN).status_code == 200
    cookie = client.get_cookie("bagdad-8123", domain="127.0.0.1")
    assert (cookie.http_only, cookie.same_site) == (True, "Strict")
    assert client.get("/history", base_url=OWN).status_code == 200


@pytest.mark.parametrize("key", [None, "", "the-ke", "the-key2", "clé"])
def test_every_route_refuses_a_request_without_the_key(app, stored, key):
    client = app.test_client()
    if key:
        client.set_cookie("bagdad-8123", key, domain="127.0.0.1")
    before = stored()
    for method in ("GET", "POST"):
        for address in [*routes(app, method), "/nowhere"]:
            response = client.open(address, method=method, base_url=OWN, query_string={"key": key})
            assert (response.status_code, "Set-Cookie" in response.headers) == (403, False), address
    assert stored() == before


def test_the_key_in_an_address_makes_no_change(app):
    assert app.test_client().post("/demo?key=the-key", base_url=OWN).status_code == 403


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "elsewhere.example:8123"},
        {"Host": "127.0.0.1:8124"},
        {"Host": "127.0.0.1.example:8123"},
        {"Origin": "http://elsewhere.example"},
        {"Origin": "http://127.0.0.1:8124"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "same-site"},
        {"Sec-Fetch-Site": "cross-site"},
    ],
)
def test_a_foreign_host_or_origin_is_refused_even_with_the_cookie(app, bank, headers):
    client = app.test_client(use_cookies=False)
    cookie = {"Cookie": "bagdad-8123=the-key"}
    assert client.get("/", base_url=OWN, headers=cookie).status_code == 200
    for method, address in (("GET", "/"), ("POST", "/demo")):
        response = client.open(address, method=method, base_url=OWN, headers=cookie | headers)
        assert (response.status_code, "own pages" in response.text) == (403, True)
    assert bank.history().empty


def test_no_get_changes_the_bank(app, web, bank, acts):
    acts()
    before = bank.revision()
    for address in set(routes(app, "POST")) | set(routes(app, "GET")):
        response = web.get(address, query_string={"batch": 1, "row": 1, "series": "p/deaths", "delete": ""})
        assert response.status_code < 500, address
    assert bank.revision() == before
    assert web.get("/undo?batch=1").status_code == 405


def test_pages_allow_nothing_inline_and_nothing_from_elsewhere(web, lost_book):
    for address in ("/", "/import", "/place/p", "/place/p/results", "/nowhere"):
        policy = web.get(address).headers["Content-Security-Policy"]
        assert policy.startswith("default-src 'none'; script-src 'self'; style-src 'self';")
        assert "frame-ancestors 'none'" in policy
    for _, attributes in web.page("/place/p").tags:
        assert not [name for name in attributes if name == "style" or name.startswith("on")]
        assert "//" not in attributes.get("src", "") + attributes.get("href", "")


def test_users_text_stays_text_on_every_page(web, bank, load):
    markup = '"><script>x</script>{{7*7}}'
    cell = '"' + markup.replace('"', '""') + '"'
    lines = ["date,age,cause", f"1 May 1700,{cell},{cell}", "2 May 1700,300,"]
    load(*lines, place=markup, name="a&b.csv")
    place = "/place/" + bank.overview().places[0].id
    bank.declare_gap(place.removeprefix("/place/"), "1700-01", "1700-02", reason=markup)
    review = web.page(place)
    upload = web.post("/import", {"files": (io.BytesIO("\n".join([f"{cell},age", *lines]).encode()), "<b>.csv")})
    months = web.page(f"{place}/months?year=1700")
    others = ["/", "/history", "/catalogue", f"{place}/download", f"{place}/results", upload["then"]]
    others += [review.link(part) for part in ("unread-value", "/gap", "/card")] + [months.link("/acts")]
    for page in [review, months, *map(web.page, others)]:
        assert markup in page.text, page.address
        assert [given for tag, given in page.tags if tag == "script"] == [
            {"defer": None, "src": "/static/workbench.js"}
        ]
    assert "<script>" not in web.page("/place/<script>", status=404).source


def test_an_upload_over_the_limit_is_refused(app, web):
    assert app.config["MAX_CONTENT_LENGTH"] // 10**8 == 10
    app.config["MAX_CONTENT_LENGTH"] = 1000
    answer = web.post("/import", {"files": (io.BytesIO(b"x" * 2000), "big.csv")}, status=413)
    assert "over the limit of 1,000 MB" in answer["message"]


@pytest.mark.parametrize(
    ("given", "kept"),
    [
        ("Forlì 1700.csv", "Forlì 1700.csv"),
        ("../../out.csv", "out.csv"),
        (r"C:\Users\out.csv", "out.csv"),
        ("C:out.csv", "C_out.csv"),
        ("..", "file"),
        ("nul.csv", "_nul.csv"),
        ("é" * 300 + ".csv", "é" * 98 + ".csv"),
    ],
)
def test_a_files_name_is_never_a_path(given, kept):
    assert plain_name(given) == kept


def test_no_path_comes_from_the_browser(web, tmp_path):
    (tmp_path / "own.toml").write_text('place = "From the disk"')
    upload = web.post("/import", {"files": (io.BytesIO(b"year,count\n1700,5\n"), "../../../out.csv")})["then"]
    assert [path.parent.name for path in tmp_path.rglob("out.csv")] == ["files"]
    assert "no place is named" in web.post(upload, {"mapping": str(tmp_path / "own.toml"), "event": "burials"}).text
    for address in ("/file/..", "/file/own.toml", "/import/..", upload.replace("import", "file"), "/static/../app.py"):
        assert web.get(address).status_code == 404
