import pytest

from bagdad.engines.stable import StablePopulation
from bagdad.errors import MethodError, UsageError
from bagdad.report.plots import draw

TRUE = StablePopulation.of("south", 8.4, 0.01)


@pytest.fixture
def place(load):
    def place(*events, years=range(1800, 1810)):
        rates = {"births": TRUE.birth_rate, "deaths": TRUE.death_rate, "marriages": 0.007}
        lines = [f"{event},{year},{10_000 * rates[event]}" for event in events for year in years]
        load("event,year,count", *lines, "population,1800,10000", "population,1810,10000", event=None)

    return place


def test_every_entry_from_rates_finds_the_same_population(bank, run):
    entries = [
        {"birth_rate": TRUE.birth_rate},
        {"death_rate": TRUE.death_rate},
        {"marriage_rate": 0.007, "births_per_marriage": TRUE.birth_rate / 0.007},
    ]
    for entry in entries:
        row = bank.stable(growth_rate=0.01, **entry).table.iloc[0]
        assert (row["level"], row["whole_level"], row["e0"]) == pytest.approx((8.4, 8, TRUE.e0))
    printed = run("analyse stable --level 8 --growth-rate 0.01 --marriage-rate 0.007").out
    assert " 5.21 " in printed
    assert "exact_level" in printed


def test_a_place_has_a_row_and_an_age_structure_for_each_period(bank, place):
    place("births", "deaths", "marriages")
    result = bank.stable("p")
    assert "entered by nuptiality" in result.title
    assert result.table["level"].tolist() == pytest.approx([8.4, 8.4])
    assert result.table["births_per_marriage"][0] == pytest.approx(TRUE.birth_rate / 0.007)
    assert result.ages.groupby("year")["share"].sum().tolist() == pytest.approx([1, 1])
    assert len(draw(result).axes) == 3


def test_without_deaths_growth_is_that_of_the_counts_or_is_given(bank, place):
    place("births", "marriages")
    assert bank.stable("p", period=10).table["growth_per_thousand"].tolist() == [0]
    assert bank.stable("p", period=10, growth_rate=0.01, population=10_000).table["level"][0] == pytest.approx(8.4)
    with pytest.raises(MethodError, match="no series of deaths"):
        bank.stable("p", entry="deaths")


def test_a_period_with_a_gap_is_named_or_filled(bank, place):
    place("births", "deaths", years=[year for year in range(1800, 1810) if year != 1806])
    bank.confirm_gaps("p/births")
    bank.confirm_gaps("p/deaths")
    assert "No result for 1805-1809" in bank.stable("p").fallbacks[-1]
    assert bank.stable("p", fill=True).table["level"].tolist() == pytest.approx([8.4, 8.4], abs=0.2)


def test_rates_per_thousand_and_mixed_entries_are_refused(bank):
    wrong = [{"birth_rate": 35}, {}, {"birth_rate": 0.03, "level": 5}, {"births_per_marriage": 4}]
    for options in [*wrong, {"place": "p", "level": 5}]:
        with pytest.raises(UsageError):
            bank.stable(growth_rate=0.01, **options)
