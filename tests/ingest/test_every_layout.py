"""One simulated table, written in every layout and language. Each import gives the same export, or names its doubt."""

import calendar
import csv
import random
from collections import Counter
from itertools import product
from pathlib import Path

import pytest

from bagdad.coding.vocabulary import LANGUAGES, language_file
from bagdad.errors import ImportRefusedError

PLACES = ("Alta", "Bassa")
YEARS = (1801, 1802)
MONTHS = range(1, 13)
SEXES = ("male", "female")


class Words:
    """One of a language's words for each thing, drawn once. Where it has none, the English name serves."""

    def __init__(self, language, draw):
        file = language_file(language)

        def one(words, default):
            return draw.choice([word for word in words if "*" not in word] or [default])

        for name in ("place", "date", "year", "month", "count", "sex", "age"):
            setattr(self, name, file["headers"].get(name, [name])[0])
        self.months = {month: one(file["months"][str(month)], None) for month in MONTHS}
        self.sexes = {sex: one([word for word in file["codes"]["sex"][sex] if len(word) > 1], sex) for sex in SEXES}
        self.total = file.get("total", ["total"])[0]
        self.burials = file["events"]["burials"][0]
        self.died, self.buried = (file["dates_of"][event][0] for event in ("deaths", "burials"))

    def day(self, year, month, day):
        return f"{day} {self.months[month]} {year}"


def simulated_acts(draw):
    cells = product(PLACES, YEARS, MONTHS, SEXES)
    return sorted((p, y, m, draw.randint(1, 28), sex) for p, y, m, sex in cells for _ in range(draw.randint(1, 4)))


def count(acts, place=None, year=None, month=None, day=None, sex=None):
    wanted = (place, year, month, day, sex)
    return sum(all(one in (None, value) for one, value in zip(wanted, act, strict=True)) for act in acts)


def days():
    return [(y, m, d) for y, m in product(YEARS, MONTHS) for d in range(1, calendar.monthrange(y, m)[1] + 1)]


def records(acts, w):
    return [[w.place, w.date, w.sex], *([p, w.day(y, m, d), w.sexes[sex]] for p, y, m, d, sex in acts)]


def records_with_two_dates(acts, w):
    rows = ([p, w.day(y, m, d), w.day(y, m, d) if d % 2 else "", w.sexes[sex]] for p, y, m, d, sex in acts)
    return [[w.place, w.died, w.buried, w.sex], *rows]


def freereg(acts, _):
    rows = (["SOM", p, "St A", "", f"{d} {calendar.month_abbr[m]} {y}"] for p, y, m, d, _ in acts)
    return [["+INFO", "", "", "", "BURIALS"], *rows]


def nimegue(acts, _):
    def row(place, year, month, day, sex):
        return ["NIMEGUEV3", "", place, "", "", "D", f"{day:02}/{month:02}/{year}", *[""] * 7, sex[0].upper()]

    return [row(*act) for act in acts]


def hmd(acts, _):
    rows = ([y, *(count(acts, year=y, sex=sex) for sex in ("female", "male", None))] for y in YEARS)
    return [[f"{PLACES[0]},", "Deaths"], [], ["Year", "Female", "Male", "Total"], *rows]


def spouses(acts, w):
    return [[w.place, w.date], *([p, w.day(y, m, d)] for p, y, m, d, _ in acts for _ in SEXES)]


def counts_with_totals(acts, w):
    rows = (
        [p, y, w.months[m], w.sexes.get(sex, w.total), count(acts, p, y, m, sex=sex)]
        for p, y, m, sex in product(PLACES, YEARS, MONTHS, (None, *SEXES))
    )
    return [[w.place, w.year, w.month, w.sex, w.count], *rows]


def year_given_once(acts, w):
    rows = ([p, y if m == 1 else "", m, count(acts, p, y, m)] for p, y, m in product(PLACES, YEARS, MONTHS))
    return [[w.place, w.year, w.month, w.count], *rows]


def daily_counts(acts, w):
    by_day = Counter(act[:4] for act in acts)
    return [[w.place, w.date, w.burials], *([p, w.day(*day), by_day[p, *day]] for p in PLACES for day in days())]


def months_across(acts, w):
    rows = ([p, y, *(count(acts, p, y, m) for m in (*MONTHS, None))] for p, y in product(PLACES, YEARS))
    return [[w.place, w.year, *w.months.values(), w.total], *rows]


def sexes_across(acts, w):
    rows = ([p, y, m, *(count(acts, p, y, m, sex=s) for s in SEXES)] for p, y, m in product(PLACES, YEARS, MONTHS))
    return [[w.place, w.year, w.month, *w.sexes.values()], *rows]


