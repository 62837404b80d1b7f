"""What holds for the figure of every method: it is fit to print, and in grey."""

import re
from itertools import combinations
from pathlib import Path

import pytest
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_hex, to_rgb
from matplotlib.figure import Figure
from matplotlib.text import Text
from PIL import Image

from bagdad import Bank
from bagdad.report.plots import _FIGURES, draw

PARISH = "simulated-parish"
PLACES = ["parish-a", "parish-b", "parish-c"]
YEARS = {"first": 1790, "last": 1809}
DESIGN = Path(__file__).parents[2] / "fixtures/region/parishes.csv"
LEAST_STEP_OF_GREY = 0.1
# A new figure fails here until it has a result to draw.
RESULTS = {
    "affinity": lambda bank: [bank.affinity(PARISH, period=20)],
    "age-pyramids": lambda bank: [bank.inverse_projection(PARISH, **YEARS).pyramids([1790, 1800])],
    "brass": lambda bank: [bank.brass(PARISH, method="deaths")],
    "consanguinity": lambda bank: [bank.consanguinity(PARISH, period=20)],
    "crises": lambda bank: [bank.crises(PARISH, fill=True)],
    "crude-rates": lambda bank: [bank.crude_rates(PARISH, period=10, split_at=[1, 10], fill=True)],
    "decompose": lambda bank: [bank.decompose(*PLACES[:2], method="deaths")],
    "endogamy": lambda bank: [bank.endogamy(PARISH, period=20)],
    "heaping": lambda bank: [bank.heaping(f"{PARISH}/deaths", correct=True)],
    "indicators": lambda bank: [bank.indicators(PLACES, period=period, only=["birth_rate"]) for period in (10, None)],
    "inverse-projection": lambda bank: [bank.inverse_projection(PARISH, **YEARS)],
    "isonymy": lambda bank: [bank.isonymy(PARISH, period=20, permutations=20)],
    "lags": lambda bank: [bank.lags(f"{PARISH}/deaths", f"{PARISH}/indicator/wheat", ages="0-4", fill=True)],
    "life-table": lambda bank: [bank.life_table(PARISH, method="deaths", draws=20)],
    "life-tables": lambda bank: [bank.life_tables(PARISH, method="deaths", period=10, draws=20, **YEARS)],
    "marriage-cohort": lambda bank: [bank.marriage_cohort(PARISH, first=1790)],
    "model-table": lambda bank: [bank.model_table(level=5)],
    "own-children": lambda bank: [bank.own_children(f"{PARISH}/population/census", e0=35)],
    "own-children-factors": lambda bank: [bank.own_children_factors(e0=35)],
    "reconstruct": lambda bank: [bank.reconstruct(PARISH, **YEARS)],
    "regional-total": lambda bank: [bank.regional_total(design=DESIGN, period=period) for period in (1, 10)],
    "sample-plan": lambda bank: [bank.sample_plan(design=DESIGN, size=4)],
    "seasonality": lambda bank: [bank.seasonality(PARISH)],
    "stable": lambda bank: [bank.stable(PARISH, period=10)],
    "standard-table": lambda bank: [bank.standard_table(PLACES)],
}


@pytest.fixture
def fixtures(start_from, fixture_bank):
    start_from(fixture_bank)
    return Bank()


def grey(colour):
    red, green, blue = to_rgb(colour)
    return 0.299 * red + 0.587 * green + 0.114 * blue


def alike_in_grey(axes):
    """Return the pairs of lines, and of named bars or areas, that only their colour tells apart."""

    def shape(line):
        hollow = line.get_fillstyle() == "none" or line.get_markerfacecolor() == "white"
        return line.get_linestyle(), str(line.get_marker()), hollow

    def same_width(one, other):
        widths = sorted([one.get_linewidth(), other.get_linewidth()])
        return one.get_linestyle() == "None" or widths[1] < 1.5 * widths[0]

    # Rules across the whole panel, such as that of zero, are not in the data's coordinates.
    lines = [line for line in axes.lines if len(line.get_xdata()) and line.get_transform() == axes.transData]
    pairs = [
        (one.get_label(), other.get_label())
        for one, other in combinations(lines, 2)
        if to_hex(one.get_color()) != to_hex(other.get_color())
        and shape(one) == shape(other)
        and same_width(one, other)
    ]
    fills = {bars.get_label(): bars[0].get_facecolor() for bars in axes.containers if getattr(bars, "patches", None)}
    fills |= {
        area.get_label(): area.get_facecolor()[0]
        for area in axes.collections
        if isinstance(area, PolyCollection) and area.get_alpha() is None
    }
    named = [label for label in fills if not label.startswith("_")]
    return pairs + [
        (one, other)
        for one, other in combinations(named, 2)
        if abs(grey(fills[one]) - grey(fills[other])) < LEAST_STEP_OF_GREY
    ]


