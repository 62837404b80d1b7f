import json
import re
from pathlib import Path

import pandas as pd
import pytest

from bagdad import Bank


@pytest.fixture(scope="module")
def location(new_location):
    return new_location()


@pytest.fixture(scope="module")
def valley(reference, root, tmp_path_factory, location):
    """Imported through the mapping that the docs show."""
    folder = tmp_path_factory.mktemp("valley")
    page = (root / "docs" / "methods" / "marriages.md").read_text(encoding="utf-8")
    (folder / "valley.toml").write_text(re.search("```toml\n(.*?)```", page, re.DOTALL)[1])
    bank = Bank(location)
    bank.import_files(reference / "alpine-valley" / "marriages.csv", mapping=folder / "valley.toml")
    return bank


@pytest.fixture(scope="module")
def acts(reference):
    return pd.read_csv(reference / "alpine-valley" / "marriages.csv", dtype=str)


def test_isonymy_of_the_third_alpine_parish(valley, location, run):
    table = run("--bank", location, "analyse", "isonymy", "3", "--format", "csv").table
    assert list(table)[:9] == ["period", "marriages", "p", "pr", "fr", "fn", "f", "rp", "rp_random"]
    (found,) = table[["marriages", "p", "pr", "f", "rp", "rp_random"]].to_numpy()
    assert found == pytest.approx([183, 0.202186, 0.118964, 0.052653, 0.016814, 0.013927], abs=5e-7)


def test_repeated_pairs_match_biodem(reference, load, run):
    peer = json.loads((reference / "peer-outputs" / "ref_repeated_pairs.json").read_text())
    lines = (
        f"{1800 + n},{groom},{bride}"
        for n, (groom, bride) in enumerate(zip(peer["husband"], peer["wife"], strict=True))
    )
    load("date,groom_surname,bride_surname", *lines, event="marriages", scheme="marriages-surnames")
    (found,) = run("analyse isonymy p --format csv").table[["rp", "rp_random", "p", "pr"]].to_numpy()
    assert found == pytest.approx([peer[name] for name in ("RP", "RPr", "isonymy_observed", "isonymy_random")])
    assert found[0] / found[1] - 1 == pytest.approx(peer["excess"])


def test_endogamy_of_a_parish_and_of_the_valley_matches_a_count_of_the_file(valley, acts):
    for places in (["3"], ["1", "2", "3", "4"]):
        some, table = acts[acts["PAR"].isin(places)], valley.endogamy(places).table.set_index("by")
        for by, columns in (("birth", ["NM", "NF"]), ("residence", ["RM", "RF"])):
            local = some[columns].isin(places).sum(axis=1).value_counts().reindex([2, 1, 0], fill_value=0)
            assert table.loc[by, ["both_local", "one_local", "neither_local"]].tolist() == local.tolist()
    assert table["marriages"].tolist() == [702, 702]


def test_each_alpine_parish_is_nearest_to_itself_a_generation_later(valley, acts):
    table = valley.affinity(["1", "2", "3", "4"], period=25).table
    same = table["place"] == table["other_place"]
    assert table["hedrick_shares"][same].min() > table["hedrick_shares"][~same].max()
    one, two = (acts.loc[acts["PAR"] == place, ["SURM", "SURF"]].stack().value_counts() for place in "12")
    assert valley.affinity(["1", "2"]).table["lasker"][0] == pytest.approx(
        (one * two).sum() / (2 * one.sum() * two.sum())
    )


def test_london_burials_on_wheat(reference, bank, run):
    bank.import_files(reference / "london" / "burials.csv", place="London", event="burials")
    bank.import_files(reference / "london" / "wheat-price.csv", place="London", event="indicator", label="wheat")
    run("analyse lags london/burials london/indicator/wheat --model 1 -o fit.json")
    found = json.loads(Path("fit.json").read_text())
    assert [row["coefficient"] for row in found["rows"]] == pytest.approx([7.4686, -8.5337, 2.4520, -1.1542], abs=5e-5)
    assert found["summary"]["durbin_watson"] == pytest.approx(2.485, abs=5e-4)
    assert found["summary"]["years"] == 127
