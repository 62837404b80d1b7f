"""Real transcriptions in Russian and Spanish, a FreeCEN piece, and sexes inferred at Midsomer Norton."""

import pytest


def test_polazna_needs_no_mapping(bank, reference):
    births = bank.import_files(reference / "polazna/births.csv", place="Polazna", event="births")
    deaths = bank.import_files(reference / "polazna/deaths.csv", place="Polazna", event="deaths")
    assert (births.stored, deaths.stored) == (3515, 1787)
    stated = (bank.records("polazna/deaths")["age_written"] != "").sum()
    unread = sum(rows for _, rows in deaths.files[0].uncoded["age"])
    assert stated == 1671
    assert unread < 0.02 * stated


def test_aucara_gives_the_sex_beside_the_legitimacy(bank, reference, tmp_path):
    mapping = tmp_path / "aucara.toml"
    mapping.write_text('[columns]\ndate = "Fecha aaaa-mm-dd"\nsex = "Condición"\nlegitimacy = "Condición"', "utf-8")
    summary = bank.import_files(reference / "aucara/bautismos.csv", place="Aucara", event="baptisms", mapping=mapping)
    sexes = bank.records("aucara/births")["sex"].value_counts()
    assert (summary.stored, sexes["male"], sexes["female"]) == (6340, 3376, 2946)


def test_own_children_runs_on_a_freecen_piece(bank, reference):
    assert bank.import_files(reference / "freecen/1861.csv", place="Bridgwater").stored == 154
    people = bank.records("bridgwater/population")
    assert people["household"].nunique() == 34  # the rows of persons that have a schedule's number
    assert people[people["relation"] == "head"]["household"].is_unique
    assert len(bank.own_children("bridgwater", e0=40).table)


@pytest.mark.trial
def test_most_burials_at_midsomer_norton_get_a_sex(bank, reference):
    summary = bank.import_files(sorted(reference.glob("midsomer-norton/*.csv")), infer_sex=True)
    sexes = bank.records("midsomer-norton/deaths")["sex"]
    assert (len(sexes), (sexes != "unknown").sum()) == (6423, 5260)
    assert any("agree in 264 of the 264" in note for file in summary.files for note in file.notes)
