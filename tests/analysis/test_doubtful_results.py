"""Methods warn of implausible results, mark filled years, and name the years that have ages. The data is simulated."""

import pytest

DEATHS = {"0": 80, "1-4": 40, "5-49": 60, "50-69": 60, "70+": 60}
PEOPLE = {"0": 350, "1-4": 1150, "5-49": 6500, "50-69": 1600, "70+": 400}
YEARS = range(1700, 1720)


def implausible(result):
    return [note for note in result.fallbacks if note.code == "implausible"]


@pytest.fixture
def parish(counts, load):
    def parish(place="P", *, times=1, deaths=None):
        counts("deaths", dict.fromkeys(YEARS, DEATHS) if deaths is None else deaths, place)
        people = {age: times * count for age, count in PEOPLE.items()}
        counts("population", {1700: people, 1720: people}, place)
        load("year,count", *(f"{year},340" for year in YEARS), name=f"{place}.csv", place=place, event="births")

    return parish


@pytest.mark.parametrize(
    "call",
    [
        lambda bank, place: bank.life_table(place),
        lambda bank, place: bank.life_table(place, method="rates"),
        lambda bank, place: bank.life_tables(place, period=5),
        lambda bank, place: bank.decompose("right", place, against_last=1715),
        lambda bank, place: bank.standard_table([place, "other"]),
        lambda bank, place: bank.brass(place),
        lambda bank, place: bank.crude_rates(place),
        lambda bank, place: bank.stable(place),
    ],
)
def test_a_population_that_is_far_too_large_is_warned_of(bank, parish, call):
    parish("right")
    parish("other")
    parish("wrong", times=2.4)
    assert not implausible(call(bank, "right"))
    assert implausible(call(bank, "wrong"))


def test_q0_is_held_against_the_baptisms_that_the_method_does_not_read(bank, parish):
    parish(times=2)
    (note,) = implausible(bank.life_table("p", method="rates"))
    assert "0.235 infant deaths for each birth" in note


def test_births_that_cannot_be_chosen_do_not_hold_up_the_table(bank, counts, load):
    counts("deaths", dict.fromkeys(YEARS, DEATHS))
    for label in ("a", "b"):
        load("year,count", "1700,340", name=f"{label}.csv", place="P", event="births", label=label)
    assert bank.life_table("p", method="deaths").summary["deaths"] == pytest.approx(6000)


@pytest.mark.parametrize("method", ["rates", "deaths"])
@pytest.mark.parametrize(
    ("ageless", "named"),
    [(range(1700, 1710), "1710-1719"), (range(1717, 1720), "1700-1716"), (range(1705, 1712), "1700-1704, 1712-1719")],
)
def test_years_without_ages_are_left_out_with_their_exposure(bank, parish, method, ageless, named):
    parish("whole")
    parish(deaths={year: {"unknown": 450, "0": 1} if year in ageless else DEATHS for year in YEARS})
    result = bank.life_table("p", method=method)
    assert result.title == f"P, {named}: life table by the {method} method"
    assert result.summary["e0"] == pytest.approx(bank.life_table("whole", method=method).summary["e0"])
    assert "years-without-ages" in [note.code for note in result.fallbacks]


@pytest.fixture
def gap(bank, parish):
    swings = {year: {age: count * (0.8 + 0.2 * (year % 3)) for age, count in DEATHS.items()} for year in YEARS}
    parish(deaths={year: deaths for year, deaths in swings.items() if not 1711 <= year <= 1713})
    bank.check()
    bank.confirm_gaps("p/deaths")


def test_a_fill_makes_no_table_more_precise(bank, gap):
    def width(**options):
        summary = bank.life_table("p", method="rates", first=1710, last=1714, draws=2000, **options).summary
        return summary["e0_high"] - summary["e0_low"]

    assert width(fill=True) > 1.2 * width()


@pytest.mark.parametrize("call", ["life_tables", "crude_rates", "stable"])
def test_filled_periods_are_marked_and_hatched(bank, gap, call):
    result = getattr(bank, call)("p", period=5, fill=True)
    assert result.table.groupby("year")["status"].first().tolist() == ["observed", "observed", "filled", "observed"]
    assert sum(bool(patch.get_hatch()) for patch in result.plot().axes[0].patches) == 1


@pytest.mark.parametrize("call", ["life_table", "brass", "decompose"])
def test_a_table_by_age_names_its_filled_years(bank, gap, call):
    result = getattr(bank, call)("p", fill=True, **({"against_first": 1705} if call == "decompose" else {}))
    assert set(result.table["status"]) == {"filled"}
    assert result.plot().get_supxlabel() == "Rests partly on filled years: 1711-1713"
