import io
import os
import shlex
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
