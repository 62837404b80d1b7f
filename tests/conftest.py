import gc
import io
import os
import re
import shlex
import shutil
import subprocess
import sys
import textwrap
import uuid
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import settings
from sqlalchemy import Engine, NullPool, create_engine, event, inspect, make_url, text
from sqlalchemy.exc import SQLAlchemyError
from typer.testing import CliRunner

from bagdad import Bank
from bagdad.cli.app import app
from bagdad.store.database import Database
from bagdad.store.models.base import Base

ROOT = Path(__file__).parent.parent
REFERENCE = Path(os.environ.get("BAGDAD_REFERENCE_DATA", ROOT.parent / "shared" / "data")).resolve()

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=150)
settings.load_profile("seeded")


class Server:
    """The PostgreSQL server that `--postgresql` names. The tests touch only the databases that they make on it."""

    def __init__(self, url):
        self.url = make_url(url)

    def connect(self, url=None):
        url = make_url(url or self.url).set(drivername="postgresql+psycopg")
        return create_engine(url, poolclass=NullPool, isolation_level="AUTOCOMMIT").connect()

    @contextmanager
    def database(self, like=None):
        """Give the URL of a new database, empty or a copy of the one at `like`, and drop it afterwards."""
        name = f"bagdad_test_{uuid.uuid4().hex}"
        with self.connect() as connection:
            connection.execute(
                text(f"CREATE DATABASE {name} TEMPLATE {make_url(like).database if like else 'template0'}")
            )
        try:
            yield self.url.set(database=name).render_as_string(hide_password=False)
        finally:
            with self.connect() as connection:
                connection.execute(text(f"DROP DATABASE IF EXISTS {name} WITH (FORCE)"))


SERVER = pytest.StashKey[Server | None]()


def pytest_addoption(parser):
    parser.addoption(
        "--postgresql",
        metavar="URL",
        help="keep the tests' banks on this server, as a role that may create databases and roles "
        "(by default BAGDAD_TEST_POSTGRESQL)",
    )


def pytest_configure(config):
    url = config.getoption("postgresql")
    if url == "":
        raise pytest.UsageError("--postgresql was given an empty URL.")
    url = url or os.environ.get("BAGDAD_TEST_POSTGRESQL")
    try:
        server = config.stash[SERVER] = Server(url) if url else None
        if server:
            if server.url.get_backend_name() != "postgresql":
                raise pytest.UsageError("The test server's URL must start with postgresql://.")
            server.connect().close()
    except SQLAlchemyError as error:
        raise pytest.UsageError(f"The test server cannot be used: {error}") from None


def pytest_collection_finish():
    # The libraries and the tests themselves stay for the whole run, so the collector need not go through them.
    gc.freeze()
    gc.set_threshold(50_000)


def pytest_terminal_summary(terminalreporter, config):
    server = config.stash[SERVER]
    terminalreporter.write_line(f"Banks were on {f'PostgreSQL, at {server.url}' if server else 'SQLite'}.")


def pytest_collection_modifyitems(config, items):
    def applies(item):
        if config.stash[SERVER]:
            return not item.get_closest_marker("sqlite_only")
        return "new_postgresql_url" not in item.fixturenames

    config.hook.pytest_deselected(items=[item for item in items if not applies(item)])
    items[:] = filter(applies, items)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI") == "true" and REFERENCE.is_dir():
        report.outcome, report.longrepr = "failed", f"No test may skip in CI: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def blocks():
    """Return the fenced blocks of a page that are in some languages."""

    def blocks(page, *languages):
        found = re.findall(
            r"^ *```(\w*)\n(.*?)^ *```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE
        )
        return [textwrap.dedent(text) for language, text in found if language in languages]

    return blocks


@pytest.fixture(scope="session")
def command_lines(blocks):
    """Return the commands of a page in order, without prompts or comments, each with the output shown under it."""

    def command_lines(page):
        commands = []
        for block in blocks(page, "sh", "bash", "shell", "bat", "powershell", "console", ""):
            prompted = block.startswith("$ ")
            if not prompted and block in blocks(page, "") and "bagdad " not in block:
                continue  # a sample of data
            for line in filter(str.strip, block.replace("\\\n", "").splitlines()):
                if prompted and not line.startswith("$ "):
                    commands[-1][1].append(line)
                else:
                    commands.append((re.sub(r" +# .*", "", line.removeprefix("$ ")), []))
        return commands

    return command_lines


