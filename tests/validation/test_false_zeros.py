"""A year that nobody searched is never exported as an observed zero. All the acts are simulated."""

import random
from pathlib import Path

import pytest

from bagdad import Bank
from bagdad.engines.simulation import simulate_monthly_counts
from bagdad.errors import ConflictError, NotValidatedError


def acts(years, a_year=60):
    """Evenly spread from January to December."""
    days = [round(number * 335 / max(a_year - 1, 1)) for number in range(a_year)]
    return [f"{year}-{1 + day // 28:02}-{1 + day % 28:02}" for year in years for day in days]


def years(first, last):
    return range(first, last + 1)


def gaps(bank):
    return bank.gaps()[["first", "last"]].to_numpy().tolist()


def statuses(bank, **options):
    return bank.export("p/burials", **options).table.set_index("year")["status"]


def register(bank, first, last):
    bank.add_card("source", {"id": f"book-{first}", "place": "P", "first_year": first, "last_year": last})
    bank.link("p/burials", f"book-{first}")


@pytest.mark.parametrize("files", [1, 2])
def test_a_century_between_two_busy_spells_is_a_gap(bank, load, files):
    if files == 1:
        load("date", *acts([*years(1700, 1704), *years(1800, 1804)]))
    else:
        load("date", *acts(years(1700, 1704)))
        load("date", *acts(years(1800, 1804)), name="later.csv")
    assert gaps(bank) == [["1705-01", "1799-12"]]
    assert bank.gaps()["expected"][0] == pytest.approx(95 * 60, rel=0.05)
    with pytest.raises(NotValidatedError):
        bank.export("p/burials")
    bank.confirm_gaps("p/burials")
    assert statuses(bank).value_counts().to_dict() == {"missing": 95, "observed": 10}


@pytest.mark.parametrize("a_year", [8, 60])
def test_a_sample_of_every_tenth_year_has_a_gap_between_each_two(bank, load, a_year):
    load("date", *acts(range(1700, 1801, 10), a_year))
    assert gaps(bank) == [[f"{year + 1}-01", f"{year + 9}-12"] for year in range(1700, 1800, 10)]


def test_a_lone_act_in_the_empty_century_vouches_for_no_year(bank, load):
    load("date", *acts(years(1700, 1704)), "1750-05-01")
    load("date", *acts(years(1800, 1804)), name="later.csv")
    bank.confirm_gaps("p/burials")
    assert set(statuses(bank, first=1705, last=1799)) == {"missing"}


@pytest.mark.parametrize("line", [270, 300])
def test_a_mistyped_year_is_a_stray_and_stretches_nothing(bank, load, line):
    dates = acts(years(1700, 1704))
    dates.insert(line, dates[line - 1].replace("1704", "1740"))
    load("date", *dates)
    assert bank.findings()[["code", "severity"]].to_numpy().tolist() == [["stray-year", "error"]]
    assert statuses(bank, unchecked=True).index.tolist() == list(years(1700, 1704))
    bank.accept_proposed_dates(bank.proposed_dates()["id"])
    assert bank.export("p/burials").table["count"].tolist() == [60, 60, 60, 60, 61]


def test_a_late_act_is_no_stray_once_the_years_before_it_are_declared_lost(bank, load):
    load("date", *acts(years(1700, 1704)), "1740-05-01")
    bank.declare_gap("p/burials", 1705, "1740-04", reason="lost")
    assert bank.findings(severity="error").empty
    assert bank.export("p/burials").table["recorded"].iloc[-1] == 1


def test_years_between_two_stated_coverages_are_a_gap_however_small_the_series(bank, load):
    load("date", *acts(range(1701, 1719, 3), 1), covers=(1700, 1719))
    load("date", *acts(range(1723, 1742, 3), 1), covers=(1722, 1742), name="later.csv")
    assert gaps(bank) == [["1720-01", "1721-12"]]
    bank.dismiss_gaps("p/burials")
    assert set(statuses(bank)) == {"observed"}


def test_years_that_the_registers_skip_are_a_gap(bank, load):
    load("date", *acts([*years(1700, 1719), *years(1722, 1742)], 2))
    assert gaps(bank) == []
    register(bank, 1700, 1719)
    register(bank, 1722, 1742)
    assert gaps(bank) == [["1720-01", "1721-12"]]


def test_a_register_that_nobody_transcribed_is_a_gap(bank, load):
    load("date", *acts([*years(1700, 1719), *years(1722, 1742)], 2))
    for first, last in ((1700, 1719), (1720, 1721), (1722, 1742)):
        register(bank, first, last)
    assert gaps(bank) == [["1720-01", "1721-12"]]


@pytest.mark.parametrize("stated", [False, True])
def test_undoing_the_middle_import_takes_its_coverage_away(bank, load, stated):
    for span in ((1700, 1719), (1720, 1721), (1722, 1742)):
        load("date", *acts(years(*span), 2), name=f"{span[0]}.csv", covers=span if stated else None)
    undo = bank.undo(2)
    assert gaps(bank) == [["1720-01", "1721-12"]]
    bank.undo(undo.batch)
    assert bank.check().validated


def test_a_corrected_file_keeps_its_stated_coverage(bank, load):
    load("date", "1701-05-01", covers=(1700, 1702))
    load("date", "1701-05-02", replace=True)
    assert statuses(bank).to_dict() == dict.fromkeys(years(1700, 1702), "observed")


