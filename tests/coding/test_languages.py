"""Dates, ages, codes and headers in the six languages, and in every calendar and year start."""

from contextlib import suppress
from datetime import date, timedelta

import pytest
from convertdate import julian
from hypothesis import given
from hypothesis import strategies as st

from bagdad.coding.ages import class_made_a_date, read_age
from bagdad.coding.calendars import YEAR_STARTS, day_number
from bagdad.coding.codes import read_code, sex_letters
from bagdad.coding.dates import DateReader, date_order_shown
from bagdad.coding.headers import header_meaning
from bagdad.coding.numbers import read_number
from bagdad.coding.periods import read_period
from bagdad.coding.words import fold, languages, meanings, word_list
from bagdad.errors import UnreadableError


def parts(read):
    return read.year, read.month, read.day


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        *[
            (text, (1702, 1, 3))
            for text in ("1702 adì 3 genaro", "a dì 3 di Gennaio dell'anno 1702", "3ten Jänner 1702")
        ],
        *[(text, (1688, 2, 1)) for text in ("1° febbraio 1688", "1º de febrero de 1688", "le premier février 1688")],
        ("die xiiij mensis Martii anno Domini MDCLXXXVIII", (1688, 3, 14)),
        ("vingt-et-un août 1741", (1741, 8, 21)),
        ("sept mars 1741", (1741, 3, 7)),
        ("16300714", (1630, 7, 14)),
        ("28 febbraio 1630 m.v.", (1631, 2, 28)),
        ("4 9.bre 1721", (1721, 11, 4)),
        ("xx May 1724", (1724, 5, None)),
        ("1909-01-2[roto]", (1909, 1, None)),
        ("1909-[roto: marzo o abril]-12", (1909, None, 12)),
        ("[ilegible: 1909-01-10, 11 o 12]", (1909, 1, None)),
        ("[torn] May 1724", (1724, 5, None)),
        ("le douze pluviôse de l'an quatre de la République", (1796, 2, 1)),
        ("12 piovoso anno IV", (1796, 2, 1)),
        ("12 pluviôse an IV (1er février 1796)", (1796, 2, 1)),
        ("18 brumaire an VIII", (1799, 11, 9)),
        ("9 thermidor an II", (1794, 7, 27)),
        ("10 nivôse an XIV", (1805, 12, 31)),
        ("pluviôse an IV", (1796, None, None)),
        ("nivôse an IV", (None, None, None)),
        ("an IV", (None, None, None)),
    ],
)
def test_dates(text, expected):
    assert parts(DateReader().read(text)) == expected


@pytest.mark.parametrize(
    "text",
    ["3 A 1700", "1700 adì 3", "14071630", "31 pluviôse an IV", "12 pluviôse", "12 pluviôse an IV (2 février 1796)"],
)
def test_a_date_that_never_was_or_could_be_misread_is_refused(text):
    with pytest.raises(UnreadableError):
        DateReader().read(text)


def test_a_republican_date_keeps_its_calendar_and_has_no_year_start():
    reader = DateReader("julian", year_start="florentine")
    for read in (reader.read("12 pluviôse an IV"), reader.read_parts("an IV", "pluviôse", "12")):
        assert (read.calendar, *parts(read)) == ("republican", 1796, 2, 1)


@pytest.mark.parametrize(
    ("style", "text", "first", "last"),
    [
        ("florentine", "marzo 1650", (1650, 3, 25), (1651, 3, 24)),
        ("venetian", "1650", (1650, 3, 1), (1651, 2, 28)),
        ("pisan", "marzo 1650", (1649, 3, 25), (1650, 3, 24)),
    ],
)
def test_a_date_too_vague_for_its_year_start_keeps_its_interval(style, text, first, last):
    read = DateReader(year_start=style).read(text)
    assert (read.year, read.problem) == (1650, "ambiguous-year")
    assert (read.earliest, read.latest) == (day_number("gregorian", *first), day_number("gregorian", *last))


def test_dual_years_and_years_after_the_style_was_given_up_are_not_shifted():
    florence, pisa = (DateReader(year_start=style, year_start_until=1749) for style in ("florentine", "pisan"))
    texts = ("10 Jan 1723/4", "Feb 1748", "10 Jan 1750", "1750")
    assert [(read.year, read.problem) for read in map(florence.read, texts)] == [
        (year, None) for year in (1724, 1749, 1750, 1750)
    ]
    assert [pisa.read(f"10 Apr {year}").problem for year in (1749, 1750, 1751)] == [None, "ambiguous-year", None]


@given(
    st.integers(2_200_000, 2_400_000),
    st.sampled_from(["gregorian", "julian", "english"]),
    st.sampled_from(sorted(set(YEAR_STARTS) - {"easter"})),
    st.sampled_from(languages()),
)
def test_any_date_survives_writing_and_reading(number, calendar, style, language):
    is_julian = calendar == "julian" or (calendar == "english" and number < 2_361_222)
    year, month, day = julian.from_jd(number - 0.5) if is_julian else date.fromordinal(number - 1721425).timetuple()[:3]
    written = (
        year
        + {
            "january": 0,
            "florentine": -((month, day) < (3, 25)),
            "lady-day": -((month, day) < (3, 25)),
            "venetian": -(month < 3),
            "pisan": (month, day) >= (3, 25),
            "nativity": (month, day) >= (12, 25),
            "byzantine": month >= 9,
        }[style]
    )
    for name in language["months"][str(month)]:
        read = DateReader(calendar, year_start=style).read(f"{day} {name} {written}")
        assert (*parts(read), read.earliest, read.latest) == (year, month, day, number, number)


