import pytest

from bagdad.errors import MethodError

YEARS = range(1700, 1710)


@pytest.fixture
def parish(counts, load):
    """Forty births and thirty deaths a year, ten of them infants'."""

    def parish(*souls):
        counts("deaths", dict.fromkeys(YEARS, {"0": 8, "1+": 16, "unknown": 6}))  # noqa: RUF024
        load("year,count", *(f"{year},40" for year in YEARS), name="births.csv", event="births")
        if souls:
            load("year,count", *souls, name="souls.csv", event="population")

    return parish


def test_the_relations_hold_by_period(bank, parish):
    parish("1700,950", "1710,1150")
    first, second = bank.crude_rates("p", period=5).table.to_dict("records")
    assert (first["population"], second["population"], second["year"], second["last_year"]) == (
        pytest.approx(1000),
        pytest.approx(1100),
        1705,
        1709,
    )
    names = ("m", "m_0", "m_1_plus", "n", "m_less_qn", "m_above_1")
    assert [first[f"{name}_per_1000"] for name in names] == pytest.approx([30, 10, 20, 40, 20, 20 / 0.966])
    assert first["q0"] == pytest.approx(0.25)


def test_one_count_is_carried_both_ways_by_natural_increase(bank, parish):
    parish("1705,1000")
    result = bank.crude_rates("p")
    assert result.table["population"].tolist() == pytest.approx(range(955, 1050, 10))
    assert "carried by natural increase" in result.fallbacks[0]


def test_a_count_that_nothing_leads_to_stands_unchanged(bank, parish):
    parish("1690,1000")
    result = bank.crude_rates("p")
    assert set(result.table["population"]) == {1000}
    assert "stands unchanged" in result.fallbacks[0]


def test_no_population_or_too_small_a_one_is_refused(bank, parish, load):
    parish()
    with pytest.raises(MethodError, match="population=N"):
        bank.crude_rates("p")
    load("year,count", "1710,50", name="souls.csv", event="population")
    with pytest.raises(MethodError, match="nobody in 1700-1704"):
        bank.crude_rates("p")


def test_what_is_not_known_is_empty_and_never_zero(bank, counts, load, run):
    counts("deaths", {1700: {"0": 1, "unknown": 9}, 1701: {"0": 4, "1+": 6}, 1702: {"0": 0, "1+": 0}})
    load("year,count", "1701,20", "1702,20", name="births.csv", event="births")
    run("gap dismiss p/deaths --all")
    result = bank.crude_rates("p", population=500)
    assert result.table["m_per_1000"].tolist() == [20, 20, 0]
    assert result.table[["m_0_per_1000", "births"]].fillna(-1).to_numpy().tolist() == [[-1, -1], [8, 20], [0, 20]]
    assert all(words in " ".join(result.fallbacks) for words in ("no age in 1700", "not known for 1700"))
