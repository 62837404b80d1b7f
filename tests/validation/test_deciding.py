"""What helps to decide a gap, and deciding many at once. The data are simulated."""

from pathlib import Path

import pytest

from bagdad.errors import NotFoundError, UsageError


@pytest.fixture
def lost_book(load, monthly):
    load(*monthly({1710: 0, 1711: 0, 1720: 0}), event="baptisms", name="b.csv")
    load(*monthly({1711: 0, 1712: None}), name="d.csv")


def states(bank, *names):
    return bank.gaps(*names)[["first", "last", "state"]].to_numpy().tolist()


def test_the_years_around_a_gap_keep_a_blank_apart_from_a_zero(bank, lost_book, run):
    around = bank.counts_around_gap("p/burials", 1712, years=1).fillna(-1)
    assert around.to_numpy().tolist() == [
        ["p/deaths", 1710, 120, 0, 0],
        ["p/deaths", 1711, 0, 12, 0],
        ["p/deaths", 1712, -1, 12, 0],
        ["p/deaths", 1713, 120, 0, 0],
        ["p/births", 1710, 0, 12, 0],
        ["p/births", 1711, 0, 12, 0],
        ["p/births", 1712, 120, 0, 0],
        ["p/births", 1713, 120, 0, 0],
    ]
    assert len(run("gap show p/burials --at 1712 --years 1 --format csv").table) == 8
    with pytest.raises(NotFoundError, match="no gap in 1705"):
        bank.counts_around_gap("p/burials", 1705)


def test_the_review_shows_them_and_settles_a_lost_book_at_once(bank, lost_book, run):
    said = run("check --review", typed="b\nq\n", status=1).err
    lines = [line.split() for line in said.splitlines()]
    assert ["year", *map(str, range(1707, 1715))] in lines
    assert ["deaths", "120", "120", "120", "120", "0*", "-*", "120", "120"] in lines
    assert "2 confirmed" in said
    assert bank.gaps()["state"].tolist() == ["confirmed", "suspected", "confirmed"]
    assert bank.history()["action"].tolist() == ["import", "import", "gap confirm"]


def test_moved_ends_let_the_figures_stand_and_are_one_batch(bank, lost_book):
    assert bank.review("p/baptisms", answers=["m", "1710-07 1712-02", "illegible", "q"]) == {"confirmed": 1}
    assert states(bank, "p/baptisms")[:2] == [["1710-01", "1710-06", "dismissed"], ["1710-07", "1712-02", "confirmed"]]
    bank.move_gap("p/baptisms", 1711, "1710-07", 1711)
    assert bank.gaps("p/baptisms")["reason"][1] == "illegible"
    assert bank.export("p/baptisms", first=1712, last=1712).table["count"].tolist() == [120]
    for batch in (4, 3):
        bank.undo(batch)
    assert states(bank, "p/baptisms")[0] == ["1710-01", "1711-12", "suspected"]


def test_moving_an_end_makes_no_zero_of_a_blank(bank, lost_book, run):
    run("gap move p/burials 1711 1711 --at 1711")
    assert states(bank, "p/burials") == [["1711-01", "1711-12", "confirmed"], ["1712-01", "1712-12", "suspected"]]
    with pytest.raises(UsageError, match="has no month of the gap"):
        bank.move_gap("p/burials", 1712, 1720, 1721)


def test_several_places_are_settled_in_one_batch(bank, lost_book, load, monthly, run):
    for place in "QR":
        load(*monthly({1705: None}), name=f"{place}.csv", place=place)
    assert "Confirmed 1 gap in q/deaths: 1705-01 to 1705-12" in run("gap confirm p q --all --reason lost").err
    assert bank.gaps()["state"].tolist() == ["confirmed"] * 4 + ["suspected"]
    bank.undo(5)
    assert set(bank.gaps()["state"]) == {"suspected"}
    assert bank.settle_gaps(["p", "q"], "dismissed", at=1712, until=1720)["first"].tolist() == ["1720-01", "1711-01"]
    run("gap confirm --all --whole-bank")
    assert bank.check().validated
    assert bank.gaps()["state"].tolist().count("dismissed") == 2


def test_no_slip_of_the_hand_settles_the_whole_bank(bank, lost_book, run):
    assert "--whole-bank" in run("gap dismiss --all", status=2).err
    with pytest.raises(UsageError, match="empty"):
        bank.dismiss_gaps([])
    assert set(bank.gaps()["state"]) == {"suspected"}


@pytest.mark.parametrize(("burials", "is_famine"), [(30, True), (10, False)])
def test_baptisms_that_fall_while_burials_soar_may_be_a_famine(bank, load, monthly, burials, is_famine):
    load(*monthly({1710: 2, 1720: 6}), event="baptisms", name="b.csv")
    load(*monthly({1710: burials, 1719: burials}), name="d.csv")
    assert ("a famine?" in str(bank.gaps("p/baptisms")["reason"][0])) == is_famine
    (dip,) = bank.findings("p/baptisms", code="dip")["message"]
    assert ("famine" in dip) == is_famine


def test_the_report_sums_up_undated_acts_in_one_line(bank, load):
    load("date,sex", "1 May 1724,m", "172_,f", "3 May 172_,f", *[",m"] * 12, calendar="julian")
    assert bank.findings(code="undated")["message"][0] == 'The date "172_" is known only to the years 1720-1729.'
    bank.report("p", "report.html")
    page = Path("report.html").read_text(encoding="utf-8")
    assert "14 acts, 2 known only to 1720–1729, 12 with no year at all." in page
    assert "gives no year" not in page


@pytest.mark.parametrize(("before", "left", "is_lull"), [(50, 3, True), (10, 3, False), (50, 0, False)])
def test_burials_that_fall_after_a_crisis_may_be_a_lull(bank, load, monthly, before, left, is_lull):
    load(*monthly({1709: before} | dict.fromkeys(range(1710, 1714), left)))
    (reason,) = bank.gaps()["reason"]
    assert ("a true lull?" in str(reason)) == is_lull
