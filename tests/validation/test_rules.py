import pytest

from bagdad.errors import NotFoundError, NotValidatedError, UsageError

ACTS = [
    ("burials", "date,age,marital_status", "1700,5,married", ["married-child"]),
    ("burials", "date,age,marital_status", "1700,infant,widow", ["married-child"]),
    ("burials", "date,age,marital_status", "1700,12,married", []),
    ("burials", "date,age,marital_status", "1700,child,married", []),
    ("burials", "date,age,marital_status", "1700,5,single", []),
    ("burials", "date,birth_date,marital_status", "1700,1695,married", ["married-child"]),
    ("burials", "date,birth_date,marital_status", "1700,1688,married", []),
    ("marriages", "date,groom_age,bride_age", "1700,30,5", ["married-child"]),
    ("marriages", "date,groom_age,bride_age", "1700,30,13", ["age-extreme"]),
    ("marriages", "date,groom_age,bride_age", "1700,minor,14", []),
    ("baptisms", "date,birth_date", "3 May 1700,4 May 1700", ["date-order"]),
    ("baptisms", "date,birth_date", "3 May 1700,3 May 1700", []),
    ("baptisms", "date,birth_date", "3 May 1700,May 1700", []),
    ("burials", "date,birth_date,age", "1699,Jan 1700,30", ["date-order"]),
    ("burials", "date,age,vitality", "1700,3 days,stillborn", ["stillborn-with-age"]),
    ("burials", "date,age,vitality", "1700,0,stillborn", []),
    ("burials", "date,age", "1700,121", ["age-impossible"]),
    ("burials", "date,birth_date", "1800,1670", ["age-impossible"]),
    ("burials", "date,age", "1700,101y3m", ["age-extreme"]),
    ("burials", "date,age", "1700,100", []),
    ("burials", "date,age", "1700,90+", []),
    ("baptisms", "date,mother_age", "1700,12", ["age-extreme"]),
    ("baptisms", "date,mother_age", "1700,53", ["age-extreme"]),
    ("baptisms", "date,mother_age", "1700,52", []),
    ("burials", "date,birth_date,age", "1 Jul 1700,1 Jan 1660,39", ["age-mismatch"]),
    ("burials", "date,birth_date,age", "1 Jul 1700,1 Jan 1660,41", ["age-mismatch"]),
    ("burials", "date,birth_date,age", "1 Jul 1700,1 Jan 1660,40", []),
    ("burials", "date,birth_date,age", "1 Jul 1700,1660,39", []),
    ("burials", "date", "29 Feb 1700", ["impossible-day"]),
    ("burials", "date", "29 Feb 1704", []),
    ("burials", "date", "no date", ["undated"]),
    ("burials", "date,age,sex", "1700,n/a,?", []),
    ("burials", "date,age,sex", "1700,old,x", ["unread-value", "unread-value"]),
]
MARRIED_CHILD = ["date,age,marital_status", "1700,5,married", "1701,40,married"]


@pytest.mark.parametrize(("event", "header", "act", "codes"), ACTS)
def test_a_rule_fires_only_if_every_reading_conflicts_on_import_and_check_alike(bank, load, event, header, act, codes):
    summary = load(header, act, event=event)
    assert bank.findings()["code"].tolist() == codes
    assert set(summary.files[0].findings) == set(codes)


def days(year, numbers):
    return [f"{day} May {year}" for day in numbers]


def test_a_mistyped_year_is_out_of_sequence_but_its_neighbours_are_not(bank, load):
    load("date", *days(1700, range(1, 6)), "6 May 1707", *days(1700, range(7, 12)))
    assert bank.findings()[["code", "where"]].to_numpy().tolist() == [["out-of-sequence", "in.csv, line 7"]]


def test_a_file_in_no_order_of_date_has_no_sequence(bank, load):
    load("date", *(f"1 May {1700 + 7 * number % 11}" for number in range(11)))
    assert bank.findings().empty