def test_a_year_that_is_partly_covered_is_partial_and_blocks_nothing(bank, load):
    load("date", *acts(years(1700, 1704))[:-30])
    load("date", *acts(years(1705, 1709)), name="next.csv")
    load("date", *acts(years(1712, 1715))[30:], name="last.csv")
    assert gaps(bank) == [["1710-01", "1711-12"]]
    assert statuses(bank, first=1703, last=1705).tolist() == ["observed", "partial", "observed"]
    assert statuses(bank, first=1712, last=1713).tolist() == ["partial", "observed"]


@pytest.mark.parametrize("a_year", [3, 12, 60])
def test_twenty_yearly_files_need_no_decision(bank, a_year):
    chance = random.Random(a_year)
    for year in years(1700, 1719):
        dates = sorted(f"{year}-{chance.randint(1, 12):02}-{chance.randint(1, 28):02}" for _ in range(a_year))
        Path(f"{year}.csv").write_text("\n".join(["date", *dates]))
    bank.import_files(sorted(Path().glob("17*.csv")), place="P", event="burials")
    assert bank.check().validated
    assert bank.export("p/burials", first=1701, last=1718).table["count"].tolist() == [a_year] * 18


@pytest.mark.trial
def test_at_most_three_in_a_hundred_sound_series_get_a_gap(bank, load):
    events, sizes = ("births", "deaths", "marriages"), (4, 10, 40, 200)
    lines = [
        f"P{seed // 3},{events[seed % 3]},{1700 + month // 12},{month % 12 + 1},{count:.0f}"
        for seed in range(360)
        for month, count in enumerate(simulate_monthly_counts(seed, sizes[seed // 90], 80, events[seed % 3]).ravel())
    ]
    load("place,event,year,month,count", *lines, place=None, event=None)
    assert (bank.check().series["suspected_gaps"] > 0).mean() <= 0.03


def test_a_total_without_the_sexes_gives_no_zero_for_either(bank, run, new_location):
    Path("births.txt").write_text("P, Births\n\nYear Female Male Total\n1800 50 52 102\n1801 . . 99\n1802 0 0 0\n")
    bank.import_files("births.txt")
    bank.dismiss_gaps("p")
    assert ["1801", ".", ".", "99"] in map(str.split, run("export p/births --format hmd").out.splitlines())
    exported = run("export p/births --by year,sex")
    table = exported.table.fillna(-1)
    assert table["count"].tolist() == [52, 50, 0, -1, -1, 99, 0, 0, 0]
    assert table["status"][3:6].tolist() == ["missing", "missing", "observed"]

    Path("again.csv").write_text(exported.out)
    other = new_location()
    Bank(other).import_files("again.csv")
    assert run("--bank", other, "export", "p/births", "--by", "year,sex", "--unchecked").out == exported.out


def test_a_changed_threshold_is_named_by_what_passes_the_gate(bank, load, monthly, run):
    load(*monthly({1710: 2}))
    run("export p/burials", status=1)
    run("check --set gap_share_lost=0.99")
    for command in ("export p/burials", "export p/burials --format dataset -o all", "analyse crises p/burials"):
        assert "gap_share_lost=0.99 (usually 0.5)" in run(command).err


@pytest.mark.parametrize("seed", [*range(4), *(pytest.param(seed, marks=pytest.mark.trial) for seed in range(4, 20))])
def test_no_year_that_nothing_covered_is_observed_without_a_decision(bank, load, seed):
    """The test keeps its own account of the years that each batch covered."""
    chance = random.Random(seed)
    covered, in_force = {}, set()
    for step in range(7):
        first = chance.randrange(1700, 1760)
        span = years(first, first + chance.choice([0, 1, 4]))
        dates = acts(span, chance.choice([1, 2, 30]))
        action = chance.choice(["import", "stated", "sitting", "link", "undo"]) if in_force else "import"
        if action == "link":
            bank.add_card("source", {"id": f"b{step}", "place": "P", "first_year": first, "last_year": first + 20})
            bank.link("p/burials", f"b{step}")
        elif action == "undo":
            batch = chance.choice(sorted(in_force))
            try:
                bank.undo(batch)
            except ConflictError:
                continue
            in_force.remove(batch)
        else:
            if action == "sitting":
                batch = bank.enter("P/burials", Keeper([f"{span[0]}-05-01;", f"{span[-1]}-06-01;"])).batch
            elif action == "stated":
                span = years(first - 2, span[-1] + 3)
                batch = load("date", *dates, name=f"{step}.csv", covers=(span[0], span[-1])).batch
            else:
                batch = load("date", *dates, name=f"{step}.csv").batch
            covered[batch] = set(span)
            in_force.add(batch)
        if in_force:
            status = statuses(bank, first=1690, last=1790, unchecked=True)
            searched = set().union(*(covered[batch] for batch in in_force))
            assert set(status.index[status != "missing"]) <= searched


class Keeper:
    """Types acts at the form, and keeps each one that a rule objects to."""

    is_live = False

    def __init__(self, dates):
        self._dates = iter(dates)

    def ask(self, question):
        answer = {"your choice": "k", "reason": "so in the register"}.get(question.line.label) or next(
            self._dates, None
        )
        if answer is None:
            raise EOFError
        return answer

    def say(self, text):
        pass

    def refuse(self, text):
        pytest.fail(text)
