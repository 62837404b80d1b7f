import tomllib

import pytest

from bagdad.errors import ImportRefusedError

BURIALS = [
    "date,sex,age,name",
    "04/05/1700,M,3 days,Anna",
    "25/06/1700,F,40,Bea",
    "01/07/1701,F,child,Cleo",
    "02/07/1703,,70,Dino",
]


def test_a_dry_run_shows_three_rows_as_written_and_as_read(load):
    (file,) = load(*BURIALS, dry_run=True).files
    assert [sample.line for sample in file.samples] == [2, 4, 5]
    assert file.samples[0].written == {"date": "04/05/1700", "sex": "M", "age": "3 days"}
    assert file.samples[0].read == {"date": "4 May 1700", "sex": "male", "age": "3 days"}


def test_a_dry_run_gives_the_years_the_events_a_year_and_the_spreads(load):
    (file,) = load(*BURIALS, dry_run=True).files
    (held,) = file.contents
    assert (held.event, held.years, held.total, held.a_year) == ("burials", (1700, 1703), 4, (1, 1, 2))
    assert held.ages == {"age": {"0": 1, "15-59": 1, "60+": 1, "wider classes": 1}}
    assert held.sexes == {"male": 1, "female": 2, "unknown": 1}
    assert file.warnings == ()


def test_counts_are_weighed_and_each_event_stands_apart(load):
    lines = ["event,year,sex,count", "births,1700,M,30", "births,1700,F,10", "births,1701,M,", "deaths,1700-1709,F,50"]
    births, deaths = load(*lines, event=None).files[0].contents
    assert (births.years, births.total, births.sexes) == ((1700, 1700), 40, {"male": 30, "female": 10})
    assert (deaths.years, deaths.a_year) == ((1700, 1709), (5, 5, 5))


def test_the_command_prints_what_was_understood(load, run):
    load(*BURIALS, dry_run=True)
    said = run("import in.csv --place P --event burials --dry-run").err
    assert "Line 2: 04/05/1700 | M | 3 days  ->  4 May 1700, sex male, age 3 days" in said
    assert "4 burials in 1700-1703: from 1 to 2 a year" in said
    assert "Anna" not in said


@pytest.mark.parametrize(
    ("label", "values", "what"),
    [
        ("who", ["boy", "girl", "girl"], "sexes"),
        ("lived", ["3 months", "40", "2 years"], "ages"),
        ("reported age", ["3", "40", "2"], "ages"),
        ("kind", ["burial", "baptism", "burial"], "events"),
        ("remark", ["", "stillborn", "poor"], "stillbirths"),
        ("victims", ["4", "19", "2"], "counts"),
    ],
)
def test_an_unstored_column_that_seems_to_matter_is_warned_of(load, label, values, what):
    dates = ["1700-01-03", "1700-01-04", "1700-03-19"]
    lines = [f"date,{label}", *map(",".join, zip(dates, values, strict=True))]
    (warning,) = load(*lines, dry_run=True).files[0].warnings
    assert warning.code == "unstored-column"
    assert f'"{label}" is not stored, but seems to hold {what}' in warning
    assert load(*lines, ignore_columns=label, dry_run=True).files[0].warnings == ()


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (["when,how_old,latitude", "1880-01-05,0,55.6767", "1880-02-07,31,55.6811"], {"date": "when"}),
        (["a,b,c", "1840-06-24,1884-07-08,boy", "1848-04-18,1901-07-27,girl"], {"sex": "c"}),
        (["birth as given,when", "1840-06-24,1884-07-08"], {"birth_date": "birth as given", "date": "when"}),
        (["when,initial,lived", "1880-01-05,M,3 weeks", "1880-02-07,M,40"], {"date": "when", "age": "lived"}),
        (["tempo,quanti", "1700,31", "1701,40"], {"year": "tempo", "count": "quanti"}),
    ],
)
def test_a_draft_fills_in_only_what_has_evidence(load, lines, expected):
    with pytest.raises(ImportRefusedError) as refused:
        load(*lines)
    draft = str(refused.value).partition("\n\n")[2].removesuffix("Nothing was imported.")
    assert tomllib.loads(draft)["columns"] == expected
