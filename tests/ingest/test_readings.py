"""A text has one value, whether it comes from a file or is typed at the form."""

from contextlib import suppress

import pandas as pd
import pytest

from bagdad.coding.dates import DateReader
from bagdad.coding.schemes import standard_variables
from bagdad.errors import AnswerRefusedError, ImportRefusedError, UnreadableError

DATES = [
    ("14/07/1630", {}, (1630, 7, 14), None),
    ("1630-07-14", {}, (1630, 7, 14), None),
    ("14.7.1630", {}, (1630, 7, 14), None),
    ("14 luglio 1630", {}, (1630, 7, 14), None),
    ("adì 3 genaro 1702", {}, (1702, 1, 3), None),
    ("die 12 februarii 1688", {}, (1688, 2, 12), None),
    ("1er août 1741", {}, (1741, 8, 1), None),
    ("5 de marzo de 1851", {}, (1851, 3, 5), None),
    ("3. März 1790", {}, (1790, 3, 3), None),
    ("21st June 1801", {}, (1801, 6, 21), None),
    ("4 7bre 1721", {}, (1721, 9, 4), None),
    ("4 8bre 1721", {}, (1721, 10, 4), None),
    ("4 9bris 1721", {}, (1721, 11, 4), None),
    ("4 Xbre 1721", {}, (1721, 12, 4), None),
    ("4 10ber 1721", {}, (1721, 12, 4), None),
    ("12.IV.1755", {}, (1755, 4, 12), None),
    ("May 1724", {}, (1724, 5, None), None),
    ("* May 1724", {}, (1724, 5, None), None),
    ("27 * 1700", {}, (1700, None, 27), None),
    ("1724", {}, (1724, None, None), None),
    ("1834-xx-11", {}, (1834, None, 11), None),
    ("3 May 172_", {}, (None, 5, 3), "undated"),
    ("11 Feb 1723/4", {"calendar": "english"}, (1724, 2, 11), None),
    ("6 Jan 1699/00", {"calendar": "english"}, (1700, 1, 6), None),
    ("20 Mar 1697/98", {"calendar": "english"}, (1698, 3, 20), None),
    ("29 Feb 1735/6", {"calendar": "english"}, (1736, 2, 29), None),
    ("29 Feb 1700", {"calendar": "julian"}, (1700, 2, 29), None),
    ("29 Feb 1700", {}, (1700, 2, 29), "impossible-day"),
    ("[1866-09-31]", {}, (1866, 9, 31), "impossible-day"),
    ("10 gennaio 1650", {"year_start": "florentine"}, (1651, 1, 10), None),
    ("25 marzo 1650", {"year_start": "florentine"}, (1650, 3, 25), None),
    ("10 gennaio 1760", {"year_start": "florentine", "year_start_until": 1749}, (1760, 1, 10), None),
    ("28 febbraio 1630", {"year_start": "venetian"}, (1631, 2, 28), None),
    ("10 aprile 1650", {"year_start": "pisan"}, (1649, 4, 10), None),
    ("27 dicembre 1600", {"year_start": "nativity"}, (1599, 12, 27), None),
    ("12 pluviôse an IV", {}, (1796, 2, 1), None),
    ("12 pluviose an 4", {}, (1796, 2, 1), None),
    ("6e jour complémentaire an III", {}, (1795, 9, 22), None),
    ("Sin fecha", {}, (None, None, None), "undated"),
    ("1885-n/a", {}, (1885, None, None), None),
    ("1909-01-[roto: 21 al 29]", {}, (1909, 1, None), None),
]
REFUSED = [
    ("11 Feb 1723/5", {"calendar": "english"}),
    ("6e jour complémentaire an IV", {}),
]
AGES = [
    ("62", (62, 62), None),
    ("anni 45", (45, 45), None),
    ("45 anni circa", (45, 45), "doubtful"),
    ("d'anni settanta", (70, 70), None),
    ("annorum 30", (30, 30), None),
    ("mesi 18", (1, 1), None),
    ("giorni 3", (0, 0), None),
    ("2 ans 1/2", (2, 2), None),
    ("1 1/2", (1, 1), None),
    ("½", (0, 0), None),
    ("1 año y medio", (1, 1), None),
    ("párvula, 6 meses", (0, 0), None),
    ("45 años (al parecer)", (45, 45), "doubtful"),
    ("3 Wochen", (0, 0), None),
    ("1 yr 10 mo", (1, 1), None),
    ("66y5m", (66, 66), None),
    ("9 m", (0, 0), None),
    ("6h", (0, 0), None),
    ("101y3m", (101, 101), "age-extreme"),
    ("adulto", (15, None), None),
    ("full age", (21, None), None),
    ("Infant", (0, 1), None),
    ("mort-né", (None, None), "stillborn"),
    ("nato morto", (None, None), "stillborn"),
    ("n/a", (None, None), None),
    ("9 ,pmtjs", (None, None), "unread-value"),
]


