import pytest

from bagdad.errors import ImportRefusedError

FIGURES = "1,2,3,4,5,6,7,8,9,10,11,12"


@pytest.mark.parametrize(
    "header",
    [
        "Anno,Gen,Feb,Mar,Apr,Mag,Giu,Lug,Ago,Set,Ott,Nov,Dic,Totale",
        "Année,J,F,M,A,M,J,J,A,S,O,N,D,Total",
        "Anni,G,F,M,A,M,G,L,A,S,O,N,D,Tot.",
        "Jahr,I,II,III,IV,V,VI,VII,VIII,IX,X,XI,XII,Summe",
        f",{FIGURES},Total",
    ],
)
def test_a_counting_sheet_gives_its_months_and_never_its_totals(load, counts, header):
    (file,) = load(header, f"1700,{FIGURES},78", f"Total,{FIGURES},78").files
    assert counts("month") == [[month, month] for month in range(1, 13)]
    assert file.settings["layout"] == "grid"


@pytest.mark.parametrize(
    ("lines", "by", "expected"),
    [
        (["year,burials", "1700,31", "1701,32"], ["year"], [[1700, 31], [1701, 32]]),
        (["year,count", "1700,31", "1701,32", "Total,63"], ["year"], [[1700, 31], [1701, 32]]),
        (["place,year,Jan", ",-,-", "Somme,1700,3"], ["year"], [[1700, 3]]),
        (["anno,nati,morti", "1700,5,3"], ["year"], [[1700, 3]]),
        (["año,H,M,sin datos", "1700,5,3,1"], ["sex"], [["male", 5], ["female", 3], ["unknown", 1]]),
        (["year,0,1-4,5+", "1700,5,3,1"], ["age"], [["0", 5], ["1-4", 3], ["5+", 1]]),
        (["year,sex,Jan,Feb", "1700,M,1,2", "1700,F,3,", "1700,Total,4,9"], ["sex"], [["male", 3], ["female", 3]]),
        (["year,deaths,male deaths,female deaths", "1700,5,2,3"], ["sex"], [["male", 2], ["female", 3]]),
        ([",Births,,Deaths,", "Year,M,F,M,F", "1700,1,2,3,4"], ["sex"], [["male", 3], ["female", 4]]),
        (["year,Jan", "1700,1", "Total,1", "1701,2", "Total,2", "Total,3"], ["year"], [[1700, 1], [1701, 2]]),
        (["year;M;F;Total", "1700;0,33;0,33;0,67"], ["year"], [[1700, 0.66]]),
        (["year;M;F;Total", "1700;600;500;1.100"], ["year"], [[1700, 1100]]),
    ],
)
def test_events_sexes_and_ages_across(load, counts, lines, by, expected):
    load(*lines, event=None if "nati" in lines[0] or "Births" in lines[0] else "deaths")
    assert counts(*by) == expected


def test_a_blank_month_is_missing(bank, load):
    load("year,Jan,Feb,Mar,unknown,total", "1700,3,,0,,9")
    table = bank.export("p", by="month", unchecked=True).table
    assert table["status"].tolist()[:3] == ["observed", "missing", "observed"]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["year,Jan,Feb,Total", "1700,1,2,4"], 'line 2, column "Total": "4" is a total, but its parts add up to 3'),
        (["year,Jan,Feb,Total", "1700,5,,4"], "add up to 5"),
        (["year,Jan", "1700,1", "1701,2", "Total,4"], 'line 4, column "Jan": "4" is a total'),
        (["year,Jan,Feb", "1700,1,many"], 'line 2, column "Feb": "many" is not a number'),
        (["year,Jan,Feb", "soon,1,2"], '^in.csv, line 2, column "year": "soon" is not a year[^"]*$'),
        (["year,sex,Jan", "1700,Total,4", "1700,M,1"], "add up to 1"),
        (["year,count", "1700,31", "Total,63"], "add up to 31"),
        (["year,Jan,Fbe", "1700,1,2"], '"Fbe", has figures'),
        (["year,1,2,3", "1700,1,2,3"], "months or ages"),
        (["year,0,01-Apr", "1700,1,2"], "age class 1-4"),
        (["year,Jan,January", "1700,1,2"], 'columns 2 and 3 both count "January"'),
    ],
)
def test_a_grid_that_could_be_misread_is_refused(load, lines, message):
    with pytest.raises(ImportRefusedError, match=message):
        load(*lines)


def test_monthly_counts_follow_the_year_start(load, counts):
    (file,) = load("year,Feb,Mar,Apr", "1650,1,2,3", year_start="florentine").files
    assert counts("year", "month") == [[1650, 3, 2], [1650, 4, 3], [1651, 2, 1]]
    assert "stay in the written year" in " ".join(file.notes)


HMD = ["Upland, Population size (1-year)\tLast modified: 01 Jan 2020", "", "  Year   Age   Female   Male   Total"]


def test_hmd_keeps_the_new_territory_and_has_no_third_sex(load, counts):
    rows = ["1920 110+ 1.00 2.00 3.00", "1921- 110+ 3.00 4.00 7.00", "1921+ 110+ 5.00 6.00 11.00", "1922 110+ . . ."]
    (file,) = load(*HMD, *rows, "1923 110+ . . 9.00", place=None, event=None).files
    assert counts("year", "sex", series="upland/population") == [
        *([1920, "male", 2], [1920, "female", 1], [1921, "male", 6], [1921, "female", 5], [1923, "unknown", 9])
    ]
    assert "territory changed in 1921" in " ".join(file.notes)


def test_hmd_cohorts_are_birth_years(load, counts):
    load("Year Age Cohort Female Male Total", "1751 0 1751 1.5 1 2.5", "1751 0 1750 1 1 2", "1751 110+ . 0 0 0")
    assert counts("birth_year") == [[1750, 2], [1751, 2.5]]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["Upland, Death rates (period 1x1)", HMD[2], "1920 0 0.1 0.1 0.1"], "no counts"),
        ([*HMD, "1920 0 1 2 3"], "holds population, not burials"),
        ([HMD[2], "1920 0 1 2 3", "1920 1 2 3"], "line 3: a cell is left out"),
        (["date,Female,Male", "1920,1,2"], "no column headed"),
        ([HMD[2], "1920 0 1 2 4"], "add up to 3"),
    ],
)
def test_an_hmd_table_that_could_be_misread_is_refused(load, lines, message):
    with pytest.raises(ImportRefusedError, match=message):
        load(*lines, layout="hmd")
