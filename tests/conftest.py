import io
import os
import shlex
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import settings
from typer.testing import CliRunner

from bagdad import Bank
from bagdad.cli.app import app

ROOT = Path(__file__).parent.parent
REFERENCE = Path(os.environ.get("BAGDAD_REFERENCE_DATA", ROOT.parent / "shared" / "data")).resolve()

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=150)
settings.load_profile("seeded")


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
def reference():
    """Other people's data, read in place and never committed."""
    if not REFERENCE.is_dir():
        pytest.skip("the reference data is absent; set BAGDAD_REFERENCE_DATA to its folder")
    return REFERENCE


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("BAGDAD_BANK", raising=False)
    monkeypatch.setenv("BAGDAD_AUTHOR", "tester")


@pytest.fixture
def bank():
    return Bank()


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

    def run(command, *arguments, status=0):
        result = CliRunner().invoke(app, [*shlex.split(command), *map(str, arguments)], catch_exceptions=False)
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


@pytest.fixture
def chromium(tmp_path):
    """Return a page as it stands once headless Chromium has run its scripts."""
    browser = os.environ.get("BAGDAD_BROWSER") or next(
        filter(shutil.which, ("chromium", "chromium-browser", "google-chrome")), None
    )
    if browser is None:
        pytest.skip("Chromium is absent; install it, or name it in BAGDAD_BROWSER")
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
            browser,
            *flags,
            f"--user-data-dir={tmp_path / 'profile'}",
            "--window-size=900,900",
            "--dump-dom",
            url,
        ]
        return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120, check=True).stdout

    return render
