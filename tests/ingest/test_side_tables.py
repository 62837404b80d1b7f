"""Designs, life tables, surname pairs and cards, as spreadsheets save them. All the figures are invented."""

from pathlib import Path

import pytest

from bagdad.analysis.loader.design import load_design
from bagdad.analysis.loader.surname_merges import read_pairs
from bagdad.analysis.projection.own_model import read_table
from bagdad.catalogue.card_files import read_cards
from bagdad.errors import BagdadError


def italian_csv(rows):
    def written(cell):
        if isinstance(cell, bool):
            return "VERO" if cell else "FALSO"
        return str(cell).replace(".", ",") if isinstance(cell, float) else str(cell)

    lines = [";".join(map(written, row)) + "\r\n" for row in rows]
    Path("table.csv").write_bytes("".join(lines).encode("cp1252"))
    return Path("table.csv")


@pytest.fixture(params=["csv", "csv under a title", "xlsx"])
def saved(request, workbook):
    """Save rows as an Italian Excel does."""

    def saved(*rows):
        if request.param == "xlsx":
            workbook("table.xlsx", Foglio1=rows)
            return Path("table.xlsx")
        return italian_csv(rows if request.param == "csv" else [["Località e età"], [], *rows])

    return saved


def test_a_design(saved):
    design = load_design(
        saved(
            ["Place", "Stratum", "Probability", "Selected"],
            ["Città di Castello", "Valle più alta", 0.125, True],
            ["Forlì", "piano", 0.625, False],
        )
    )
    assert design.places == ["citta-di-castello", "forli"]
    assert [design.stratum(place) for place in design.places] == ["Valle più alta", "piano"]
    assert [design.chance(place) for place in design.places] == [0.125, 0.625]
    assert [design.is_selected(place) for place in design.places] == [True, False]


def test_a_stratum_is_not_split_by_the_way_it_is_typed():
    typed = ["Città", "CITTÀ", "Citta\u0300", "città.", "<500", ">500"]
    rows = [f"p{number},{stratum}\n" for number, stratum in enumerate(typed)]
    Path("design.csv").write_text("".join(["place,stratum\n", *rows]), encoding="utf-8")
    design = load_design("design.csv")
    assert [design.stratum(place) for place in design.places] == [*["Città"] * 4, "<500", ">500"]


def test_a_life_table(saved):
    rows = [["age", "qx", "ex", "età"], [0, 0.225, 31.5, ""], [1, 0.125, 39.5, ""], [5, 1, 41.125, "e più"]]
    table, _ = read_table(saved(*rows))
    assert table.age.tolist() == [0, 1, 5]
    assert table.qx == pytest.approx([0.225, 0.125, 1])
    assert table.ex[-1] == pytest.approx(41.125)


def test_survivors_with_a_point_for_the_thousands():
    table, _ = read_table(italian_csv([["age", "lx"], [0, "1.000"], [1, "800"], [5, "600"]]))
    assert table.qx == pytest.approx([0.2, 0.25, 1])


def test_surname_pairs(saved):
    assert read_pairs(saved(["variant", "into", "similarity"], ["Nicolò", "Niccolò", 0.9])) == [("Nicolò", "Niccolò")]


def test_cards(saved):
    (place,) = read_cards([saved(["card", "name", "latitude", "longitude"], ["place", "Forlì", 44.222, 12.041])])
    assert (place.name, place.latitude, place.longitude) == ("Forlì", 44.222, 12.041)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([["a", 0.5, "forse"]], 'line 2, column "selected": "forse" is neither yes nor no'),
        ([["a", 1.5, True]], 'line 2, column "probability": "1,5" is no probability'),
        ([["a", 0.5, True], ["A", 0.5, False]], "line 3.*has another row, on line 2"),
    ],
)
def test_a_design_that_could_be_misread_is_refused_by_its_cell(rows, message):
    def read():
        design = load_design(italian_csv([["place", "probability", "selected"], *rows]))
        return design.chance("a"), design.is_selected("a")

    with pytest.raises(BagdadError, match=message):
        read()
