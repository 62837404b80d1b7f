import runpy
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
    assert all(abs(float(estimate) - float(true)) < 3 for *_, estimate, _, _, true in decades)
    assert all(float(low) < float(true) < float(high) for *_, low, high, true in decades)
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