@pytest.mark.parametrize("method", sorted(set(_FIGURES) - {"surname-variants"}))
def test_axes_are_labelled_names_are_words_and_colour_is_not_needed(method, fixtures):
    for result in RESULTS[method](fixtures):
        assert result.method == method
        figure = draw(result)
        assert figure.get_suptitle()
        for axes in figure.axes:
            assert axes.get_xlabel(), axes.get_title("left")
            assert axes.get_ylabel(), axes.get_title("left")
            assert alike_in_grey(axes) == []
        texts = [text.get_text() for text in figure.findobj(Text)]
        assert [text for text in texts if re.search(rf"{PARISH}|[a-z][_/][a-z]", text)] == []


def test_what_only_colour_tells_apart_is_found():
    axes = Figure().add_subplot()
    for label, colour, dashes in (("a", "red", "-"), ("b", "green", "-"), ("c", "blue", "--")):
        axes.plot([0, 1], color=colour, linestyle=dashes, label=label)
    for label, colour in (("d", "red"), ("e", "green"), ("f", "white")):
        axes.bar(0, 1, color=colour, label=label)
    assert alike_in_grey(axes) == [("a", "b"), ("d", "e")]


def test_series_are_named_in_words_with_their_years(load, bank, monthly):
    load(*monthly(), place="San Zeno", label="second survey")
    result = bank.seasonality("san-zeno", first=1710, last=1719)
    assert result.plot().axes[0].get_title("left") == "San Zeno, 1710-1719: 1,200 burials (second survey)"


def test_the_title_can_be_left_out(run):
    table = Bank.model_table(level=5)
    assert table.plot(title=False).get_suptitle() == ""
    Bank.plot(table, "call.svg", title=False)
    run("analyse model-table --level 5 --plot command.svg --no-title")
    run("analyse model-table --level 5 --plot titled.svg")
    titled = [path.name for path in Path().glob("*.svg") if table.title in path.read_text(encoding="utf-8")]
    assert titled == ["titled.svg"]
    assert "--plot" in run("analyse model-table --level 5 --no-title", status=2).err


def test_a_png_has_300_dots_to_the_inch():
    figure = Bank.model_table(level=5).plot("table.png")
    with Image.open("table.png") as image:
        assert image.info["dpi"] == pytest.approx((300, 300), abs=0.01)
        assert image.width == 300 * figure.get_figwidth()


def test_endogamy_names_the_outsiders_places_and_adds_distances_once_they_are_known(load, bank):
    header = "date,groom_residence,bride_residence"
    load(header, r"1700-01-10,$\oops$,P", r"1700-02-10,$\oops$,P", "1700-03-10,Q,P", event="marriages")
    _, origins = bank.endogamy("p", unchecked=True).plot("endogamy.svg").axes
    assert [label.get_text() for label in origins.get_xticklabels()] == [r"$\oops$", "Q"]
    assert [bar.get_height() for bar in origins.containers[1]] == [2, 1]
    bank.edit_card("place", "p", {"latitude": 45, "longitude": 12})
    bank.add_card("place", {"name": "Q", "latitude": 45.1, "longitude": 12})
    *_, directions = bank.endogamy("p", unchecked=True).plot().axes
    assert [bar.get_height() for bar in directions.containers[1]] == [1, 0, 0, 0, 0, 0, 0, 0, 2]


def test_a_parish_without_outsiders_is_drawn(load, bank):
    load("date,groom_residence,bride_residence", "1700-01-10,P,P", event="marriages")
    rates, origins = bank.endogamy("p", unchecked=True).plot("endogamy.svg").axes
    assert ([bar.get_height() for bar in rates.patches], list(origins.patches)) == ([1, 1], [])
