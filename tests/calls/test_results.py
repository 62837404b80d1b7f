"""A result is short at a prompt, is safe HTML in a notebook, and draws itself."""

import dataclasses
import inspect
import pickle
import re
from html.parser import HTMLParser
from pathlib import Path

import pandas as pd
import pytest

from bagdad import Bank
from bagdad.analysis.estimate import Estimate
from bagdad.coding.display import Displayed
from bagdad.coding.notes import Note
from bagdad.errors import BagdadError, UsageError

PARISH = "simulated-parish"
MARKUP = "<script>x</script> & $co$"
RESULTS = {
    "life_table": lambda bank: bank.life_table(PARISH, first=1790, last=1819),
    "inverse_projection": lambda bank: bank.inverse_projection(PARISH, fill=True),
    "endogamy": lambda bank: bank.endogamy(PARISH),
    "check": lambda bank: bank.check(),
    "export": lambda bank: bank.export(PARISH + "/burials", by="year,month"),
    "show": lambda bank: bank.show(PARISH + "/burials"),
    "doctor": lambda bank: bank.doctor(),
}


def estimate(**changes):
    return dataclasses.replace(Estimate("new", "A title", pd.DataFrame({"x": range(500)}), (), (), ()), **changes)


def tags_and_text(result):
    tags = set()
    texts = []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.add(tag)
    parser.handle_data = texts.append
    parser.feed(result._repr_html_())
    return tags, " ".join(texts)


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_is_short_at_a_prompt_and_a_table_in_a_notebook(name, start_from, fixture_bank):
    start_from(fixture_bank)
    result = RESULTS[name](Bank())
    assert len(repr(result).splitlines()) <= 12
    assert re.search(r"=<[\d,]+ rows?>", repr(result))
    assert "table" in tags_and_text(result)[0]
    assert len(result._repr_html_()) < 100_000


def test_every_dataclass_that_a_call_returns_is_displayed():
    calls = [call for name, call in inspect.getmembers(Bank, inspect.isfunction) if not name.startswith("_")]
    returned = [inspect.signature(call).return_annotation for call in calls]
    results = {kind for kind in returned if dataclasses.is_dataclass(kind)}
    assert len(results) > 10
    assert {kind.__name__ for kind in results if not issubclass(kind, Displayed)} == {"Months"}  # a plain value


def test_a_new_kind_of_estimate_keeps_the_short_repr():
    @dataclasses.dataclass(frozen=True)
    class Wider(Estimate):
        ages: pd.DataFrame

    table = pd.DataFrame({"x": range(1500)})
    result = Wider("new", "A title", table, (), (), (), table[:1], summary={"e0": 34.5678, "people": 123456.7})
    assert repr(result) == "Wider: A title\n  e0=34.57, people=123,457\n  table=<1,500 rows>, ages=<1 row>"


def test_a_warning_is_never_among_the_fallbacks_left_out_for_lesser_ones():
    result = estimate(fallbacks=(*"abcdefg", "The eighth.", Note.warning("few", "Few deaths.")))
    assert repr(result).split("\n  ")[2:] == ["Warning: Few deaths.", *"abcdefg", "And 1 more in .fallbacks."]
    assert "The eighth." in tags_and_text(result)[1]


def test_a_users_text_stays_text_in_an_estimate():
    table = pd.DataFrame({MARKUP: [MARKUP]})
    notes = dict.fromkeys(("inputs", "assumptions", "fallbacks"), (MARKUP,))
    tags, text = tags_and_text(estimate(title=MARKUP, table=table, summary={MARKUP: MARKUP}, **notes))
    assert "script" not in tags
    assert text.count(MARKUP) == 8


def test_a_users_text_stays_text_in_other_results(bank):
    card = bank.add_card("place", {"name": MARKUP})
    tags, text = tags_and_text(bank.show("place", card.id))
    assert "script" not in tags
    assert MARKUP in text


def test_an_estimate_draws_itself_for_a_notebook_and_to_a_file():
    result = pickle.loads(pickle.dumps(Bank.model_table(e0=35)))
    figure = result.plot()
    assert figure.get_suptitle() == result.title
    assert figure._repr_png_().startswith(b"\x89PNG")
    result.plot("table.pdf")
    assert Path("table.pdf").read_bytes().startswith(b"%PDF")
    with pytest.raises(BagdadError, match="exists"):
        result.plot("table.pdf")
    result.plot("table.pdf", force=True)


def test_what_has_no_figure_says_so():
    with pytest.raises(UsageError, match="new has no figure"):
        estimate().plot("new.png")
    with pytest.raises(UsageError, match="not a DataFrame"):
        Bank.plot(estimate().table, "new.png")
    assert not Path("new.png").exists()
