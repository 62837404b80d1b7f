import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bagdad.bundled import SCHEMAS
from bagdad.coding.codes import read_code
from bagdad.coding.column import Column, combine
from bagdad.coding.names import standard_name
from bagdad.coding.numbers import decimal_mark_shown, read_number
from bagdad.coding.periods import Months, Period, read_period
from bagdad.coding.schemes import standard_scheme, standard_variables
from bagdad.coding.words import meanings
from bagdad.errors import UnreadableError, UsageError


@pytest.mark.parametrize(
    ("text", "code", "problem"),
    [("M", "male", None), ("Girl", "female", None), ("?", "unknown", None), ("x", "unknown", "unread")],
)
def test_codes(text, code, problem):
    term = read_code(text, "sex", ("male", "female"))
    assert (term.written, term.code, term.problem) == (text, code, problem)


def test_every_word_for_a_code_means_a_code_of_its_list():
    for variable in standard_variables().values():
        if variable.code_list:
            assert set(meanings("codes", variable.code_list).values()) <= {*variable.codes, "unknown"}


def test_only_one_standard_scheme_stores_surnames():
    schemes = [standard_scheme(path.stem) for path in (SCHEMAS / "schemes").glob("*.toml")]
    named = [scheme.name for scheme in schemes if any("name" in variable.name for variable in scheme.variables)]
    assert named == ["marriages-surnames"]


@pytest.mark.parametrize(
    ("text", "mark", "number"),
    [
        ("1,234.5", "point", 1234.5),
        ("1.234,5", "comma", 1234.5),
        ("1 234", "point", 1234),
        ("1e+05", "point", 1e5),
        ("-,5", "comma", -0.5),
    ],
)
def test_numbers(text, mark, number):
    assert read_number(text, mark) == number


@pytest.mark.parametrize("text", ["12a", "1,23", "1.2.3", "inf", "1e999", "12 34", "1_000"])
def test_what_is_no_number_is_refused(text):
    with pytest.raises(UnreadableError):
        read_number(text, "point")


def test_a_blank_number_is_not_zero():
    assert all(math.isnan(read_number(text, "point")) for text in ("", "NA", ".", "-"))


def test_which_decimal_mark_a_number_shows():
    shown = [decimal_mark_shown(text) for text in ("1.5", "1,5", "1.234", "0.234", "1.234.567", "12")]
    assert shown == ["point", "comma", "either", "point", "comma", None]


@pytest.mark.parametrize(
    ("text", "kind", "period"),
    [
        ("1781", None, Period(1781, 1781)),
        ("1781-1790", None, Period(1781, 1790)),
        ("1820-24", None, Period(1820, 1824)),
        ("1791-00", None, Period(1791, 1800)),
        ("550-700", None, Period(550, 700)),
        ("1694-07", None, Period(1694, 1694, 7)),
        ("1801-10", "spans", Period(1801, 1810)),
        ("1801-10", "months", Period(1801, 1801, 10)),
        ("1723/4", None, Period(1724, 1724)),
    ],
)
def test_periods(text, kind, period):
    assert read_period(text, kind) == period


@pytest.mark.parametrize("text", ["1801-10", "1790-1781", "Total", "", "30", "9999"])
def test_what_is_no_period_is_refused(text):
    with pytest.raises(UnreadableError):
        read_period(text)


def test_months():
    assert str(Months.parse("1774", "1782-03")) == "1774-01 to 1782-03"
    for first, last in (("1774-13", "1775"), ("1775", "1774"), ("May", "1775")):
        with pytest.raises(UsageError):
            Months.parse(first, last)


@pytest.mark.parametrize(
    ("name", "standard"),
    [
        ("Midsomer Norton/Burials", "midsomer-norton/deaths"),
        ("Forlì/baptisms/Bis", "forli/births/bis"),
        ("Москва", "москва"),
    ],
)
def test_names(name, standard):
    assert standard_name(name) == standard


@given(st.lists(st.tuples(st.integers(0, 299), st.integers(0, 299)), min_size=1, max_size=300))
def test_combined_columns_keep_each_rows_values(pairs):
    first, second = (Column(np.array(codes, dtype=np.int16), list(range(300))) for codes in zip(*pairs, strict=True))
    combined = combine(first, second)
    assert [combined[row] for row in range(len(pairs))] == pairs
    assert len(combined.values) == len(set(pairs))
