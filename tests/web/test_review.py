import sqlite3
from contextlib import closing

import pytest

from bagdad import Bank
from bagdad.store.database import Database

MAY = "/place/p/acts?series=p/deaths&year=1700&month=5"


def gaps(bank):
    return bank.gaps()[["series", "first", "last", "state"]].values.tolist()


def gap_form(web):
    return web.page(web.page("/place/p").link("/gap")).form("/gap")


def test_a_click_opens_the_months_and_then_the_acts(web, acts):
    acts()
    review = web.page("/place/p")
    assert "Burials a year" in review.text
    assert "1700: 36 1701: 36" in review.text
    months = web.page(review.link("year=1701"))
    assert "Burials" + " 3" * 12 + " 36" in months.text
    rows = web.page(months.link("month=5")).forms("/acts")
    assert [row["fields"]["cell.date"] for row in rows] == ["3 May 1701", "12 May 1701", "25 May 1701"]


def test_a_month_without_a_figure_is_not_shown_as_zero(web, load, monthly):
    load(*monthly({(1705, 2): None, (1705, 3): 0, 1720: 40}))
    assert "Burials 10 – 0 10" in web.page("/place/p/months?year=1705").text
    assert "A crisis: 480 burials" in web.page("/place/p/months?year=1720").text


def test_a_lost_book_is_settled_for_all_its_registers_and_undone_at_once(web, bank, lost_book):
    assert "Burials, Jan 1710 to Dec 1711 0 recorded, about 240 expected" in web.page("/place/p").text
    web.send(gap_form(web), {"ticked": ["p/births", "p/deaths"], "state": "confirmed", "reason": "lost"})
    assert bank.gaps()[["state", "reason"]].values.tolist() == [["confirmed", "lost"]] * 2
    review = web.page("/place/p")
    assert "Nothing awaits a decision" in review.text
    web.send(review.form("/undo"))
    assert bank.gaps()["state"].tolist() == ["suspected"] * 2


def test_one_register_is_dismissed_alone(web, bank, lost_book):
    web.send(gap_form(web), {"state": "dismissed"})
    assert bank.gaps()["state"].tolist() == ["dismissed", "suspected"]


def test_a_gaps_ends_are_moved(web, bank, lost_book):
    form = gap_form(web)
    ends = {"p/births.first_year": "1709", "p/births.first_month": "11"}
    web.send(form, {"p/births.first_year": "1712"}, status=400)
    web.send(form, {"p/births.first_year": "1720", "p/births.last_year": "1721"}, status=400)
    web.send(form, {"ticked": []}, status=400)
    web.send(form, ends | {"ticked": ["p/births", "p/deaths"]})
    assert gaps(bank) == [
        ["p/births", "1709-11", "1711-12", "confirmed"],
        ["p/deaths", "1710-01", "1711-12", "confirmed"],
    ]


def test_figures_stand_between_moved_ends_and_the_rest_is_still_asked_about(web, bank, lost_book):
    web.send(gap_form(web), {"p/births.first_year": "1709", "p/births.last_year": "1710", "state": "dismissed"})
    assert gaps(bank)[:2] == [
        ["p/births", "1709-01", "1710-12", "dismissed"],
        ["p/births", "1711-01", "1711-12", "suspected"],
    ]
    web.send(web.page("/place/p").form("/undo"))
    assert gaps(bank)[0] == ["p/births", "1710-01", "1711-12", "suspected"]


def test_dismissing_with_moved_ends_makes_no_zeros_of_other_missing_months(web, bank, load, monthly):
    load(*monthly({1710: None, 1711: None, 1715: None}))
    bank.confirm_gaps("p/deaths")
    address = f"/place/p/gap?series=p/deaths&at={12 * 1710}"
    form = web.page(address).form("/gap")
    refusal = web.send(form, {"p/deaths.last_year": "1715", "state": "dismissed"}, status=400)
    assert "another gap" in refusal["message"]
    web.send(form, {"p/deaths.last_year": "1710", "state": "dismissed"})
    assert bank.export("p/deaths", first=1710, last=1711).table["status"].tolist() == ["observed", "missing"]
    shorter = {"p/deaths.last_month": "6", "state": "dismissed"}
    assert "stand already" in web.send(web.page(address).form("/gap"), shorter, status=400)["message"]


def test_a_gap_that_the_form_did_not_show_is_left_open(web, bank, load, monthly):
    load(*monthly(dict.fromkeys(range(1710, 1717), 0)), event="baptisms", name="a.csv")
    load(*monthly({1710: 0, 1716: 0}))
    form = web.page("/place/p/gap?series=p/births&at=20520").form("/gap")
    web.send(form, {"ticked": ["p/births", "p/deaths"]})
    assert bank.gaps()["state"].tolist() == ["confirmed", "confirmed", "suspected"]


def test_she_declares_a_gap_that_she_knows_of(web, bank, acts):
    acts()
    form = web.page(web.page("/place/p/months?year=1701").link("/gap")).form("/gap")
    web.send(form, {"ticked": "p/deaths", "p/deaths.last_month": "2"})
    assert gaps(bank) == [["p/deaths", "1701-01", "1701-02", "confirmed"]]


def test_a_gap_decided_meanwhile_is_not_overwritten_unseen(web, bank, lost_book):
    form = gap_form(web)
    Bank(author="colleague").dismiss_gaps("p/births", reason="a famine")
    answer = web.send(form, status=409)
    assert "Baptisms, Jan 1710 to Dec 1711: the figures stand, 0 recorded (a famine)" in answer["message"]
    assert gaps(bank)[0][-1] == "dismissed"
    web.send(form, {"seen": answer["seen"]})
    assert gaps(bank)[0][-1] == "confirmed"


