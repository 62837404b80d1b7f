"""A small invented register, with the variants that Gueresi and others (1993) met."""

from pathlib import Path

import pytest

from bagdad.errors import BagdadError, ConflictError, MethodError, NotFoundError, UsageError

COUPLES = [
    "Ciati,Ciatti",
    "CIATTI,Ciatti",
    "Molignon,Dalla Serra",
    "Molignoni,Dallaserra",
    "Molignoni,Rota",
    "Rota,N.N.",
]


@pytest.fixture
def register(bank, load):
    lines = (f"{year},{couple}" for year, couple in enumerate(COUPLES, 1800))
    load("date,groom_surname,bride_surname", *lines, event="marriages", scheme="marriages-surnames")
    return bank


def isonymous(bank):
    return dict(bank.isonymy("P", permutations=1).table[["surnames", "isonymous"]].to_numpy())


def test_variants_are_proposed_and_nothing_is_merged_unasked(register):
    def proposed(**options):
        return register.surname_variants("P", **options).table[["variant", "into", "rule"]].to_numpy().tolist()

    assert proposed() == [
        ["Ciati", "Ciatti", "doubled consonant"],
        ["Dalla Serra", "Dallaserra", "joined words"],
        ["Molignon", "Molignoni", "final vowel"],
    ]
    assert [row[1] for row in proposed(prefer="oldest")] == ["Ciatti", "Dalla Serra", "Molignon"]
    assert isonymous(register) == {"written": 1}
    assert register.isonymy("P", permutations=1).fallbacks == ("1 marriage left out for want of a surname.",)
    register.merge_surnames(["Ciati", "Ciatti"])
    assert len(proposed()) == 2


def test_a_merge_shows_before_and_after_and_can_be_undone(register, run):
    acts = register.records("p/marriages")
    assert "Nothing was changed" in run("analyse surnames merge Ciati Ciatti --dry-run").err
    assert isonymous(register) == {"written": 1}

    merged = run("analyse surnames merge Ciati Ciatti --format csv")
    assert merged.table[["when", "surnames", "p"]].to_numpy().tolist() == [["before", 7, 0.2], ["after", 6, 0.4]]
    assert "Merged Ciati into Ciatti as batch 2. To take it back: bagdad undo 2" in merged.err
    assert isonymous(register) == {"written": 1, "merged": 2}
    assert run("analyse isonymy p --surnames merged --permutations 5 --format csv").table["p"].tolist() == [0.4]
    assert register.records("p/marriages").equals(acts)
    assert run("history 2 --format csv").table[["subject", "new"]].to_numpy().tolist() == [
        ["surname merge Ciati", "Ciatti"]
    ]
    assert run("analyse surnames merges --format csv").table[["batch", "author"]].to_numpy().tolist() == [[2, "tester"]]

    run("undo 2")
    assert isonymous(register) == {"written": 1}
    assert register.surname_merges().empty
    run("undo 3")
    assert isonymous(register) == {"written": 1, "merged": 2}


def test_merges_that_meet_or_oppose_each_other_can_each_be_undone(register):
    first = register.merge_surnames("Ciati", into="Rota").batch
    register.merge_surnames("Rota", into="Ciatti")
    assert isonymous(register)["merged"] == 2
    undone = register.undo(first).batch
    assert isonymous(register)["merged"] == 1
    register.merge_surnames("Ciatti", into="Ciati")
    register.undo(undone)  # now the three merges make a ring
    assert isonymous(register)["merged"] == 2


def test_the_proposals_left_in_a_file_are_merged_as_one_batch(register, run):
    run("analyse surnames variants p -o variants.csv")
    lines = Path("variants.csv").read_text(encoding="utf-8-sig").splitlines()
    Path("variants.csv").write_text("\n".join(line.replace(",", ";") for line in lines if "Ciat" not in line))
    assert run("analyse surnames merge --pairs variants.csv --format csv").table["rp"].tolist() == [0, 0.1]
    assert register.surname_merges()[["variant", "batch"]].to_numpy().tolist() == [["Dalla Serra", 2], ["Molignon", 2]]
    run("analyse isonymy p --period 3 --permutations 5 --plot isonymy.svg")
    assert "Hollow: before merges" in Path("isonymy.svg").read_text()


def test_a_merge_that_makes_no_sense_changes_nothing(register):
    Path("other.csv").write_text("a,b\n1,2\n")
    for error, words, spellings, options in (
        (NotFoundError, 'Did you mean "molignon', ["Molignoni", "Molinon"], {}),
        (NotFoundError, "No act has", ["Ciati"], {"into": "Chatti"}),
        (UsageError, "two spellings", ["Ciati"], {}),
        (ConflictError, "one surname already", ["CIATTI", "Ciatti"], {}),
        (BagdadError, "variant and into", [], {"pairs": "other.csv"}),
    ):
        with pytest.raises(error, match=words):
            register.merge_surnames(spellings, **options)
    assert len(register.history()) == 1


def test_affinity_between_periods_comes_both_ways(register, run):
    with pytest.raises(MethodError, match="two populations"):
        register.affinity("P")
    register.merge_surnames(pairs=[("Molignon", "Molignoni"), ("Dalla Serra", "Dallaserra")])
    # Merged: Ciati 1, Ciatti 3, Molignoni 1 and Dallaserra 1, and then Molignoni 2, Dallaserra 1 and Rota 2.
    table = run("analyse affinity p --period 3 --format csv --plot map.svg").table.set_index("surnames")
    assert table["lasker"].to_dict() == pytest.approx({"written": 0, "merged": 3 / (2 * 6 * 5)})
    assert table["hedrick"]["merged"] == pytest.approx(3 / ((12 + 9) / 2))
    shares = (3 / 30) / ((12 / 36 + 9 / 25) / 2)
    assert table["hedrick_shares"]["merged"] == pytest.approx(shares)
    points = register.affinity("P", period=3, surnames="merged").map
    assert abs(points["x"].diff()[1]) == pytest.approx((1 - shares) ** 0.5)
