from pathlib import Path

import pytest

from bagdad import Bank
from bagdad.errors import UsageError
from bagdad.report.plots import draw


def test_a_projection_is_drawn_from_its_table_under_the_places_own_name(bank, load):
    for event, count in (("births", 40), ("deaths", 30)):
        load("year,count", f"1700,{count}", f"1701,{count + 1}", place=r"$\oops$", event=event)
    result = bank.inverse_projection("oops", population=1000)
    drawn = [axes.lines[0].get_ydata().tolist() for axes in draw(result).axes]
    assert drawn == [result.table[column].tolist() for column in ("population", "births", "e0", "tfr")]
    bank.plot(result, "plot.svg")
    assert r"$\oops$, 1700-1701" in Path("plot.svg").read_text(encoding="utf-8")


def test_the_ending_chooses_the_format():
    table = Bank.model_table(level=5)
    for name, start in (("plot.png", b"\x89PNG"), ("plot.PDF", b"%PDF")):
        Bank.plot(table, name)
        assert Path(name).read_bytes().startswith(start)
    with pytest.raises(UsageError):
        Bank.plot(table, "plot.doc")
