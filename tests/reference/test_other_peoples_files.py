"""Files as their authors keep them, read with the mappings that the manual shows."""

import re
from pathlib import Path

import pandas as pd
import pytest

from bagdad.errors import ImportRefusedError

pytestmark = pytest.mark.trial


@pytest.fixture
def mapping(root):
    def mapping(name, without="\0"):
        page = (root / "docs" / "guides" / "mappings.md").read_text(encoding="utf-8")
        text = re.search(f"### {name}\n.*?```toml\n(.*?)```", page, re.DOTALL)[1]
        Path("m.toml").write_text(text.replace(without, ""), encoding="utf-8")
        return "m.toml"

    return mapping


def test_venice(bank, reference, mapping):
    path = reference / "venice" / "Peste1630.csv"
    with pytest.raises(ImportRefusedError, match=r"two-digit year.\n.*century="):
        bank.import_files(path, mapping=mapping("Venice", without="century = 1600"))
    assert bank.import_files(path, mapping=mapping("Venice")).files[0].uncoded == {}
    acts = bank.records("sant-eufemia")
    assert (len(acts), len(acts.query("year == 1630 and month == 11"))) == (926, 346)
    assert acts["sex"].value_counts().to_dict() == {"female": 477, "male": 446, "unknown": 3}


def test_suez(bank, reference, mapping):
    path = reference / "suez" / "Suez.xlsx"
    assert bank.import_files(path, mapping=mapping("Suez")).files[0].uncoded == {}
    acts = bank.records("suez/deaths")
    assert (len(acts), (acts["year"] == 1865).sum()) == (837, 76)
    assert bank.import_files(path, place="Suez", sheet="Mariages").stored == 61
    assert bank.records("suez/marriages")["bride_age_years"].count() == 49


def test_aucara(bank, reference, mapping):
    (file,) = bank.import_files(reference / "aucara" / "entierros.csv", mapping=mapping("Aucara")).files
    acts = bank.records("aucara")
    assert (file.stored, file.skipped) == (2124, 74)
    torn = acts[acts["date_written"] == "1909-01-[roto: 21 al 29]"].iloc[0]
    assert (torn["year"], torn["month"], pd.isna(torn["day"])) == (1909, 1, True)
    stated = (~acts["age_written"].isin(["", "-", "n/a"])).sum()
    assert sum(rows for _, rows in file.uncoded["age"]) < 0.01 * stated


def test_annecy(bank, reference, mapping):
    bank.import_files(reference / "annecy" / "sepultures.csv", mapping=mapping("Annecy"))
    assert bank.findings(code="stray-year")["value"].tolist() == ["year=1994"]
    table = bank.export("annecy", by="year,month", first=1691, unchecked=True).table
    missing = table.loc[table["count"].isna(), ["year", "month"]]
    assert missing.to_numpy().tolist() == [[1694, 7], [1699, 1], [1699, 2], [1699, 3]]
    others = [("baptemes", "baptisms"), ("mariages", "marriages")]
    for name, event in others:
        assert bank.import_files(reference / "annecy" / f"{name}.csv", place="Annecy", event=event).stored > 90


@pytest.mark.parametrize(
    ("name", "event"),
    [("Births", "births"), ("Deaths_1x1", "deaths"), ("Deaths_lexis", "deaths"), ("Population", "population")],
)
def test_sweden(bank, reference, name, event):
    bank.import_files(reference / "sweden" / f"SWE.{name}.txt", place="Sweden", event=event)
    plain = pd.read_csv(reference / "sweden" / f"{event}.csv").groupby("year")["count"].sum()
    totals = bank.export("sweden", first=1751, last=1900, unchecked=True).table.set_index("year")["count"]
    # The plain files sum HMD's totals and we its sexes. Each has two decimals, and a year has up to 442 cells.
    assert totals[plain.index].tolist() == pytest.approx(plain.tolist(), abs=0.5)


def test_aarhus(bank, reference, mapping):
    path = reference / "aarhus" / "census-1787.csv"
    bank.import_files(path, mapping=mapping("Aarhus"))
    people, source = bank.records("aarhus"), pd.read_csv(path, dtype=str, keep_default_na=False)
    assert len(people) == 40_876
    assert people["household"].nunique() == len(source[["amt", "sogn", "loknr", "famnr"]].drop_duplicates())
    assert (people["age_years"].fillna(-1) == source["alder"].astype(int) - 1).all()
    assert (people["relation"] != "unknown").mean() > 0.8
    values = bank.indicators("aarhus", unchecked=True).table.set_index("indicator")["value"]
    assert values["smam_women"] == pytest.approx(27.05, abs=0.005)
    assert values["never_married_women"] == pytest.approx(0.066, abs=0.0005)
