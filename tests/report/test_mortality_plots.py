import pytest

from bagdad.report.plots import draw


@pytest.fixture
def places(load):
    ages = {"0": 20, "1-4": 0, "5-39": 15, "40+": 25}
    deaths = [
        f"{place},{year},{age},{n + extra}"
        for place, extra in (("P", 0), ("Q", 9))
        for year in (1700, 1701)
        for age, n in ages.items()
    ]
    load("place,year,age,count", *deaths, place=None)
    load("year,count", "1700,80", "1701,100", name="births.csv", event="births")


def drawn(figure, panel, line=0):
    return list(figure.axes[panel].lines[line].get_ydata())


@pytest.mark.usefixtures("places")
def test_each_result_is_drawn_from_its_table(bank):
    table = bank.life_table("p", draws=20)
    assert drawn(draw(table), 0) == table.table["lx"].tolist()
    periods = bank.life_tables("p", period=1)
    assert drawn(draw(periods), 0) == periods.table.query("age == 0")["ex"].tolist()
    fitted = bank.brass("q")
    assert drawn(draw(fitted), 1, 1) == fitted.table["lx"].tolist()
    standard = bank.standard_table(["p", "q"])
    assert drawn(draw(standard), 0, -1) == standard.table["median"].tolist()[:-1]
    parts = bank.decompose("p", "q")
    assert [bar.get_height() for bar in draw(parts).axes[0].patches] == parts.table["contribution"].tolist()


@pytest.mark.usefixtures("places")
def test_infant_mortality_is_drawn_against_births_with_lines_of_equal_parts(bank):
    points, *curves = draw(bank.crude_rates("p", population=2000)).axes[1].lines
    assert points.get_xydata().tolist() == [[40, 250], [50, 200]]
    assert len(curves) >= 2
    assert all(curve.get_xydata().prod(axis=1).std() < 1e-6 for curve in curves)


def test_the_barest_tables_can_be_drawn(load, run):
    load("date,age", "1700-01-01,0", covers=(1700, 1700))
    run("analyse life-table p --plot table.svg")
    assert "Drew" in run("analyse crude-rates p --population 10 --plot rates.svg").err