def test_identical_acts_are_no_finding_but_a_repeated_run_is(bank, load):
    load("date", *["1 May 1700"] * 30, *days(1700, range(2, 14)))
    assert bank.findings().empty
    load("date", *days(1700, range(3, 15)), name="overlap.csv")
    (finding,) = bank.findings().itertuples()
    assert (finding.code, finding.where) == ("double-entry", "overlap.csv, line 2")
    assert finding.message.startswith("11 acts")


def test_runs_of_other_people_are_no_double_entry_however_their_codes_are_spelt(bank, load):
    men, women = (
        [f"{day},{sex}" for day in days(1700, range(first, first + 10))] for sex, first in (("M", 1), ("F", 2))
    )
    load("date,sex", *men, *women, "20 May 1700,m")
    assert bank.findings().empty


def test_a_stray_year_blocks_every_range_and_does_not_stretch_the_coverage(bank, load, monthly):
    load(*monthly(), "1994,7,10")
    assert bank.search()[["first", "last"]].to_numpy().tolist() == [[1700, 1729]]
    with pytest.raises(NotValidatedError, match="stray-year"):
        bank.export("p/deaths", first=1705, last=1706)
    bank.accept(bank.findings()["id"], reason="cannot be placed")
    export = bank.export("p/deaths")
    assert export.table["count"].sum() == 3600
    assert "10 events dated 1994" in export.notes[0]


def test_a_far_year_is_no_stray_if_it_is_covered_or_a_census(bank, load, monthly):
    load(*monthly(), "1640,7,10", covers=(1640, 1729))
    load("year,count", "1500,90", *(f"{year},4000" for year in range(1700, 1710)), name="s.csv", event="population")
    assert bank.findings().empty


def test_status_follows_changes_and_decisions_and_ignores_warnings(bank, load):
    load(*MARRIED_CHILD, "1701,old,single")
    statuses = [bank.search()["status"][0]]
    for step in (
        bank.check,
        lambda: bank.accept(1, reason="so written"),
        lambda: load("date", "1702", name="b.csv"),
        bank.check,
    ):
        step()
        statuses.append(bank.search()["status"][0])
    assert statuses == ["unchecked", "open", "validated", "unchecked", "validated"]


def test_an_acceptance_survives_other_corrections_and_lapses_with_its_values(bank, load):
    load(*MARRIED_CHILD)
    (number,) = bank.findings()["id"]
    assert bank.accept(number, reason="so written") == 1
    assert bank.accept(number, reason="again") == 0
    load(MARRIED_CHILD[0], "1699,70,widow", *MARRIED_CHILD[1:], replace=True)
    assert bank.findings().empty
    accepted = bank.findings(accepted=True)[["id", "where", "accepted_by", "reason"]]
    assert accepted.to_numpy().tolist() == [[number, "in.csv, line 3", "tester", "so written"]]
    load(MARRIED_CHILD[0], "1700,6,married", replace=True)
    assert bank.findings()["id"].tolist() == [number + 1]


def test_accepting_one_of_two_identical_acts_leaves_the_other_open(bank, load):
    load(*MARRIED_CHILD, MARRIED_CHILD[1])
    bank.accept(bank.findings()["id"][0], reason="so written")
    assert bank.findings()["where"].tolist() == ["in.csv, line 4"]


def test_a_wrong_id_or_no_reason_accepts_nothing(bank, load):
    load(*MARRIED_CHILD)
    bank.check()
    with pytest.raises(NotFoundError, match="no finding 7"):
        bank.accept([1, 7], reason="so written")
    with pytest.raises(UsageError):
        bank.accept(1, reason=" ")
    assert len(bank.findings()) == 1


def test_thresholds_stay_with_the_series(bank, load):
    load(*MARRIED_CHILD)
    assert bank.check("p", thresholds={"married_age": "5"}).validated
    load("date,age,marital_status", "1702,5,married", name="b.csv")
    assert len(bank.export("p/deaths").table) == 3
    assert not bank.check(thresholds={"married-age": 12}).validated
    for settings in ({"married_age": "young"}, {"colour": 1}, {"gap_share_lost": 2}):
        with pytest.raises(UsageError):
            bank.check(thresholds=settings)