def rows(table):
    return [tuple(None if pd.isna(cell) else cell for cell in row) for row in table.itertuples(index=False)]


@pytest.mark.parametrize("options", {str(case[1]): case[1] for case in DATES}.values(), ids=str)
def test_dates(bank, load, options):
    texts, _, expected, findings = zip(*(case for case in DATES if case[1] == options), strict=True)
    assert tuple((date.year, date.month, date.day) for date in map(DateReader(**options).read, texts)) == expected
    load("date", *(f'"{text}"' for text in texts), covers=(1500, 2000), **options)
    assert tuple(rows(bank.records("p")[["year", "month", "day"]])) == expected
    found = bank.findings().query("code != 'out-of-sequence'")
    assert rows(found[["value", "code"]]) == [
        (f"date={t}", code) for t, code in zip(texts, findings, strict=True) if code
    ]


@pytest.mark.parametrize(("text", "options"), REFUSED)
def test_dates_that_never_were(load, text, options):
    with pytest.raises(UnreadableError):
        DateReader(**options).read(text)
    with pytest.raises(ImportRefusedError, match=text):
        load("date", text, **options)


def test_ages(bank, load):
    texts, classes, marks = zip(*AGES, strict=True)
    assert tuple((age.min_years, age.max_years) for age in map(standard_variables()["age"].read, texts)) == classes
    load("date,age", *(f'1700,"{text}"' for text in texts))
    acts = bank.export("p", records=True).table
    assert tuple(rows(acts.assign(last=acts["age_start"] + acts["age_width"] - 1)[["age_start", "last"]])) == classes
    assert acts["doubtful"].tolist() == [mark == "doubtful" for mark in marks]
    assert (acts["vitality"] == "stillborn").tolist() == [mark == "stillborn" for mark in marks]
    assert bank.findings()["code"].tolist() == ["age-extreme", "unread-value"]


def typed(bank, variable, texts, **options):
    """Type each text, after an act that it could lean on, and keep whatever a rule objects to."""
    answers = iter(["1 Jan 1700;", *texts])

    class Typist:
        is_live = False
        say = staticmethod(lambda text: None)
        refuse = staticmethod(pytest.fail)

        def ask(self, question):
            fixed = {"your choice": "k", "reason": "", "date": "1700" if variable != "date" else None}
            if question.line.label == variable and not question.line.text:
                return next(answers, ":quit")
            return fixed.get(question.line.label) or ("" if question.below or question.alert else ";")

    bank.enter("p/burials", [next(answers)], **options)
    with suppress(AnswerRefusedError):  # it quits in mid-act
        bank.enter("p/burials", Typist())
    return bank.records("p").iloc[1:]


@pytest.mark.parametrize("options", {str(case[1]): case[1] for case in DATES}.values(), ids=str)
def test_dates_at_the_form(bank, options):
    texts, _, expected, _ = zip(*(case for case in DATES if case[1] == options), strict=True)
    acts = typed(bank, "date", texts, **options)
    assert (tuple(acts["date_written"]), tuple(rows(acts[["year", "month", "day"]]))) == (texts, expected)


@pytest.mark.parametrize(("text", "options"), REFUSED)
def test_dates_that_never_were_at_the_form(bank, text, options):
    with pytest.raises(AnswerRefusedError, match=text):
        bank.enter("p/burials", ["1 Jan 1700;", text], **options)


def test_ages_at_the_form(bank):
    texts, classes, marks = zip(*AGES, strict=True)
    assert tuple(typed(bank, "age", texts)["age_written"]) == texts
    acts = bank.export("p", records=True).table.iloc[1:]
    assert tuple(rows(acts.assign(last=acts["age_start"] + acts["age_width"] - 1)[["age_start", "last"]])) == classes
    assert (acts["vitality"] == "stillborn").tolist() == [mark == "stillborn" for mark in marks]


def test_a_date_too_vague_for_its_year_start_warns(bank, load):
    assert load("date", "marzo 1650", year_start="florentine").files[0].findings == {"ambiguous-year": 1}
    assert bank.export("p").table["year"].tolist() == [1650]
