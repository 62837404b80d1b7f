"""Arrays and NumPy's numbers give what lists and Python's numbers give."""

import numpy as np
import pandas as pd
import pytest

from bagdad import Bank
from bagdad.errors import UsageError

PARISH = "simulated-parish"
BURIALS = f"{PARISH}/burials"
CALLS = {
    "export": lambda bank, many, one: bank.export(
        many([BURIALS]), by=many(["year", "age"]), age_classes=many([0, 20, 40]), first=one(1800), last=one(1802)
    ),
    "life_table": lambda bank, many, one: bank.life_table(
        PARISH, method="deaths", deaths=many([BURIALS]), age_classes=many([0, 20, 40]), growth_rate=one(0.005)
    ),
    "crude_rates": lambda bank, many, one: bank.crude_rates(
        PARISH, split_at=many([1, 10]), population=one(2000), first=one(1790), last=one(1809), period=one(10)
    ),
    "inverse_projection": lambda bank, many, one: bank.inverse_projection(
        PARISH, first=one(1790), last=one(1794), death_classes=many([0, 5, 50]), population=one(2000)
    ),
    "endogamy": lambda bank, many, one: bank.endogamy(many([PARISH]), distance_classes=many([0, 5, 10])),
    "lags": lambda bank, many, one: bank.lags(
        BURIALS, f"{PARISH}/indicator/wheat", model=one(2), crisis=many([(1816, 1818)]), fill=one(True)
    ),
}


@pytest.fixture
def full_bank(start_from, fixture_bank):
    start_from(fixture_bank)
    return Bank()


@pytest.mark.parametrize("name", CALLS)
def test_arrays_give_what_lists_give(name, full_bank):
    expected = CALLS[name](full_bank, list, lambda number: number)
    for many in (np.array, pd.Series, tuple):
        result = CALLS[name](full_bank, many, lambda number: np.array([number])[0])
        pd.testing.assert_frame_equal(result.table, expected.table)


def test_a_range_gives_what_a_list_gives(full_bank):
    tables = [full_bank.export(BURIALS, by="age", age_classes=ages).table for ages in (range(0, 60, 20), [0, 20, 40])]
    pd.testing.assert_frame_equal(*tables)


def test_numpys_numbers_are_stored_as_numbers(bank):
    place = bank.add_card("place", {"name": "Adria", "latitude": np.float32(45.5), "longitude": np.int64(12)})
    assert [(card.id, card.latitude, card.longitude) for card in bank.cards()] == [(place.id, 45.5, 12)]


def test_an_empty_list_of_names_is_not_the_whole_bank(full_bank):
    nothing = full_bank.search(event="burials", first=1, last=2)["series"]
    with pytest.raises(UsageError, match="empty"):
        full_bank.check(nothing)


def test_a_float_serves_for_a_whole_number_only_if_it_is_one(full_bank):
    expected = full_bank.export(BURIALS, by="age", first=1800, age_classes=[0, 20, 40]).table
    found = full_bank.export(BURIALS, by="age", first=np.float64(1800), age_classes=np.linspace(0, 40, 3)).table
    pd.testing.assert_frame_equal(found, expected)
    with pytest.raises(UsageError, match="first= takes whole numbers, and nan is not one"):
        full_bank.crises(PARISH, first=np.nan)
    with pytest.raises(UsageError, match="ids= takes whole numbers"):
        full_bank.delete_records(np.array([1.5]))
