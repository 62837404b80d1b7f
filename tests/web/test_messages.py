import pytest

from bagdad.web.messages import linking_fields, plainly


@pytest.mark.parametrize(
    ("message", "words"),
    [
        (
            "If they number places, add --across place.",
            "If they number places, choose “Place” under “The columns across are”.",
        ),
        (
            "If this one corrects it, add --replace.",
            "If this one corrects it, tick “Replace the earlier file of this name”.",
        ),
        ("Leave --place out.", "Clear “Place”."),
        ('To merge them, add --ignore-column "parish".', 'To merge them, choose “leave out” over "parish".'),
        ("Give one with --population N.", "Give one with “People at the start”."),
        ("State it with --completeness.", "State it with the command line's --completeness."),
        ("It was imported already, in batch 4.", "It was imported already, in change 4."),
        ("Few in 1695-02 to 1698-11, as in 1710-11.", "Few in Feb 1695 to Nov 1698, as in 1710-11."),
        ('The note "batch 4 --fill" is odd.', 'The note "batch 4 --fill" is odd.'),
    ],
)
def test_a_message_speaks_of_the_page(app, message, words):
    with app.test_request_context():
        assert plainly(message) == words


def test_a_field_is_linked_and_the_rest_stays_text():
    assert (
        linking_fields("<b> “<i>” “Layout”")
        == '&lt;b&gt; “&lt;i&gt;” <a class="field-link" href="#layout">“Layout”</a>'
    )


def test_a_refused_undo_leads_to_the_history_which_leads_to_the_act(web, bank, acts):
    acts()
    bank.edit_records(17, {"age": "50"})
    history = web.page("/history")
    assert 'Act corrected P burials: age "17" → "50"' in history.text
    assert "the act and its neighbours" in web.page(history.link("row=17")).text
    answer = web.send(history.forms("/undo")[-1], status=409)
    assert "Change 2, act corrected by" in answer["message"]
    assert "bagdad" not in answer["message"]
    assert answer["link"]["href"] == "/history"


def test_a_method_that_lacks_a_count_and_a_decision_names_no_command(web, lost_book):
    message = web.get("/place/p/results/history").json["message"]
    assert "awaits your decision" in message
    assert "bagdad" not in message
    assert "--" not in message


def test_undo_passes_over_an_erasure_which_it_could_not_take_back(web, bank, load):
    load("date,note", "3 May 1700,serva di Pietro")
    bank.redact("p/deaths", "note", yes=True)
    history = web.page("/history")
    assert {form["fields"]["batch"] for form in history.forms("/undo")} == {"1"}


def test_a_month_without_a_count_is_no_zero_and_its_year_is_shown_as_a_part(web, load):
    load(
        "year,month,count",
        *(f"{year},{month},20" for year in (1700, 1701) for month in range(1, 13) if (year, month) != (1701, 5)),
    )
    text = web.page("/place/p").text
    assert "May 1701 no figure" in text
    assert "1700: 240 1701: 220 in part of the year" in text
