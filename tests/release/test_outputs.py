"""Each `analyse` command gives on the fixtures what the release gave. Columns and notes may be added.

Where a result is corrected on purpose, run this with BAGDAD_RENEW_OUTPUTS=1 and read the difference.
"""

import json
import os
from pathlib import Path

import pytest
import typer.main

from bagdad.cli.analyse import app

OUTPUTS = Path(__file__).with_name("outputs")
PARISH = "simulated-parish"
COMMANDS = {
    "life-table": f"life-table {PARISH} --from 1790 --to 1819 --draws 50",
    "life-table-by-period": f"life-table {PARISH} --method deaths --period 35 --sex female --fill --correct-ages",
    "life-table-by-rates": f"life-table {PARISH} --population {PARISH}/population/census --from 1796 --to 1804",
    "life-table-of-skeletons": "life-table saint-martin-de-fontenay",
    "crude-rates": f"crude-rates {PARISH} --period 10 --split-at 1,10 --fill",
    "crude-rates-of-spans": "crude-rates adria --split-at 1,10",
    "decompose": f"decompose {PARISH} --sex male --against-sex female --method deaths",
    "standard-table": "standard-table parish-a parish-b parish-c --show places",
    "brass": f"brass {PARISH} --standard-place parish-b --method deaths",
    "model-table": "model-table --family south --e0 35",
    "inverse-projection": f"inverse-projection {PARISH} --fill --period 10",
    "inverse-projection-by-ages": f"inverse-projection {PARISH} --from 1790 --to 1809 --death-classes 0,5,50",
    "inverse-projection-from-a-census": (
        f"inverse-projection {PARISH} --from 1800 --to 1809 --population {PARISH}/population/census"
    ),
    "stable": f"stable {PARISH} --period 10",
    "own-children": f"own-children {PARISH}/population/census --e0 35 --correct-ages",
    "own-children-factors": "own-children-factors --e0 35",
    "regional-total": "regional-total --design {fixtures}/region/parishes.csv --period 10",
    "sample-plan": "sample-plan --design {fixtures}/region/parishes.csv --size 4",
    "endogamy": f"endogamy {PARISH} --period 20",
    "consanguinity": f"consanguinity {PARISH} --period 20",
    "isonymy": f"isonymy {PARISH} --period 20 --permutations 20",
    "affinity": f"affinity {PARISH} --period 20",
    "surnames": f"surnames variants {PARISH}",
    "lags": f"lags {PARISH}/deaths {PARISH}/indicator/wheat --ages 0-4 --fill",
    "marriage-cohort": f"marriage-cohort {PARISH} --from 1790 --show fertility",
    "crises": f"crises {PARISH} --from 1770 --to 1799 --fill",
    "seasonality": f"seasonality {PARISH}",
    "heaping": f"heaping {PARISH}/deaths --correct --show classes",
}


def test_every_command_is_held():
    released = [json.loads(line)[0] for line in OUTPUTS.with_name("interface.jsonl").read_text().splitlines()]
    names = {name.split()[3] for name in released if name.startswith("command bagdad analyse ")}
    assert names <= {command.split()[0] for command in COMMANDS.values()} <= set(typer.main.get_command(app).commands)


@pytest.mark.parametrize("name", COMMANDS)
def test_the_output_is_that_of_the_release(name, start_from, fixture_bank, run, root):
    start_from(fixture_bank)
    command = COMMANDS[name].format(fixtures=(root / "fixtures").as_posix())
    now = json.loads(run(f"analyse {command} --format json").out)
    path = OUTPUTS / f"{name}.json"
    if os.environ.get("BAGDAD_RENEW_OUTPUTS"):
        rows = ",\n".join(json.dumps(row) for row in now["rows"])
        about = json.dumps({key: value for key, value in now.items() if key != "rows"}, indent=1)
        path.write_text(f'{about[:-2]},\n"rows": [\n{rows}\n]}}\n', encoding="utf-8")
    then = json.loads(path.read_text(encoding="utf-8"))

    assert now["title"] == then["title"]
    for part in ("inputs", "assumptions", "fallbacks"):
        assert [line for line in then[part] if line not in now[part]] == []
    pairs = [(then.get("summary", {}), now.get("summary", {})), *zip(then["rows"], now["rows"], strict=True)]
    for old, new in pairs:
        for column, value in old.items():
            expected = pytest.approx(value, rel=1e-6, abs=1e-9) if isinstance(value, float) else value
            assert new[column] == expected, (column, old)