def years_across(acts, w):
    rows = ([p, w.months[m], *(count(acts, p, y, m) for y in YEARS)] for p, m in product(PLACES, MONTHS))
    return [[w.place, w.month, *YEARS], *rows]


def places_across(acts, w):
    by_day = Counter(act[:4] for act in acts)
    return [[w.date, *PLACES], *([w.day(*day), *(by_day[p, *day] for p in PLACES)] for day in days())]


BY_SEX = (records, records_with_two_dates, counts_with_totals, sexes_across, nimegue)
LAYOUTS = (*BY_SEX, freereg, spouses, year_given_once, daily_counts, months_across, years_across, places_across, hmd)
SEPARATORS = {freereg: ",", nimegue: ";", hmd: " "}
NEEDS = {places_across: {"across": "place"}, spouses: {"layout": "spouses"}}


def exported(bank, series, by):
    table = bank.export(series, by=by, unchecked=True).table
    table = table[table["recorded"] > 0].assign(place=lambda rows: rows["series"].str.split("/").str[0])
    assert set(table["status"]) == {"observed"}
    return {tuple(row[:-1]): row[-1] for row in table[["place", *by, "count"]].itertuples(index=False)}


def write(name, rows, separators, draw):
    with Path(name).open("w", newline="", encoding=draw.choice(["utf-8", "utf-8-sig", "utf-16"])) as file:
        csv.writer(file, delimiter=draw.choice(separators)).writerows(rows)


def check(bank, language, layout):
    draw = random.Random(f"{language} {layout.__name__}")
    acts = simulated_acts(draw)
    if layout is hmd:  # it holds one place
        acts = [act for act in acts if act[0] == PLACES[0]]
    write("in.csv", layout(acts, Words(language, draw)), SEPARATORS.get(layout, ",;\t"), draw)
    options = {"event": "marriages" if layout is spouses else "burials", "label": layout.__name__}
    if layout in NEEDS:
        with pytest.raises(ImportRefusedError, match=next(iter(NEEDS[layout]))):
            bank.import_files("in.csv", **options)
    (file,) = bank.import_files("in.csv", **options, **NEEDS.get(layout, {})).files
    by = ["year", "month", "sex"] if layout in BY_SEX else ["year", "month"]
    if layout is hmd:
        by = ["year", "sex"]
    cells = ((p.lower(), {"year": y, "month": m, "sex": sex}) for p, y, m, _, sex in acts)
    expected = Counter((place, *(cell[name] for name in by)) for place, cell in cells)
    assert exported(bank, file.series, by) == expected, f"{layout.__name__} in {language}"


@pytest.mark.parametrize(("layout", "language"), list(zip(LAYOUTS, LANGUAGES, strict=True)))
def test_each_layout_gives_the_same_export_in_some_language(bank, layout, language):
    check(bank, language, layout)


@pytest.mark.trial
@pytest.mark.parametrize("language", LANGUAGES)
def test_every_layout_gives_the_same_export_in_every_language(bank, language):
    for layout in LAYOUTS:
        check(bank, language, layout)


def census_records(people, w):
    return [[w.place, w.date, w.sex, w.age], *([p, w.day(1861, 4, 7), w.sexes[sex], age] for p, sex, age in people)]


def freecen(people, _):
    """A parish and a district are written on their first row alone."""
    rows = [["civil_parish", "enumeration_district", "schedule_number", "uninhabited_flag", "forenames", "sex", "age"]]
    for number, (place, sex, age) in enumerate(people):
        is_first = number == 0 or people[number - 1][0] != place
        rows.append([*([place, 1] if is_first else ["", ""]), number + 1, "", "Alex", sex[0].upper(), age])
    return rows


def check_census(bank, language, layout):
    draw = random.Random(f"{language} {layout.__name__}")
    people = [(place, draw.choice(SEXES), draw.randint(0, 90)) for place in PLACES for _ in range(40)]
    write("1861.csv", layout(people, Words(language, draw)), ",;\t", draw)
    (file,) = bank.import_files("1861.csv", event="population", label=layout.__name__).files
    expected = Counter((place.lower(), 1861, sex, str(age)) for place, sex, age in people)
    assert exported(bank, file.series, ["year", "sex", "age"]) == expected, f"{layout.__name__} in {language}"


@pytest.mark.parametrize("layout", [census_records, freecen])
def test_each_layout_of_a_census_gives_the_same_export(bank, layout):
    check_census(bank, "sv", layout)


@pytest.mark.trial
@pytest.mark.parametrize("language", LANGUAGES)
def test_every_layout_of_a_census_gives_the_same_export_in_every_language(bank, language):
    for layout in (census_records, freecen):
        check_census(bank, language, layout)
