import os
import runpy
import subprocess
import sys
import venv
from pathlib import Path

import pandas as pd
import pytest

from bagdad import Bank
from bagdad.bundled import DEMO


@pytest.mark.sqlite_only
def test_the_demo_does_the_whole_job_in_its_own_folder(run, monkeypatch):
    monkeypatch.setenv("BAGDAD_BANK", str(Path("precious.db").resolve()))
    outcome = run("demo")
    assert "SIMULATED" in outcome.err
    assert "married-child" in outcome.out
    assert "1774-01  1777-12  suspected" in outcome.out
    decades = [line.split() for line in outcome.out.split("true_e0")[1].splitlines()[2:9]]
    assert [int(first) for first, *_ in decades] == list(range(1760, 1830, 10))
    assert "Duomo di Belluno  yes" in outcome.out
    assert "Verdict" in Path("bagdad-demo/report.html").read_text(encoding="utf-8")
    assert all(abs(float(estimate) - float(true)) < 3 for _, _, estimate, true in decades)
    assert Bank("bagdad-demo/bagdad.db").check().validated
    assert (pd.read_csv("bagdad-demo/series.csv")["status"] == "missing").sum() == 4
    assert Path("bagdad-demo/projection.png").read_bytes().startswith(b"\x89PNG")
    assert [path.name for path in Path().iterdir()] == ["bagdad-demo"]
    assert "not empty" in run("demo bagdad-demo", status=1).err


def test_the_demos_parish_is_what_the_simulator_gives(root, tmp_path):
    runpy.run_path(root / "fixtures" / "make_demo.py")["write_demo"](tmp_path)
    made = {path.name: path.read_bytes() for path in tmp_path.iterdir()}
    assert len(made) == 4
    assert [name for name, content in made.items() if content != (DEMO / name).read_bytes()] == []


@pytest.mark.trial
@pytest.mark.sqlite_only
@pytest.mark.wheel
def test_the_wheel_runs_the_demo_in_a_clean_environment_and_an_unrelated_folder(root, tmp_path):
    def call(*command, cwd=tmp_path):
        environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
        done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    call(sys.executable, "-m", "build", "--no-isolation", "--outdir", "dist", root)  # the wheel, by way of the sdist
    venv.create("clean", with_pip=True)
    scripts = tmp_path / "clean" / ("Scripts" if os.name == "nt" else "bin")
    call(
        scripts / "python",
        "-m",
        "pip",
        "install",
        "--no-compile",
        "-c",
        root / "constraints.txt",
        *Path("dist").glob("*.whl"),
    )
    Path("somewhere else").mkdir()
    assert "true_e0" in call(scripts / "bagdad", "demo", cwd="somewhere else")
    assert Path("somewhere else/bagdad-demo/projection.png").exists()
    assert str(tmp_path / "clean") in call(scripts / "python", "-c", "from bagdad.bundled import *; print(MIGRATIONS)")