def test_a_proposed_date_is_accepted_and_the_text_stays(web, bank, acts):
    acts({13: "12 May 1760,F,14"})
    page = web.page(web.page("/place/p").link("/findings"))
    assert "Count it on 12 May 1700" in page.text
    web.send(page.form("/redate"))
    assert bank.records("p").loc[13, ["date_written", "year"]].tolist() == ["12 May 1760", 1700]
    web.send(page.form("/redate"), status=409)


def test_a_finding_is_accepted_only_with_a_reason(web, bank, acts):
    acts({13: "12 May 1700,F,300"})
    form = web.page(web.page("/place/p").link("age-impossible")).form("/accept")
    web.send(form, {"reason": " "}, status=400)
    web.send(form, {"reason": "so in the register"})
    assert bank.findings(accepted=True, severity="error")["reason"].tolist() == ["so in the register"]
    assert bank.check().validated


def test_a_finding_whose_values_changed_meanwhile_is_not_accepted(web, bank, acts):
    acts({13: "12 May 1700,F,300"})
    form = web.page("/place/p/findings?code=age-impossible").form("/accept")
    bank.edit_records(14, {"age": "200"})
    web.send(form, {"reason": "so in the register"}, status=404)
    assert not bank.check().validated


def test_a_cell_is_edited_under_the_forms_rules_and_undone(web, bank, acts):
    acts()
    form = web.page(MAY).form("/acts")
    assert "Nothing was changed" in web.send(form, status=400)["message"]
    assert "banana" in web.send(form, {"cell.date": "banana"}, status=422)["message"]
    assert web.send(form, {"cell.age": "3 months"})["message"] == 'Corrected: age "13" → "3 months"'
    assert bank.records("p")["age_years"][12] == 0
    page = web.page(MAY)
    assert "Your last change: Act corrected, P burials" in page.text
    web.send(page.form("/undo"))
    assert bank.records("p")["age_years"][12] == 13


def test_a_cell_that_breaks_a_rule_is_stored_only_when_she_keeps_that_value_with_a_reason(web, bank, acts):
    acts()
    form = web.page(MAY).form("/acts")
    question = web.send(form, {"cell.age": "300"}, status=422)
    assert question["message"].startswith("age-impossible")
    assert question["message"].endswith("keep it as it is?")
    answer = {"cell.age": "300", "asked": question["asked"], "keep": "so in the register"}
    web.send(form, answer | {"keep": " "}, status=422)
    web.send(form, answer | {"cell.age": "400"}, status=422)
    assert bank.records("p")["age_years"][12] == 13
    web.send(form, answer)
    assert bank.records("p")["age_years"][12] == 300
    assert bank.findings(accepted=True, severity="error")["reason"].tolist() == ["so in the register"]
    assert bank.check().validated


def test_an_act_is_deleted_and_a_count_corrected(web, bank, acts, load):
    acts()
    web.send(web.page(MAY).form("/acts"), {"delete": ""})
    assert len(bank.records("p/deaths")) == 71
    load("year,count", "1701-1710,50", event="baptisms", name="a.csv")
    months = web.page("/place/p/months?year=1705")
    assert "Baptisms one figure for 1701–1710 50" in months.text
    web.send(web.page(months.link("/acts")).form("/acts"), {"cell.count": "55"})
    assert bank.counts("p/births")["count"].tolist() == [55]


def test_acts_in_no_year_can_be_reached(web, acts):
    acts({13: "no such day,F,14"}, keep_unread=True)
    rows = web.page(web.page("/place/p").link("/acts")).forms("/acts")
    assert [row["fields"]["cell.date"] for row in rows] == ["no such day"]


def test_an_act_changed_meanwhile_is_shown_first_and_keeps_the_others_cells(web, bank, acts):
    acts()
    form, other_act = web.page(MAY).forms("/acts")[:2]
    Bank(author="colleague").edit_records(13, {"sex": "M"})
    answer = web.send(form, {"cell.age": "50"}, status=409)
    assert "Sex: male" in answer["message"]
    assert bank.records("p")["age_years"][12] == 13
    web.send(other_act, {"cell.age": "60"})
    web.send(form, {"cell.age": "50", "seen": answer["seen"]})
    assert bank.records("p").loc[12, ["sex", "age_years"]].tolist() == ["male", 50]


def test_a_change_in_a_terminal_shows_on_the_next_page(web, acts, enter):
    acts()
    assert "1701: 36" in web.page("/place/p").text
    enter("30 Dec 1701;")
    assert "1701: 37" in web.page("/place/p").text


def test_a_busy_bank_gives_a_plain_message_and_the_same_form_works_later(web, bank, acts, location):
    acts()
    form = web.page(MAY).form("/acts")
    with Database(location).write():
        assert "Try again in a moment" in web.send(form, {"cell.age": "50"}, status=503)["message"]
    web.send(form, {"cell.age": "50"})
    assert bank.records("p")["age_years"][12] == 50


@pytest.mark.sqlite_only
def test_a_bank_too_busy_to_be_read_still_gives_a_page(web):
    with closing(sqlite3.connect("bagdad.db")) as other:
        other.execute("BEGIN EXCLUSIVE")
        assert "Try again in a moment" in web.page("/", status=503).text


@pytest.mark.sqlite_only
def test_a_read_only_bank_is_shown_and_not_changed(web, acts, monkeypatch):
    acts()
    connect = sqlite3.dbapi2.connect
    monkeypatch.setattr(
        sqlite3.dbapi2, "connect", lambda path, **more: connect(f"file:{path}?mode=ro", uri=True, **more)
    )
    form = web.page(MAY).form("/acts")
    assert "is read-only" in web.send(form, {"cell.age": "50"}, status=403)["message"]
