import shlex
import tomllib
from collections import Counter
from pathlib import Path

import pytest
from typer.testing import CliRunner

from bagdad.cli.app import app

CASES = tomllib.loads(Path(__file__).with_name("shape_cases.toml").read_text(encoding="utf-8"))["case"]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_a_file_is_read_rightly_or_refused_for_its_true_cause(case, run, bank):
    Path("in.csv").write_text(case["file"], encoding="utf-8")
    Path("mapping.toml").write_text(case.get("mapping", ""), encoding="utf-8")
    options = case.get("options", "--place T --event burials") + " --mapping mapping.toml" * ("mapping" in case)
    result = CliRunner().invoke(app, ["import", "in.csv", *shlex.split(options)], catch_exceptions=False)
    if "never" in case:
        lines = [line for line in result.output.splitlines() if not line.startswith("#")]
        assert "[columns]" in lines
        assert case["never"] not in lines
    elif result.exit_code:
        assert case["or_refusal"] in result.stderr
    else:
        by = case["by"].split(",")
        series = run("catalogue search --format csv").table["series"].tolist()
        table = bank.export(series, by=[name for name in by if name != "series"], unchecked=True).table
        found = Counter()
        for *key, recorded in table.loc[table["recorded"] > 0, [*by, "recorded"]].itertuples(index=False):
            found[",".join(map(str, key))] += recorded
        assert found == case["right"]
