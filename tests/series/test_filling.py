"""`--fill`: estimates in confirmed gaps, which the bank never stores."""

import numpy as np
import pytest

from bagdad.errors import MethodError, UsageError


def lose(bank, load, lines, first, last):
    load(*lines)
    bank.declare_gap("p/burials", first, last)


def test_a_gap_is_filled_with_an_interval_and_the_bank_keeps_its_figures(bank, load, monthly, run):
    lose(bank, load, monthly({1710: None, 1711: 2}), 1710, 1711)
    outcome = run("export p/burials --fill --from 1709 --to 1711")
    table = outcome.table
    assert table["status"].tolist() == ["observed", "filled", "filled"]
    assert table["count"].tolist() == pytest.approx([120] * 3, abs=0.1)
    assert table["recorded"].fillna(-1).tolist() == [120, -1, 24]
    assert table["low"].isna().tolist() == [True, False, False]
    assert 85 < table["low"][1] < 100 < 140 < table["high"][1] < 155
    assert "1710-01 to 1711-12 is filled, with 240 burials (95% interval" in outcome.err
    assert bank.export("p/burials", first=1710, last=1711).table["status"].tolist() == ["missing"] * 2


def test_a_fill_is_never_below_the_record(bank, load, monthly):
    lose(bank, load, monthly({(1710, 3): 30, (1710, 4): 0, 1720: 15}), "1710-03", "1710-08")
    bank.declare_gap("p/burials", 1720, 1720)
    for by in ("year", "year,month"):
        filled = bank.export("p/burials", by=by, fill=True).table.query("status == 'filled'")
        assert (filled["recorded"] <= filled["low"]).all()
        assert ((filled["low"] <= filled["count"]) & (filled["count"] <= filled["high"])).all()
        assert filled.query("year == 1720")["count"].sum() == 180


def test_every_grouping_has_one_total_and_shares_as_the_neighbours_do(bank, load):
    kinds = [("m", "0", 6), ("f", "0", 2), ("f", "60", 4)]
    cells = [(y, m, *kind) for y in range(1700, 1721) for m in range(1, 13) for kind in kinds if y != 1710]
    lose(bank, load, ["year,month,sex,age,count", *(",".join(map(str, cell)) for cell in cells)], 1710, 1710)
    tables = {
        by: bank.export("p/burials", by=by, first=1710, last=1710, fill=True).table
        for by in ("year", "sex", "age", "month,sex,age")
    }
    assert [table["count"].sum() for table in tables.values()] == pytest.approx([144] * 4, abs=1e-3)
    assert tables["age"].set_index("age")["count"].to_dict() == pytest.approx({"0": 96, "60": 48})


@pytest.mark.parametrize(
    ("first", "last", "why"),
    [(1703, 1724, "longer than 20 years"), (1700, 1701, "no sound data before"), (1729, 1731, "no sound data after")],
)
def test_long_and_one_sided_gaps_need_insisting(bank, load, monthly, run, first, last, why):
    lose(bank, load, monthly(), first, last)
    assert why in run("export p/burials --fill", status=1).err
    assert set(run("export p/burials --fill --from 1726 --to 1728").table["status"]) == {"observed"}
    table = run(f"export p/burials --fill-anyway --from {first} --to {last}").table
    assert set(table["status"]) == {"filled"}


def test_a_trend_is_followed_and_an_epidemic_next_door_is_not(bank, load):
    counts = {year: 100 + 5 * (year - 1700) for year in range(1700, 1741)}
    lines = [f"{year},{3000 if year == 1717 else count}" for year, count in counts.items() if not 1717 < year < 1723]
    lose(bank, load, ["year,count", *lines], 1718, 1722)
    filled = bank.export("p/burials", fill=True).table.query("status == 'filled'")
    assert filled["count"].tolist() == pytest.approx([counts[year] for year in filled["year"]], rel=0.12)


def test_what_cannot_show_a_fill_refuses_it(bank, load, monthly):
    lose(bank, load, monthly(), 1710, 1710)
    for options in ({"layout": "grid"}, {"records": True}, {"fill": "yes"}):
        with pytest.raises(UsageError, match="fill"):
            bank.export("p/burials", **{"fill": True} | options)


def test_a_method_takes_the_filled_years_and_says_so(bank, load):
    acts = [f"{y}-{m:02d}-05,{y - age}-01-01" for y in range(1700, 1721) for m in range(1, 13) for age in (0, 40)]
    lose(bank, load, ["date,birth_date", *(act for act in acts if act[:4] != "1710")], 1710, 1710)
    assert 1710 not in bank.crude_rates("p", population=800).table["year"].tolist()
    filled = bank.crude_rates("p", population=800, fill=True)
    year = filled.table.set_index("year").loc[1710]
    assert np.round([year["deaths"], year["m_0_per_1000"]]).tolist() == [24, 15]
    assert 15 < year["m_low_per_1000"] < year["m_per_1000"] < year["m_high_per_1000"] < 45
    assert any("95% interval" in line for line in filled.fallbacks)
    assert bank.life_table("p", fill=True).summary["deaths"] == pytest.approx(21 * 24, abs=0.1)
    bank.declare_gap("p/burials", 1720, 1720)
    with pytest.raises(MethodError, match='fill="anyway"'):
        bank.life_table("p", fill=True)