def test_every_republican_day_follows_the_one_before():
    names, today = next(words for words in languages() if "vendémiaire" in str(words)), date(1792, 9, 22)
    for year in range(1, 15):
        for count in range(366 if year in (3, 7, 11) else 365):
            text = f"{count % 30 + 1} {names['republican_months'][str(count // 30 + 1)][0]} an {year}"
            assert parts(DateReader().read(text)) == today.timetuple()[:3]
            today += timedelta(1)


@pytest.mark.parametrize(
    ("text", "same_as"),
    [
        *[(text, "2 years 3 months") for text in ("anni 2 mesi 3", "a. 2 m. 3", "2a 3m", "2 a 3 m", "2 J. 3 M.")],
        *[(text, "2 years 3 months") for text in ("2 et 3 mois", "dos años y tres meses", "annorum 2 et mensium 3")],
        *[(text, "1 1/2") for text in ("año y medio", "anni 1 e mezzo", "un an et demi", "1 y medio")],
        *[(text, "35") for text in ("trentacinque", "treinta y cinco años", "fünfunddreißig Jahre", "âgée de 35 ans")],
        *[("quatre-vingt-dix-sept ans", "97"), ("d'anni ventotto", "28"), ("veintidós", "22"), ("1 año y días", "1")],
        *[
            ("2 mois 3 j", "2 months 3 days"),
            ("dì 3", "3 days"),
            ("medio año", "1/2"),
            ("mesi 1-11", "1-11 months"),
            ("1 an", "1"),
        ],
        *[("de 20 a 25 años", "20-25"), ("80 y más", "80+"), ("moins d'un an", "under 1"), ("80 e più", "80+")],
        *[("párvulo", "0-6"), ("parvulus", "0-6"), ("puer", "0-14"), ("enfant", "0-14"), ("neonato", "0")],
        *[("párvulo, [roto] años", "0-6"), ("adulto, 3[roto] años", "15+")],
    ],
)
def test_ages(text, same_as):
    age, expected = read_age(text), read_age(same_as)
    assert (age.min_days, age.max_days, age.problem) == (expected.min_days, expected.max_days, None)


@pytest.mark.parametrize("text", ["3 j", "3 da", "3 di", "3[roto] años", "anni", "anni mesi 3", "9o años"])
def test_an_age_with_two_readings_is_left_unread(text):
    assert read_age(text).problem == "unread"


def test_running_years_start_at_one():
    ages = [read_age(text, reckoning="running") for text in ("1", "32 years", "0", "6 months", "1-5", "adult")]
    years = [(0, 0), (31, 31), (None, None), (0, 0), (0, 4), (15, None)]
    assert [(age.min_years, age.max_years) for age in ages] == years
    assert not any(age.problem for age in ages)


def test_own_words_override_the_convention_but_not_a_number():
    words = {"Fanciullo": "0", "adolescente": "1-14"}
    assert [read_age(text, words=words).max_years for text in ("fanciullo", "adolescente, 9 anni")] == [0, 9]
    assert read_age("adolescente", words=tuple(words.items()), reckoning="running").max_years == 14


@pytest.mark.parametrize(
    ("letters", "unusual"),
    [("MF", {}), ("mw", {}), ("HF", {}), ("HM", {"m": "female"}), ("VH", {"h": "female"}), ("HMF", None)],
)
def test_sex_letters_are_settled_by_their_neighbours(letters, unusual):
    assert sex_letters(letters) == unusual


@pytest.mark.parametrize(
    ("headers", "name"),
    [
        (["Data di sepoltura", "DATE DU DÉCÈS", "Fecha aaaa-mm-dd", "Sterbedatum", "date of baptism"], "date"),
        (["Età", "ETA'", "aetas", "Âge", "Edad", " Alter "], "age"),
        (["Età della sposa", "Âge de l'épouse", "Bride's age", "Alter der Braut"], "bride_age"),
        (["Data di nascita", "date of birth", "Geburtsdatum"], "birth_date"),
        (["Cognome", "Nombre", "Father's age", "Comments"], None),
    ],
)
def test_headers(headers, name):
    assert {header_meaning(header) for header in headers} == {name}


def test_no_word_means_two_things():
    tables = [(name,) for name in ("months", "numbers", "age_units", "age_classes", "events", "headers", "spouses")]
    for table in (*tables, *(("codes", name) for name in languages()[0]["codes"])):
        for language in languages():
            section = language[table[0]] if len(table) == 1 else language["codes"][table[1]]
            assert [w for key, words in section.items() for w in words if meanings(*table)[fold(w)] != key] == []
    assert not word_list("date_fillers") & {*meanings("months"), *meanings("numbers")}


def read_in_every_way(text):
    reader = DateReader(year_start="pisan", year_start_until=1700, century=1600)
    for read in (
        *(reader.read, date_order_shown, read_age, class_made_a_date, read_period, header_meaning),
        lambda text: reader.read_parts(text, text, text),
        lambda text: read_age(text, reckoning="running"),
        lambda text: read_number(text, "comma"),
        lambda text: read_code(text, "sex", ()),
    ):
        with suppress(UnreadableError):
            read(text)


WORDS = [*"019/-[]():\"' ", "an ", "IV", " nivôse ", "[roto", "anni ", " y ", " a ", "medio", "0001", "md", "½", "٣"]


@given(st.text() | st.lists(st.sampled_from(WORDS), max_size=9).map("".join))
def test_no_text_raises_anything_but_a_refusal(text):
    read_in_every_way(text)


@pytest.mark.parametrize("piece", ["1", "1 ", "[a ", "(", "é", "1,", "?", "a-"])
def test_no_text_takes_more_than_linear_time(piece):
    """Quadratic work on this text would take hours."""
    text = piece * 100_000 + "!1"
    read_in_every_way(text)
    assert read_age(text).problem == "unread"
