import pytest
from sqlalchemy import Engine, event

from bagdad.errors import NotValidatedError


def test_only_what_is_open_within_the_years_blocks(bank, load, monthly):
    load(*monthly({1710: 0}))
    assert len(bank.export("p/deaths", last=1709).table) == 10
    with pytest.raises(NotValidatedError, match="1710-01 to 1710-12"):
        bank.export("p/deaths", last=1710)


def test_the_commands_in_a_refusal_settle_it(bank, load, monthly, run):
    load(*monthly({1710: 0}))
    load("date,birth_date", "1700,1701", name="b.csv", event="baptisms")
    with pytest.raises(NotValidatedError) as refusal:
        bank.export("p")
    commands = [line.split("bagdad ")[1] for line in str(refusal.value).splitlines() if "bagdad " in line]
    assert commands == [
        "records edit p/births 1",
        'accept 1 --reason "..."',
        "gap confirm p/deaths --at 1710-01",
        "gap dismiss p/deaths --at 1710-01",
    ]
    run(commands[1])
    run(commands[2])
    assert set(bank.export("p").table["series"]) == {"p/births", "p/deaths"}


def test_an_error_blocks_its_own_year_or_every_year_if_it_has_none(bank, load):
    load("date,age", "1700,130", "1701,30")
    assert len(bank.export("p/deaths", first=1701).table) == 1
    load("date,age", "no date,130", name="b.csv")
    with pytest.raises(NotValidatedError, match="age-impossible"):
        bank.export("p/deaths", first=1701)


def test_unchecked_takes_a_suspected_gap_as_observed_and_says_so(bank, load, monthly):
    load(*monthly({1705: 1, 1710: 1}))
    bank.confirm_gaps("p/deaths", at=1705)
    export = bank.export("p/deaths", unchecked=True)
    table = export.table.set_index("year")
    assert (table["status"][1705], table["status"][1710], table["count"][1710]) == ("missing", "observed", 12)
    assert export.notes[0].startswith("Unchecked: p/deaths has 1 suspected gap")


def test_a_validated_series_is_exported_without_writing_to_the_bank(bank, load, monthly, stored):
    load(*monthly())
    bank.check()
    before = stored()
    bank.export("p/deaths")
    assert stored() == before


@pytest.mark.sqlite_only
def test_exporting_one_series_takes_the_same_database_work_in_a_bank_of_many(bank, load):
    """SQLite counts the steps of its own machine, which no clock disturbs."""

    def steps_for_an_export():
        steps = []

        def count(connection, _):
            connection.set_progress_handler(lambda: steps.append(1), 1)

        event.listen(Engine, "connect", count)
        try:
            bank.export("p/deaths")
        finally:
            event.remove(Engine, "connect", count)
        return len(steps)

    load("year,count", "1700,9", "1701,8")
    bank.check()
    alone = steps_for_an_export()
    load("place,year,count", *(f"Q{place},1700,9" for place in range(200)), name="others.csv", place=None)
    assert 0 < steps_for_an_export() <= 1.05 * alone
