from contextlib import suppress

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from sqlalchemy import Engine, event

from bagdad import Bank
from bagdad.coding.dates import DateReader
from bagdad.coding.schemes import standard_variables
from bagdad.entry.asking import LineAsker
from bagdad.entry.fields import code_keys, field_of, shown
from bagdad.entry.typed_dates import date_reading, read_typed_date
from bagdad.errors import AnswerRefusedError, NotFoundError, UnreadableError, UsageError


def column(bank, name, series="p/deaths"):
    return bank.records(series)[name].tolist()


@pytest.mark.parametrize(
    ("before", "typed", "style", "written", "read"),
    [
        ("3 May 1724", "14", "january", "14 May 1724", (1724, 5, 14)),
        ("3 May 1724", "[14]", "january", "14 May 1724?", (1724, 5, 14)),
        ("3 May 1724", "*", "january", "May 1724", (1724, 5, None)),
        ("3 May 1724", "4/6", "january", "4/6/1724", (1724, 6, 4)),
        ("3 May 1724", "4 giugno", "january", "4 giugno 1724", (1724, 6, 4)),
        ("3 May 1724", "June", "january", "June 1724", (1724, 6, None)),
        ("3 May 1724", "1725", "january", "1725", (1725, None, None)),
        ("30 Dec 1699", "2.1.00", "january", "2.1.1700", (1700, 1, 2)),
        ("11 Feb 1723/4", "12", "january", "12 Feb 1724", (1724, 2, 12)),
        ("28 Dec 1650", "3/1", "florentine", "3/1/1650", (1651, 1, 3)),
        ("3 Jan 1650", "4/2", "florentine", "4/2/1650", (1651, 2, 4)),
        ("24 Mar 1650", "25", "florentine", "25 Mar 1651", (1651, 3, 25)),
        ("24 Mar 1650", "25", "pisan", "25 Mar 1651", (1650, 3, 25)),
        ("12 pluviôse an IV", "14", "january", "14 pluviôse an IV", (1796, 2, 3)),
        ("12 pluviôse an IV", "1 ventôse", "january", "1 ventôse an IV", (1796, 2, 20)),
    ],
)
def test_year_and_month_carry_over(before, typed, style, written, read):
    reader = DateReader("gregorian", "dmy", None, style)
    date = read_typed_date(typed, reader, reader.read(before))
    assert (date.written, (date.year, date.month, date.day)) == (written, read)


@pytest.mark.parametrize(("before", "typed"), [(None, "14"), ("1724", "14"), ("3 May 1724", "14/13"), (None, "4/6")])
def test_a_day_or_a_month_is_never_invented(before, typed):
    reader = DateReader(order="dmy")
    with pytest.raises(UnreadableError):
        read_typed_date(typed, reader, before and reader.read(before))


def test_the_form_shows_how_it_read():
    reader, age = DateReader("english"), standard_variables()["age"]
    last_julian = reader.read("2 Sep 1752")
    assert date_reading(last_julian) == "Wed 2 Sep 1752"
    assert date_reading(reader.read("14 Sep 1752"), last_julian) == "Thu 14 Sep 1752"
    assert "EARLIER" in date_reading(reader.read("1 Sep 1752"), last_julian)
    assert "OVER 9 YEARS" in date_reading(reader.read("1 Sep 1762"), last_julian)
    texts = ("62", "0", "9m", "1y 6m", "3w", "6h", "20-24", "80+", "c. 40", "stillborn", "?", "9 ,pmtjs")
    assert [shown(age.read(text)) for text in texts] == [
        *("62 years", "under 1 year", "9 months", "18 months, so 1 completed year", "21 to 27 days", "0 days"),
        *("20 to 24 years", "80 years or more", "40 years, doubtful", "stillborn", "unknown", "NOT UNDERSTOOD"),
    ]


def test_every_standard_code_has_a_key_of_its_own():
    for variable in standard_variables().values():
        if variable.kind == "code":
            keys, field = code_keys(variable), field_of(variable, DateReader())
            assert all(len(key) == 1 for key in keys)
            assert [field.read(key.upper(), {}).value.code for key in keys] == [*variable.codes, "unknown"]


def test_the_registers_own_word_is_kept_and_a_key_is_spelled_out(bank, enter):
    enter("1724,,f,60,vedova;", "1724,,fe,60,w?;")
    assert column(bank, "marital_status") == ["widowed", "widowed"]
    assert column(bank, "marital_status_written") == ["vedova", "widowed?"]
    assert column(bank, "doubtful") == [False, True]


