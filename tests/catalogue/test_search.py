import numpy as np
import pytest

from bagdad.errors import NotFoundError, UsageError


@pytest.fixture(autouse=True)
def _holdings(load):
    years = [*range(1650, 1661), *range(1700, 1711)]
    load("year,count", *(f"{year},30" for year in years), place="Forlì", event="baptisms")
    load("date", "1800", "1801", place="San Marco", label="civil")


def test_a_series_is_described_from_its_data(bank):
    assert bank.search("forli").iloc[0].to_dict() == {
        "series": "forli/births",
        "place": "Forlì",
        "event": "births",
        "first": 1650,
        "last": 1710,
        "covered_years": 22,
        "method": "aggregate",
        "held": True,
        "status": "unchecked",
        "recorded_as": "baptisms",
        "spans": "1650-1660, 1700-1710",
        **dict.fromkeys(("sheet", "compiler", "medium")),
    }
    bank.check()
    assert bank.search()[["covered_years", "method", "status"]].to_numpy().tolist() == [
        [22, "aggregate", "open"],
        [2, "anonymous individual", "validated"],
    ]


@pytest.mark.parametrize(
    ("conditions", "places"),
    [
        ({"text": "FORLÌ baptisms"}, ["Forlì"]),
        ({"text": "marco burials"}, ["San Marco"]),
        ({"text": "'; DROP TABLE series; --"}, []),
        ({"place": "san marco"}, ["San Marco"]),
        ({"event": "burials"}, ["San Marco"]),
        ({"first": np.int64(1710)}, ["Forlì", "San Marco"]),
        ({"first": 1670, "last": 1690}, []),
        ({"status": "validated"}, []),
    ],
)
def test_conditions(bank, conditions, places):
    assert bank.search(**conditions)["place"].tolist() == places


def test_a_near_miss_suggests_the_name(bank):
    with pytest.raises(NotFoundError, match='Did you mean "forli/births"'):
        bank.export("forly/births")


def test_a_label_may_be_left_out_while_only_one_series_fits(bank, load):
    assert len(bank.records("san-marco/deaths")) == 2
    load("date", "1800", place="San Marco", label="parish")
    with pytest.raises(UsageError, match="civil or san-marco/deaths/parish"):
        bank.records("san-marco/deaths")