@pytest.fixture(scope="session")
def reference():
    """Other people's data, read in place and never committed."""
    if not REFERENCE.is_dir():
        pytest.skip("the reference data is absent; set BAGDAD_REFERENCE_DATA to its folder")
    return REFERENCE


@pytest.fixture(scope="session")
def server(pytestconfig):
    """None in a run on SQLite."""
    return pytestconfig.stash[SERVER]


@pytest.fixture
def new_postgresql_url(server):
    """Return the URL of a new empty database. Without a server, the tests that use this are deselected."""
    with ExitStack() as databases:
        yield lambda like=None: databases.enter_context(server.database(like))


@pytest.fixture(scope="module")
def new_location(server, tmp_path_factory):
    """Return where one more bank can be made, on the run's kind of database. It lasts as long as the module."""
    with ExitStack() as databases:
        yield (
            lambda: (
                databases.enter_context(server.database())
                if server
                else str(tmp_path_factory.mktemp("bank") / "bagdad.db")
            )
        )


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch, server):
    """Give each test a folder and a default bank of its own."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("BAGDAD_BANK", raising=False)
    monkeypatch.delenv("BAGDAD_WAIT", raising=False)
    monkeypatch.setenv("BAGDAD_AUTHOR", "tester")
    if server is None:
        yield
        return
    with server.database() as url, _refusing_sqlite_alone(server, url, tmp_path):
        monkeypatch.setenv("BAGDAD_BANK", url)
        yield


@contextmanager
def _refusing_sqlite_alone(server, url, folder):
    """Fail a test that, in a run on PostgreSQL, kept its banks in SQLite. Other processes are known by their traces."""
    used = set()

    def note(connection):
        if connection.engine.url.database != server.url.database:
            used.add(connection.dialect.name)

    event.listen(Engine, "engine_connect", note)
    try:
        yield
    finally:
        event.remove(Engine, "engine_connect", note)
    if "postgresql" not in used and (used or any(folder.rglob("*.db"))):
        with server.connect(url) as connection:
            if not inspect(connection).get_table_names():
                pytest.fail(
                    "This test used only SQLite. Use the default bank or `new_location`, or mark it sqlite_only."
                )


@pytest.fixture
def location(_own_folder):
    """The path or the URL of the default bank."""
    return os.environ.get("BAGDAD_BANK", "bagdad.db")


@pytest.fixture
def start_from(_own_folder, server, monkeypatch):
    """Make the default bank a copy of another. Call it before `bank` is set up."""
    with ExitStack() as databases:
        yield (
            lambda source: (
                monkeypatch.setenv("BAGDAD_BANK", databases.enter_context(server.database(source)))
                if server
                else shutil.copy(source, "bagdad.db")
            )
        )


@pytest.fixture
def sql():
    """Run a statement on the default bank, and return its rows."""

    def sql(statement):
        with Database(os.environ.get("BAGDAD_BANK", "bagdad.db")).write() as connection:
            result = connection.execute(text(statement))
            return [tuple(row) for row in result] if result.returns_rows else []

    return sql


@pytest.fixture(scope="session")
def stored(server):
    """Return all that a bank holds, as bytes, or None if there is no bank.

    On SQLite that is the file. On PostgreSQL it is every row, with the transaction that last wrote it.
    """

    def stored(location=None):
        location = location or os.environ.get("BAGDAD_BANK", "bagdad.db")
        if server is None:
            return Path(location).read_bytes() if Path(location).exists() else None
        with server.connect(location) as connection:
            if not inspect(connection).get_table_names():
                return None
            queries = (text(f'SELECT xmin || whole::text FROM "{name}" AS whole') for name in Base.metadata.tables)
            return "\n".join(row for query in queries for row in sorted(connection.scalars(query))).encode()

    return stored


@pytest.fixture
def bank():
    return Bank()


@pytest.fixture(scope="session")
def fixture_bank(server, tmp_path_factory):
    """Where a validated bank of the fixtures is, on which every method can run. Copy it with `start_from`."""
    with ExitStack() as databases:
        location = databases.enter_context(server.database()) if server else tmp_path_factory.mktemp("all") / "all.db"
        bank = Bank(location, author="tester")
        folder = ROOT / "fixtures"
        bank.import_files(sorted(folder.glob("demo/*.csv")))
        bank.import_files(folder / "households/marriages.csv", scheme="marriages-surnames")
        for label in ("census", "wheat"):
            bank.import_files(folder / f"households/{label}.csv", label=label)
        others = ["region/souls", "region/baptisms", "region/burials"]
        others += ["necropolis/saint-martin", "crude-rates/adria-deaths", "crude-rates/adria-population"]
        bank.import_files([folder / f"{name}.csv" for name in others])
        bank.accept(bank.findings(severity="error")["id"], reason="so in the register")
        for series in bank.gaps()["series"].unique():
            bank.confirm_gaps(series, reason="lost")
        assert bank.check().validated
        yield location


@pytest.fixture
def load(bank):
    """Write lines to a file and import it, by default as burials of the place `p`."""

    def load(*lines, name="in.csv", **options):
        Path(name).write_text("\n".join(lines) + "\n", encoding="utf-8")
        return bank.import_files(name, **{"place": "P", "event": "burials"} | options)

    return load


@pytest.fixture
def monthly():
    """Lines of a Counts file with 10 events in each month of 1700-1729, but for some (year, month) or whole years."""

    def monthly(changes=None):
        changes = changes or {}
        cells = ((y, m, changes.get((y, m), changes.get(y, 10))) for y in range(1700, 1730) for m in range(1, 13))
        return ["year,month,count", *(f"{year},{month},{count}" for year, month, count in cells if count is not None)]

    return monthly


@dataclass
class Outcome:
    out: str
    err: str

    @property
    def table(self):
        return pd.read_csv(io.StringIO(self.out))


@pytest.fixture(scope="session")
def run():
    """Run a command line, and require an exit status."""

    def run(command, *arguments, status=0, typed=None):
        result = CliRunner().invoke(app, [*shlex.split(command), *map(str, arguments)], typed, catch_exceptions=False)
        assert result.exit_code == status, result.output
        return Outcome(result.stdout, result.stderr)

    return run


@pytest.fixture
def enter(bank):
    """Answer the form with texts in which a comma ends each answer, by default for the burials of the place `p`."""

    def enter(*texts, series="P/burials", **options):
        return bank.enter(series, [answer for text in texts for answer in text.split(",")], **options)

    return enter


class Terminal:
    """The real command in a pseudo-terminal of 80 by 24, and the screen that a person would see."""

    def __init__(self, command):
        import pyte

        pexpect = pytest.importorskip("pexpect.pty_spawn", reason="this system has no pseudo-terminals")
        self.screen = pyte.Screen(80, 24)
        self._stream = pyte.ByteStream(self.screen)
        environment = os.environ | {"TERM": "xterm", "PYTHONUTF8": "1", "PYTHONPATH": str(ROOT)}
        arguments = ["-m", "bagdad", *shlex.split(command)]
        self.process = pexpect.spawn(sys.executable, arguments, dimensions=(24, 80), env=environment)
        self.process.delaybeforesend = None

    @property
    def text(self):
        return "\n".join(" ".join(line.split()) for line in self.screen.display)

    def see(self, *texts):
        """Wait until the screen shows all the texts. Runs of spaces count as one."""
        import pexpect

        while not all(text in self.text for text in texts):
            try:
                self._stream.feed(self.process.read_nonblocking(65536, timeout=60))
            except (pexpect.EOF, pexpect.TIMEOUT):
                pytest.fail(f"The screen never showed {texts}:\n{self.text}")
        return self

    def press(self, keys):
        self.process.send(keys)
        return self

    def exit_status(self):
        self.process.read()
        return self.process.wait()


@pytest.fixture
def terminal():
    opened = []
    yield lambda command: opened.append(Terminal(command)) or opened[-1]
    for one in opened:
        one.process.close(force=True)


@pytest.fixture(scope="session")
def browser_program():
    browser = os.environ.get("BAGDAD_BROWSER") or next(
        filter(shutil.which, ("chromium", "chromium-browser", "google-chrome")), None
    )
    if browser is None:
        pytest.skip("Chromium is absent; install it, or name it in BAGDAD_BROWSER")
    return shutil.which(browser) or browser


@pytest.fixture
def chromium(browser_program, tmp_path_factory):
    """Return a page as it stands once headless Chromium has run its scripts."""
    flags = [
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
    ]
    flags += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)

    def render(url):
        command = [
            browser_program,
            *flags,
            f"--user-data-dir={tmp_path_factory.mktemp('profile')}",
            "--window-size=900,900",
            "--dump-dom",
            url,
        ]
        return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120, check=True).stdout

    return render