def test_a_married_five_year_old_has_one_code_in_the_form_on_import_and_in_check(bank, enter, load):
    said = []
    bank.enter("form/burials", LineAsker(["1724", "", "f", "5", "m", "k", "sic", ";"], said.append))
    assert any(text.startswith("married-child:") for text in said)
    assert load("date,age,marital_status", "1724,5,married").files[0].findings == {"married-child": 1}
    found = bank.findings(accepted=True)
    assert found[["series", "code"]].to_numpy().tolist() == [
        ["form/deaths", "married-child"],
        ["p/deaths", "married-child"],
    ]
    assert bank.check().series["status"].tolist() == ["validated", "open"]


def test_an_acceptance_lasts_until_the_age_is_edited(bank, enter):
    enter("1724,,f,5,m,k,sic,;")
    enter("1724,,m,30;")
    bank.edit_records(1, {"occupation": "none", "sex": "m"})
    assert bank.check().validated
    edit = bank.edit_records(1, {"age": 6})
    assert "married-child" in edit.findings[0]
    assert not bank.check().validated
    back = bank.edit_records(1, {"age": 5})
    assert not bank.check().validated
    bank.undo(back.batch)
    bank.undo(edit.batch)
    assert bank.check().validated


def test_an_acceptance_stays_with_its_own_act_among_acts_that_are_alike(bank, enter, load):
    load("date,age,marital_status", "1724,5,married")
    enter("1724,,,5,m,k,sic,;")
    assert bank.findings()["row"].tolist() == [1]
    deleted = bank.delete_records(1)
    assert bank.check().validated
    bank.undo(deleted.batch)
    bank.delete_records(2)
    assert bank.findings()["row"].tolist() == [1]


@pytest.mark.parametrize(
    ("code", "before", "after"),
    [
        ("impossible-day", "31/9/1724", ";"),
        ("undated", "-", ";"),
        ("date-order", "20/5,21/5", ";"),
        ("age-impossible", "20,,,130", ";"),
        ("age-extreme", "20,,,105", ";"),
        ("age-mismatch", "20,1700,,3", ";"),
        ("unread-value", "20,,xyz", ";"),
        ("stillborn-with-age", "20,,,3,,s", ";"),
        ("stray-year", "20/5/1924", ";"),
        ("out-of-sequence", "1/1", ";,21/5;"),
    ],
)
def test_each_rule_fires_at_once_and_check_knows_that_it_was_kept(bank, enter, code, before, after):
    acts = [f"{day}/5/1724;" for day in range(1, 5)]
    with pytest.raises(AnswerRefusedError, match="k keep it"):
        enter(*acts, before, "", series="other/burials")
    enter(*acts, before, "k,sic", after)
    assert bank.findings("p", accepted=True)[["code", "reason"]].to_numpy().tolist() == [[code, "sic"]]


def test_the_series_own_thresholds_apply(bank, enter):
    enter("1724;")
    bank.check(thresholds={"extreme_age": 110})
    assert enter("1724,,,105;").entered == 1


def test_a_page_typed_twice_is_pointed_out(bank):
    said, page = [], [f"{day}/5/1724;" for day in range(1, 11)]
    bank.enter("p/burials", LineAsker(page, said.append))
    assert not any("double-entry" in text for text in said)
    bank.enter("p/burials", LineAsker(page, said.append))
    assert sum("double-entry" in text for text in said) == 1


def test_amending_and_removing(bank, enter):
    enter("14/5/1724,,m,stillborn;")
    assert column(bank, "vitality") == ["stillborn"]
    summary = enter("15,,f", ":amend,20/6/1724,,,3;", "40;", "16;,:remove,y", "17;", ":amend 2,,,-;")
    assert summary.entered == 2
    assert bank.records("p/deaths")[["month", "day", "sex", "age_written", "vitality"]].to_numpy().tolist() == [
        [6, 20, "male", "3", "unknown"],
        [5, 15, "unknown", "40", "unknown"],
        [5, 17, "unknown", "", "unknown"],
    ]
    assert bank.changes(2).query("field == 'age'")[["row", "old", "new"]].to_numpy().tolist() == [[1, "stillborn", "3"]]


def test_a_backslash_makes_any_text_literal(bank, enter):
    enter(r"1724,,,,,,\:a;,\=,;")
    assert bank.records("p/deaths")[["origin", "occupation"]].to_numpy().tolist() == [[":a;", "="]]


def test_a_sitting_resumes_with_the_calendar_but_not_with_a_files_date_order(bank, enter, load):
    load("date,folio", "05/14/1700,8r", calendar="julian")
    enter("3/6;", year_start="venetian")
    enter("29/2/1703;")
    assert bank.records("p/deaths")[["year", "month", "day", "folio"]].to_numpy().tolist()[1:] == [
        [1700, 6, 3, "8r"],
        [1704, 2, 29, "8r"],
    ]


