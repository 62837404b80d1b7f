from pathlib import Path

import numpy as np
import pytest

from bagdad.engines import sampling
from bagdad.errors import ConflictError, MethodError, NotValidatedError, UsageError
from bagdad.report.plots import draw

SOULS = {"a": 1000, "b": 2000, "c": 3000, "d": 1500, "e": 2500, "f": 4000}
DEATHS = {"a": 40, "b": 50, "c": 90, "d": 60}


@pytest.fixture(autouse=True)
def _region(load):
    lines = [f"{place},population,{year},{souls}" for place, souls in SOULS.items() for year in (1700, 1706)]
    for place, deaths in DEATHS.items():
        years = [year for year in range(1700, 1706) if (place, year) != ("a", 1703)]
        lines += [f"{place},{event},{year},{deaths}" for year in years for event in ("births", "deaths")]
    load("place,event,year,count", *lines, place=None, event=None)


@pytest.fixture
def settled(bank):
    bank.confirm_gaps("a/births")
    bank.confirm_gaps("a/deaths")
    return bank


def test_a_parish_leaves_the_sample_in_its_gap_once_that_is_settled(bank):
    with pytest.raises(NotValidatedError):
        bank.regional_total(list(SOULS))
    bank.confirm_gaps("a/deaths")
    table = bank.regional_total(list(SOULS), events="burials").table.set_index("year")
    assert table["parishes"].tolist() == [4, 4, 4, 3, 4, 4]
    assert table["total"][[1700, 1703]].tolist() == pytest.approx([14_000 * 240 / 7500, 14_000 * 200 / 6500])
    variance = (8**2 / 1000 + 14**2 / 2000 + 6**2 / 3000 + 12**2 / 1500) / 3 * 14_000 * 6500 / 7500
    assert table["high"][1700] - table["total"][1700] == pytest.approx(3.1824 * variance**0.5, rel=1e-4)
    periods = bank.regional_total(list(DEATHS), events="deaths", period=3, population=14_000).table
    assert periods["total"].tolist() == pytest.approx([3 * table["total"][1700], 3 * table["total"][1703]])


def test_the_random_methods_weigh_by_souls_and_strata_are_taken_apart(settled):
    def totals(**options):
        return settled.regional_total(list(SOULS), events="deaths", **options).table["total"]

    rates = np.array([deaths / SOULS[place] for place, deaths in DEATHS.items()])
    for method in ("design", "ratio"):
        assert totals(method=method)[[0, 3]].tolist() == pytest.approx(
            14_000 * np.array([rates.mean(), rates[1:].mean()])
        )
    assert totals(method="rotating")[0] == pytest.approx(14_000 * rates.mean())
    assert totals(method="rotating")[3] > 14_000 * rates[1:].mean()  # the absent parish is known for its high rate
    Path("strata.csv").write_text("place;stratum\na;hill\nd;hill\ne;hill\nb;plain\nc;plain\nf;plain\n")
    assert totals(design="strata.csv")[[0, 3]].tolist() == pytest.approx([200 + 252, 14_000 * 200 / 6500])


def test_a_parent_place_and_the_cards_give_the_parishes_and_their_strata(settled, sql):
    settled.add_card("place", {"name": "Vale"})
    sql(
        "UPDATE places SET parent_id = (SELECT id FROM places WHERE slug = 'vale'), "
        "diocese = CASE WHEN slug IN ('a', 'd', 'e') THEN 'hill' ELSE 'plain' END WHERE slug != 'vale'"
    )
    assert settled.regional_total("Vale", strata="diocese", store="Vale").table["total"][0] == pytest.approx(452)
    with pytest.raises(MethodError, match="give no province"):
        settled.regional_total("Vale", strata="province")


def test_an_estimate_is_stored_marked_projected_replaced_and_undone(settled, run, sql):
    first = settled.regional_total(list(SOULS), store="Vale")
    assert first.stored == ("vale/births", "vale/deaths", "vale/population")
    assert sql("SELECT name FROM series WHERE estimated ORDER BY id") == list(zip(first.stored))
    projected = settled.inverse_projection("vale", draws=100)
    assert projected.table["deaths"][0] == pytest.approx(448)
    assert "vale/deaths is an estimate from 4 sample parishes, by the predictive method." in projected.fallbacks
    assert "is an estimate from 4 sample parishes" in run("export vale/deaths").err

    second = settled.regional_total(list(SOULS), store="Vale", method="design")
    assert run("export vale/deaths").table["count"][0] == pytest.approx(472.5)
    run(f"undo {second.batch}")
    assert run("export vale/deaths").table["count"][0] == pytest.approx(448)
    run(f"undo {first.batch}")
    assert "no series" in run("export vale/deaths", status=1).err


