import pytest

from bagdad.errors import NotFoundError, UsageError


def gaps(bank, *columns):
    return bank.gaps()[["first", "last", "state", *columns]].to_numpy().tolist()


def test_a_gap_reports_what_is_recorded_and_expected(bank, load, monthly):
    load(*monthly({1710: 1, 1711: 1}))
    assert gaps(bank, "recorded", "expected") == [["1710-01", "1711-12", "suspected", 24, 240]]


def test_annual_counts_get_the_same_test(bank, load):
    load("year,count", *(f"{year},{5 if year in (1710, 1711) else 60}" for year in range(1700, 1730)))
    assert gaps(bank) == [["1710-01", "1711-12", "suspected"]]


def test_absent_or_blank_counts_are_suspected_without_a_test(bank, load):
    load("year,month,count", "1700,1,0", "1700,2,", "1700,3,1", "1700,6,0", "1700,7,")
    assert gaps(bank) == [["1700-02", "1700-02", "suspected"], ["1700-04", "1700-05", "suspected"]]


def test_a_stated_coverage_shows_a_gap_at_the_start(bank, load):
    load(
        "date",
        *(f"1 {month} {year}" for year in range(1700, 1720) for month in ("Jan", "Apr", "Jul", "Dec") * 5),
        covers=(1695, 1719),
    )
    assert gaps(bank) == [["1695-01", "1699-12", "suspected"]]


def test_snapshots_have_no_gaps(bank, load):
    load("year,count", "1700,500", "1750,20", event="population")
    assert gaps(bank) == []
    with pytest.raises(UsageError):
        bank.declare_gap("p/population", 1710, 1711)


def test_gaps_are_settled_one_by_one_and_a_mind_can_be_changed(bank, load, monthly):
    load(*monthly({1705: 0, 1720: 0}))
    bank.confirm_gaps("p/burials", at="1705-06", reason="Not-transcribed")
    assert gaps(bank)[1][2] == "suspected"
    bank.dismiss_gaps("p/deaths", reason="the church was shut")
    assert gaps(bank, "reason") == [
        ["1705-01", "1705-12", "confirmed", "not transcribed"],
        ["1720-01", "1720-12", "dismissed", "the church was shut"],
    ]
    bank.confirm_gaps("p/deaths", at=1720)
    assert gaps(bank, "reason")[1] == ["1720-01", "1720-12", "confirmed", "unknown"]
    with pytest.raises(NotFoundError, match="no gap in 1710-01"):
        bank.confirm_gaps("p/deaths", at="1710-01")


def test_decisions_survive_new_data_elsewhere(bank, load, monthly):
    load(*monthly({1705: 0, 1720: 0}))
    bank.confirm_gaps("p/deaths", at=1705)
    bank.dismiss_gaps("p/deaths", at=1720)
    load("year,month,count", "1730,1,10", name="more.csv")
    assert bank.check().validated
    assert [gap[2] for gap in gaps(bank)] == ["confirmed", "dismissed"]


def test_a_book_that_turns_up_is_not_hidden_by_its_confirmed_gap(bank, load, monthly):
    load(*monthly({1705: None}))
    bank.confirm_gaps("p/deaths")
    load("year,month,count", *(f"1705,{month},10" for month in range(1, 7)), name="found.csv")
    assert gaps(bank) == [["1705-07", "1705-12", "suspected"]]


def test_a_declared_gap_holds_without_evidence_and_reopens_if_its_figures_change(bank, load, monthly):
    load(*monthly())
    bank.declare_gap("p/deaths", "1705-03", "1705-04", reason="illegible")
    assert gaps(bank, "recorded", "reason") == [["1705-03", "1705-04", "confirmed", 20, "illegible"]]
    load(*monthly({(1705, 3): 11}), replace=True)
    assert gaps(bank) == [["1705-03", "1705-04", "suspected"]]
    bank.confirm_gaps("p/deaths")
    assert bank.check().validated


def test_declaring_part_of_a_suspected_gap_leaves_the_rest_suspected(bank, load, monthly):
    load(*monthly({1705: 0, 1706: 0}))
    bank.declare_gap("p/deaths", 1705, 1705)
    assert gaps(bank) == [["1705-01", "1705-12", "confirmed"], ["1706-01", "1706-12", "suspected"]]


def test_a_book_lost_before_the_series_starts_can_be_declared_without_stretching_it(bank, load, monthly):
    load(*monthly())
    bank.declare_gap("p/deaths", 1600, 1610, reason="lost")
    assert gaps(bank) == [["1600-01", "1610-12", "confirmed"]]
    assert bank.export("p/deaths").table["year"].tolist() == list(range(1700, 1730))
