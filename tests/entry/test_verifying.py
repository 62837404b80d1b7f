import pytest

from bagdad.entry.verifying import Verification
from bagdad.errors import NotFoundError

ACTS = ["1/5/1724,,m,10;", "2,,f,20;", "3,,m,30;", "4,,f,40;"]


def ages(bank):
    return bank.records("p/deaths")["age_years"].tolist()


def test_she_chooses_among_disagreements_and_learns_the_error_rate(bank, enter):
    enter(*ACTS)
    summary = enter("1 May 1724,,male,10 anni;", "2,,f,21;,1", "3,,f,33;,2,2", "4,,f,44;,o,45", verify=True)
    assert summary.verification == Verification(rows=4, values=12, disagreements=4, corrected=3)
    assert summary.verification.error_rate == 0.25
    assert ages(bank) == [10, 20, 33, 45]
    assert "error rate of the first entry 25.0%" in bank.history()["detail"][1]
    bank.undo(summary.batch)
    assert ages(bank) == [10, 20, 30, 40]


def test_an_act_missed_or_doubled_at_first_throws_nothing_out_of_step(bank, enter):
    enter(ACTS[0], ACTS[1], ACTS[1], ACTS[3])
    result = enter(ACTS[0], ACTS[1], ACTS[2], "n", ACTS[3], "d", verify=True).verification
    assert result == Verification(rows=3, values=9, missed=1, extra=1)
    assert sorted(ages(bank)) == [10, 20, 30, 40]


def test_verifying_resumes_where_it_stopped(bank, enter):
    enter(*ACTS)
    enter(*ACTS[:2], verify=True)
    assert enter(*ACTS[2:], verify=True).verification == Verification(rows=2, values=6)
    with pytest.raises(NotFoundError, match="no act left"):
        enter(verify=True)
    assert enter(ACTS[0], verify=True, first=1724).verification.rows == 1


def test_counts_are_verified_too(bank, enter, run):
    enter("1724,1,2,-,4;", scheme="counts")
    summary = enter(",1,7,2,3,1,4;", verify=True)
    assert summary.verification == Verification(rows=4, values=4, disagreements=2, corrected=1)
    assert bank.counts("p/deaths")["count"].fillna(-1).tolist() == [1, 7, -1, 4]


def test_there_must_be_a_first_entry(bank, enter):
    bank.init()
    with pytest.raises(NotFoundError, match="nothing to verify"):
        enter(verify=True)


@pytest.mark.parametrize(
    "slip",
    [
        pytest.param("1/5/1724,,m,11;,<,10;", id="Up returns to the field"),
        pytest.param("1/5/1724,,f,11;,2,<,<,m,10;", id="Up forgets the choices made"),
        pytest.param("1/5/1724,,m,11;,:drop,1/5/1724,,m,10;", id="Ctrl-C drops the act"),
        pytest.param("2/5/1724,,f,20;,<,<,<,<,1/5/1724,,m,10;", id="Up, after skipping an act"),
        pytest.param("2/5/1724,,f,20;,:drop,1/5/1724,,m,10;", id="Ctrl-C, after skipping an act"),
    ],
)
def test_up_and_ctrl_c_leave_a_question_about_an_act(bank, enter, slip):
    enter(*ACTS)
    assert enter(slip, ACTS[1], verify=True).verification == Verification(rows=2, values=6)
    assert ages(bank) == [10, 20, 30, 40]


@pytest.mark.parametrize("slip", [",1,7,<,2;", ",1,7,:drop,,1,2;"])
def test_up_and_ctrl_c_leave_a_question_about_a_count(bank, enter, slip):
    enter("1724,1,2;", scheme="counts")
    assert enter(slip, verify=True).verification == Verification(rows=2, values=2)
    assert bank.counts("p/deaths")["count"].tolist() == [1, 2]
