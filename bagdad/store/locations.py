"""Where a bank is. What is typed may hold a password, so no part of a text that cannot be read is ever repeated."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from os import PathLike, fspath
from os.path import expanduser, lexists
from pathlib import Path
from urllib.parse import unquote

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from bagdad.errors import BankError

_POSTGRESQL = re.compile(r"postgres(?:ql)?(\+\w+)?://(.*)", re.IGNORECASE | re.DOTALL)
# A slash or a colon too few, no scheme at all, or libpq's keywords. One letter before a colon is a Windows drive.
_MISTYPED_URL = re.compile(r"^\W*postgres(ql)?(\+\w+)?(:|//)|^[^/\\:]{2,}:.*@|\bpassword\s*=", re.IGNORECASE)
_MAY_HOLD_AN_AT_SIGN = ("user", "password", "sslpassword")


@dataclass(frozen=True)
class Location:
    """`name` is for messages, and has no password. Only an SQLite bank has a `path`."""

    name: str
    path: Path | None
    url: URL = field(repr=False)


def is_url(text: str) -> bool:
    """Whether it is one, or was meant for one. A file that exists may have any name."""
    return "://" in text or bool(_MISTYPED_URL.search(text) and not lexists(text))


def from_home(name: str | PathLike[str]) -> Path:
    """Expand the `~` of `~/bank.db`. A file called `~old.db` is a file, and no user's home."""
    path = Path(name)
    if len(path.parts) == 1 and path.name != "~":
        return path
    return Path(expanduser(path))  # noqa: PTH111, since Path.expanduser fails on a user who is not known


def locate(location: str | PathLike[str]) -> Location:
    text = fspath(location)
    if not is_url(text):
        return _file(URL.create("sqlite", database=text))
    with suppress(ArgumentError, ValueError):  # their messages quote the text
        if match := _POSTGRESQL.fullmatch(text.strip()):
            return _server(match[1] or "+psycopg", match[2])
        if (url := make_url(text)).get_backend_name() == "sqlite" and not (url.host or url.username):
            return _file(url)
    raise BankError(
        "The bank's URL cannot be read. Give a path, or a URL such as postgresql://user@host:5432/database. "
        "In a password, write @ as %40, ? as %3F and % as %25; or leave it out, and set PGPASSWORD."
    )


def _file(url: URL) -> Location:
    # Absolute, so that a change of folder does not lose the bank, and no name can mean SQLite's memory.
    path = from_home(url.database or "").absolute()
    return Location(url.database or ".", path, url.set(database=str(path)))


def _server(driver: str, rest: str) -> Location:
    """The password ends at the last @. SQLAlchemy would end it at the first, and take what follows for the host."""
    address, *query = re.split(r"(?=\?\w+=)", rest, maxsplit=1)
    credentials, _, server = address.rpartition("@")
    user, _, password = map(unquote, credentials.partition(":"))
    # The empty user keeps an @ in the query from being taken for the end of a password.
    url = make_url(f"postgresql{driver}://@{server}").update_query_string("".join(query)[1:])
    if any("@" in f"{key}{value}" for key, value in url.query.items() if key not in _MAY_HOLD_AN_AT_SIGN):
        raise ValueError("a password was taken for a query")
    if re.search(r"password\s*=", server, re.IGNORECASE):
        raise ValueError("a query lacks its question mark")
    shown = URL.create("postgresql", user or None, None, url.host, url.port, url.database)
    password = url.normalized_query.get("password", (password,))[-1]
    options = url.difference_update_query(["password"]).query
    url = shown.set(drivername=url.drivername, password=password or None, query=options)
    return Location(shown.render_as_string(), None, url)
