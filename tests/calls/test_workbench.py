import pytest

from bagdad import Bank
from bagdad.errors import ConflictError, UsageError


def test_every_kind_of_change_gives_a_new_revision_and_a_check_does_not(bank, load):
    load("date,age", "1 May 1700,300", "2 May 1700,3")
    seen = [bank.revision()]
    errors = bank.findings(severity="error")["id"]
    assert bank.revision() == seen[0]
    for change in (
        lambda: bank.accept(errors, reason="so written"),
        lambda: bank.edit_records(2, {"age": 4}),
        lambda: bank.undo(3),
        lambda: bank.declare_gap("p", 1699, 1699),
        lambda: bank.edit_card("place", "p", {"diocese": "Adria"}),
    ):
        change()
        seen.append(bank.revision())

    def answers():
        for day in (3, 4):
            yield f"{day} May 1700;"
            seen.append(bank.revision())

    bank.enter("p/burials", answers())
    assert len(set(seen)) == len(seen) == 8


def test_a_watched_bank_writes_until_someone_else_does(bank, load):
    load("date,age", "1 May 1700,3")
    watched = bank.unless_changed(bank.revision())
    watched.edit_records(1, {"age": 4})
    watched.edit_records(1, {"age": 5})
    Bank().edit_records(1, {"age": 6})
    with pytest.raises(ConflictError) as refused:
        watched.edit_records(1, {"age": 7})
    assert refused.value.code == "changed-meanwhile"
    assert bank.records("p")["age_years"].tolist() == [6]
    bank.edit_records(1, {"age": 8})


def test_a_curve_has_what_the_export_records_and_no_zero_for_a_blank(bank, load, monthly):
    load(*monthly({1710: None, 1711: 0, (1712, 5): 3}))
    (curve,) = bank.curves("p")
    recorded = bank.export("p", unchecked=True).table.set_index("year")["recorded"]
    assert [curve.years[year].total for year in (1709, 1710, 1711, 1712)] == [120, None, 0, 113]
    assert sum(year.total or 0 for year in curve.years.values()) == recorded.sum()
    assert curve.years[1710].months == (None,) * 12


def test_a_years_people_are_added_up_and_its_prices_are_not(bank, load):
    load("year,sex,count", "1700,M,50", "1700,F,60", event="population")
    load("year,month,value", "1700,1,4", "1700,2,6", event="indicator", label="wheat", name="wheat.csv")
    assert [curve.years[1700].total for curve in bank.curves("p")] == [110, 5]


def test_a_series_checked_under_older_rules_is_shown_as_unchecked(bank, load, sql):
    load("year,count", "1700,5")
    bank.check()
    assert bank.overview().places[0].status == "validated"
    sql("UPDATE series SET rules_version = 1")
    overview = bank.overview()
    assert (overview.places[0].status, overview.statuses["unchecked"]) == ("unchecked", 1)
    with pytest.raises(UsageError):
        bank.overview(limit=0)
