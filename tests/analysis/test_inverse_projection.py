import pytest

from bagdad.errors import MethodError, NotValidatedError, UsageError


def yearly(count, first=1700, last=1729, changes=None):
    return ["year,count", *(f"{year},{(changes or {}).get(year, count)}" for year in range(first, last + 1))]


@pytest.fixture
def parish(load):
    """A hundred births and a hundred deaths a year, among the people counted."""

    def parish(*counts, deaths=None, header="year,count"):
        load(*yearly(100), name="births.csv", event="baptisms")
        load(*(deaths or yearly(100)), name="deaths.csv")
        if counts:
            load(header, *counts, name="souls.csv", event="population")

    return parish


def test_the_result_has_its_columns_and_says_what_it_assumed(bank, parish):
    parish("1700,3500")
    result = bank.inverse_projection("P")
    promised = ["year", "population", "births", "deaths", "net_migration", "e0", "q0", "tfr", "grr", "nrr", "mean_age"]
    assert list(result.table)[:11] == promised
    assert result.table["e0"].tolist() == pytest.approx([35] * 30)
    assert result.inputs == ("births: p/births", "deaths: p/deaths", "population: p/population (1700)")
    assert "baptisms stand for births" in result.assumptions[-1]
    assert "taken as closed" in result.fallbacks[0]
    assert result.population_by_age.groupby("year")["population"].sum().tolist() == pytest.approx([3500] * 30)
    assert result.life_tables.query("age == 0")["ex"].tolist() == pytest.approx([35] * 30)


def test_counts_outside_the_years_still_give_the_start_and_the_migration(bank, parish):
    parish("1700,3000", "1720,4000")
    table = bank.inverse_projection("p", first=1705, last=1709).table
    assert table["population"].tolist() == pytest.approx([3250, 3300, 3350, 3400, 3450])
    assert table["net_migration"].tolist() == pytest.approx([50] * 5)
    closed = bank.inverse_projection("p", first=1705, last=1709, closed=True).table
    assert closed[["population", "net_migration"]].drop_duplicates().to_numpy().tolist() == [[3000, 0]]


def test_a_count_beyond_a_gap_is_not_used_and_the_result_says_so(bank, parish):
    parish("1700,3000", "1720,4000", deaths=yearly(100, changes={1703: 0}))
    result = bank.inverse_projection("p", first=1705, last=1709)
    assert result.table["population"].tolist() == pytest.approx([4000] * 5)
    assert "The count of 1700 is not used" in result.fallbacks[0]


def test_every_count_used_passes_the_gate_and_so_do_the_years_that_lead_to_it(bank, parish, load):
    parish(deaths=yearly(100, changes={1725: 0}))
    load("date,age", *["1730,30"] * 2999, "1730,130", ",40", name="souls.csv", event="census")
    with pytest.raises(NotValidatedError, match="age-impossible"):
        bank.inverse_projection("p", first=1726)
    fallbacks = bank.inverse_projection("p", last=1705, unchecked=True).fallbacks
    assert any("p/deaths has 1 suspected gap" in note for note in fallbacks)
    assert any(note.startswith("p/population: unallocated") for note in fallbacks)


def test_a_count_within_a_year_is_carried_to_the_first_of_january(bank, parish):
    parish("1 Jul 1700,3000", header="date,count", deaths=yearly(80))
    assert bank.inverse_projection("p").table["population"][0] == pytest.approx(2990)


def test_a_count_by_age_sets_the_starting_structure(bank, parish):
    parish("1700,0-19,2000", "1700,20+,1000", "1700,unknown,300", header="year,age,count")
    result = bank.inverse_projection("p")
    assert result.population_by_age.query("year == 1700 and age < 20")["population"].sum() == pytest.approx(2200)


def test_without_a_population_it_says_what_to_add(bank, parish):
    parish()
    with pytest.raises(MethodError, match="population=N"):
        bank.inverse_projection("p")
    assert bank.inverse_projection("p", population=3000).table["e0"][0] == pytest.approx(30)


def test_without_births_it_says_what_to_add(bank, load):
    load(*yearly(100))
    with pytest.raises(MethodError, match="no series of births"):
        bank.inverse_projection("p", population=3000)


def test_it_needs_validated_and_unbroken_years(bank, parish):
    parish("1700,3500", deaths=yearly(100, changes={1710: 5}))
    with pytest.raises(NotValidatedError):
        bank.inverse_projection("p")
    assert "Unchecked" in bank.inverse_projection("p", unchecked=True).fallbacks[0]
    bank.confirm_gaps("p/deaths")
    with pytest.raises(MethodError, match=r"1710-01 to 1710-12\. Unbroken in these years: 1700-1709, 1711-1729"):
        bank.inverse_projection("p")


def test_series_that_do_not_overlap_are_joined_and_one_can_stand_in_for_a_gap(bank, parish, load):
    parish("1700,3500", deaths=yearly(100, changes={1710: 5}))
    load(*yearly(90, 1710, 1710), name="transcript.csv", label="transcript")
    both = ["p/deaths", "p/deaths/transcript"]
    with pytest.raises(MethodError, match="overlap in 1710"):
        bank.inverse_projection("p", deaths=both, unchecked=True)
    bank.confirm_gaps("p/deaths")
    assert bank.inverse_projection("p", deaths=both).table["deaths"].tolist()[9:12] == [100, 90, 100]


def test_stillbirths_are_left_out(bank, load):
    load("date,vitality", "1700,live", "1700,stillborn", "1700,", name="b.csv", event="births")
    load("date,age", "1700,stillborn", "1700,60")
    result = bank.inverse_projection("p", population=50)
    assert result.table[["births", "deaths"]].to_numpy().tolist() == [[2, 1]]
    assert "p/births: 1 stillbirth left out." in result.fallbacks


def test_figures_that_cannot_be_projected_are_refused_by_name(bank, parish):
    parish("1700,500", deaths=yearly(150))
    with pytest.raises(MethodError, match="by 1 January 1710"):
        bank.inverse_projection("p")
    for options in ({"births": "p/deaths"}, {"family": "central"}, {"population": -5}, {"childbearing_age": 60}):
        with pytest.raises(UsageError):
            bank.inverse_projection("p", last=1702, **options)


def test_spans_of_years_are_refused(bank, parish):
    parish("1700,3500", deaths=["year,count", "1700-1729,3000"])
    with pytest.raises(MethodError, match="a figure for each year"):
        bank.inverse_projection("p")