def test_a_gap_declared_among_acts_is_confirmed_once_they_go_on(bank, enter):
    enter("1/1/1724;", ":gap 1724-02 1724-06 illegible", "1/7;")
    assert bank.gaps()[["first", "last", "state", "reason"]].to_numpy().tolist() == [
        ["1724-02", "1724-06", "confirmed", "illegible"]
    ]


@pytest.mark.parametrize("series", ["S. Vito/burials", "San Vitto/burials"])
def test_another_spelling_of_a_place_is_pointed_out(bank, enter, series):
    said = []
    enter("1724;", series="San Vito/burials")
    bank.enter(series, LineAsker([], said.append))
    assert said[0].endswith('Did you mean "san-vito/deaths"?')


def test_a_sitting_without_an_act_leaves_no_batch_and_no_series(bank, enter):
    assert enter(":quit").batch is None
    assert bank.history().empty
    assert bank.search().empty


def test_lines_that_end_in_mid_act_are_a_fault(bank, enter):
    with pytest.raises(AnswerRefusedError, match=r"(?s)end before the form does.*Stored 1 act"):
        enter("14/5/1724;", "15,,m")
    assert column(bank, "day") == [14]


@pytest.mark.parametrize(
    ("series", "options", "message"),
    [
        ("adria", {}, "place/event"),
        ("adria/funerals x", {}, "no event"),
        ("adria/burials", {"scheme": "baptisms"}, "is for births"),
        ("adria/burials", {"scheme": "burial"}, 'Did you mean "burials"'),
        ("adria/burials", {"year_start": "roman"}, "florentine"),
        ("adria/burials", {"first": 1700}, "verify=True"),
    ],
)
def test_a_request_that_makes_no_sense_creates_no_bank(bank, series, options, message, stored):
    with pytest.raises(UsageError, match=message):
        bank.enter(series, [], **options)
    assert stored() is None


def test_acts_typed_after_the_sitting_was_undone_elsewhere_are_a_new_batch(bank):
    def lines():
        yield "14/5/1724;"
        Bank().undo(1)
        yield "15;"

    assert bank.enter("p/burials", lines()).batch == 3
    assert column(bank, "day") == [15]
    bank.undo(2)
    assert column(bank, "day") == [14, 15]


@pytest.mark.sqlite_only
def test_an_act_takes_the_same_database_work_in_a_long_series(bank, load):
    """SQLite counts the steps of its own machine, which no clock disturbs."""

    def steps_for_an_act(series):
        steps = []

        def count(connection, _):
            connection.set_progress_handler(lambda: steps.append(1), 1)

        def lines():
            yield "1/1/1800;"
            event.listen(Engine, "connect", count)
            yield from ["2", "", "m", "5", "m", "k", "sic", ";", ":amend", "", "", "", "50;"]
            event.remove(Engine, "connect", count)

        bank.enter(series, lines())
        return len(steps)

    for label, acts in (("short", 100), ("long", 5000)):
        load("date,sex,cause", *(f"{n % 28 + 1} May {1700 + n % 100},m,fever" for n in range(acts)), label=label)
    assert 0 < steps_for_an_act("p/deaths/long") <= 1.05 * steps_for_an_act("p/deaths/short")


ANSWERS = [
    "",
    ";",
    "<",
    "=",
    "-",
    "?",
    "k",
    "c",
    "b",
    "y",
    "1",
    "2",
    "5",
    "14",
    "m",
    "1724",
    "14/5/1724",
    "0;",
    "9" * 30,
]
COMMANDS = [":amend", ":amend 99", ":remove", ":folio", ":f 2", ":gap", ":gap 1724 1725", ":drop", ":", ":x"]


class Stubborn:
    is_live = True

    def __init__(self, answers):
        self.answers = iter(answers)

    def ask(self, question):
        answer = next(self.answers, None)
        if answer is None:
            raise EOFError
        if question.preview:
            question.preview(answer)
        return answer

    say = refuse = staticmethod(lambda text: None)


@pytest.mark.trial
@settings(max_examples=25, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    scheme=st.sampled_from(["burials", "counts", "counts-sex"]),
    answers=st.lists(st.sampled_from(ANSWERS + COMMANDS) | st.text(max_size=6), min_size=20, max_size=60),
)
def test_no_answer_breaks_a_form(bank, scheme, answers):
    name = f"p/burials/{scheme}"
    bank.enter(name, Stubborn(["1724;", *answers]), scheme=scheme)
    with suppress(NotFoundError):  # nothing may have been stored
        bank.enter(name, Stubborn(answers), verify=True, first=1724)
    assert set(bank.check().series["status"]) <= {"open", "validated"}
