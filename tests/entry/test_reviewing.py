import pytest
from typer.testing import CliRunner

from bagdad.cli.app import app


@pytest.fixture(autouse=True)
def _parish(load, monthly):
    load(*monthly({1710: 0, 1720: 0}), event="baptisms", name="b.csv")
    load("date,age,marital_status", *(f"1700-01-0{day},5,married" for day in (1, 2, 3)), "1700-01-04,105,")


def test_errors_then_gaps_are_settled_one_by_one(bank):
    done = bank.review("p", answers=["e", "", "", "", "50;", "aa", "", "c", "lost", "d", "a quiet year"])
    assert done == {"corrected": 1, "accepted": 2, "confirmed": 1, "dismissed": 1}
    assert bank.gaps()[["state", "reason"]].to_numpy().tolist() == [
        ["confirmed", "lost"],
        ["dismissed", "a quiet year"],
    ]
    assert bank.check().validated
    assert bank.review("p", answers=["a", "so says the stone"], warnings=True) == {"accepted": 1}


def test_piped_answers_keep_what_was_decided_before_a_bad_line(bank):
    result = CliRunner().invoke(app, ["check", "--review"], input="ss\nc\n\nyes\n")
    assert result.exit_code == 1
    assert "Line 4 of the answers" in result.stderr
    assert bank.gaps()["state"].tolist() == ["confirmed", "suspected"]
    assert bank.review(answers=["s", "q", "aa"]) == {"skipped": 1}


def test_the_summary_of_a_large_bank_is_one_screen(load, run):
    load("place,year,count", *(f"Q{n},{year},5" for n in range(30) for year in (1700, 1702)), name="q.csv", place=None)
    outcome = run("check", status=1)
    assert len(outcome.out.splitlines()) < 32
    assert "Of 32 series, 0 are validated" in outcome.err
    assert "bagdad check --review" in outcome.err
    assert len(run("check --format csv", status=1).table) == 32