def test_an_estimate_is_so_catalogued_and_no_register_joins_it_or_inherits_its_mark(settled, run):
    batch = settled.regional_total(list(SOULS), store="Vale").batch
    assert settled.search(method="estimate")["series"].tolist() == ["vale/births", "vale/deaths", "vale/population"]
    Path("vale.csv").write_text("place,event,year,count\nVale,deaths,1710,400\n")
    for command in ("import vale.csv", "enter vale/deaths"):
        assert "vale/deaths is an estimate" in run(command, status=1).err
    settled.undo(batch)
    run("import vale.csv")
    assert settled.search(place="Vale")["method"].tolist() == ["aggregate"]


def test_an_estimate_never_takes_the_place_of_a_register(settled):
    with pytest.raises(ConflictError, match="d/births holds figures that are no estimate"):
        settled.regional_total(["a", "b", "e"], store="d")
    with pytest.raises(UsageError, match="one of the parishes"):
        settled.regional_total(list(SOULS), store="e")
    with pytest.raises(MethodError, match="more souls than the region"):
        settled.regional_total(list(DEATHS), population=5000)


def test_a_plan_is_sized_by_the_parishes_held_and_its_file_gives_the_design(settled, run):
    sizes = run("analyse sample-plan --parish-cv 0.377 --cv 0.05 --correlation 0.49 --format csv --plot plan.svg").table
    assert sizes["parishes"].tolist() == [57, 50]
    plan = settled.sample_plan(list(DEATHS), cv=0.15, last=1702)
    souls, deaths = (np.array([one[place] for place in DEATHS], dtype=float) for one in (SOULS, DEATHS))
    assert plan.summary["parish_cv"] == pytest.approx(sampling.cv_of_one_parish(deaths, souls))
    assert plan.table["selected"].sum() == plan.sizes["parishes"][0] == 2
    assert len(draw(plan).axes) == 2
    run("analyse sample-plan a b c d --size 2 --to 1702 -o plan.csv")
    total = run("analyse regional-total --design plan.csv --method design --event deaths --to 1700 --format csv").table
    assert total["total"][0] == pytest.approx((deaths / plan.table["probability"])[plan.table["selected"]].sum())
    chances, drawn = plan.table["probability"].to_numpy(), plan.table["selected"].to_numpy()
    exact = sampling.horvitz_thompson(deaths[drawn], chances[drawn], pairs=sampling.joint_chances(chances, drawn))
    assert total["standard_error"][0] == pytest.approx(exact.standard_error)
    for options in ({"cv": 5}, {"size": 1}, {"correlation": 1}, {"design": "absent.csv"}, {"event": "population"}):
        with pytest.raises(UsageError):
            settled.sample_plan(list(SOULS), **options)


def codes(notes):
    return [note.code for note in notes]


def test_an_estimate_from_unchecked_series_is_open_until_accepted_and_says_so_ever_after(bank, run):
    bank.confirm_gaps("a/births")
    assert "unchecked-sources" in codes(bank.regional_total(list(SOULS), store="Vale", unchecked=True).fallbacks)
    run("export vale/births vale/population")  # neither rests on the open gap
    for command in ("export vale/deaths", "analyse inverse-projection vale"):
        refusal = run(command, status=1).err
        assert "unchecked-sources" in refusal
        assert "open in a/deaths." in refusal

    (finding,) = bank.findings("vale/deaths").query("code == 'unchecked-sources'")["id"]
    run(f"accept {finding} --reason known")
    assert "Warning: vale/deaths was estimated unchecked" in run("export vale/deaths").err
    assert "Warning: vale/deaths was estimated unchecked" in run("analyse inverse-projection vale").err

    bank.regional_total(list(SOULS), store="Vale", unchecked=True)
    run("export vale/deaths", status=1)  # the acceptance was of the earlier estimate
    bank.confirm_gaps("a/deaths")
    bank.regional_total(list(SOULS), store="Vale", unchecked=True)
    assert "estimated unchecked" not in run("export vale/deaths").err


def test_what_is_said_of_many_parishes_fits_a_screen(bank, load):
    places = [f"p{number}" for number in range(30)]
    lines = [f"{place},population,1690,1000" for place in places]
    lines += [f"{place},deaths,{year},40" for place in places for year in (1700, 1701, 1702, 1704, 1705)]
    load("place,event,year,count", *lines, place=None, event=None)
    with pytest.raises(NotValidatedError, match="30 of 30 series") as refusal:
        bank.regional_total(places, events="deaths")
    assert len(str(refusal.value).splitlines()) < 25
    total = bank.regional_total(places, events="deaths", unchecked=True)
    assert codes(total.fallbacks) == ["unchecked"] * 2 + ["nearest-count"] * 4 + ["no-total"]
    assert total.fallbacks[-2] == "There are 27 more notes like the last."
    assert total.inputs[0].endswith("and 20 more")
