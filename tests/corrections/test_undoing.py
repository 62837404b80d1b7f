from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from bagdad import BagdadError, Bank
from bagdad.errors import ConflictError, NotFoundError
from bagdad.export.writers import to_csv


def test_a_file_imported_under_the_wrong_place_leaves_no_trace_and_can_come_back(bank, load, run):
    load("date", "1700", place="ADRAI")
    assert "bagdad undo 2" in run("undo 1").err
    assert bank.search().empty
    assert bank.check().series.empty
    with pytest.raises(NotFoundError, match=r'no place "adrai"\. `'):
        bank.export("adrai")
    assert "undone already, by batch 2" in run("undo 1", status=1).err
    run("undo 2")
    assert bank.search()[["series", "place", "first"]].to_numpy().tolist() == [["adrai/deaths", "ADRAI", 1700]]
    assert bank.history()["undone_by"].fillna(0).tolist() == [0, 3, 0]


def test_an_undone_import_frees_its_file_its_name_and_its_place(bank, load):
    load("date", "1700", place="ADRIA")
    bank.undo(1)
    load("year,count", "1700,5", place="Adria")
    assert bank.search()[["place", "method"]].to_numpy().tolist() == [["Adria", "aggregate"]]
    with pytest.raises(ConflictError, match="started again"):
        bank.undo(2)


def test_a_sitting_undone_by_mistake_comes_back_beside_later_ones(bank, enter):
    enter("1/5/1724;")
    bank.undo(1)
    enter("2/5/1724;")
    bank.undo(2)
    assert bank.records("p/deaths")["day"].tolist() == [1, 2]


def test_an_earlier_import_can_go_while_a_later_one_stays(bank, load):
    load("date", "1700")
    load("date", "1701", name="more.csv")
    bank.undo(1)
    assert bank.export("p/deaths").table["year"].tolist() == [1701]


@pytest.mark.parametrize(
    "later",
    [
        lambda bank, load: bank.edit_records(1, {"age": 7}),
        lambda bank, load: bank.delete_records(1),
        lambda bank, load: bank.enter("p/burials", [":amend", "1701;"]),
        lambda bank, load: load("date", "1700", replace=True),
    ],
)
@pytest.mark.parametrize("earlier", [1, 2])
def test_it_refuses_while_a_later_change_depends_on_the_batch(bank, load, later, earlier):
    load("date,age", "1700,5")
    bank.edit_records(1, {"age": 6, "year": 1699})
    later(bank, load)
    before = bank.records("p/deaths")
    with pytest.raises(ConflictError, match=r"(?s)Batch 3, .* by tester.*bagdad undo 3$"):
        bank.undo(earlier)
    assert bank.records("p/deaths").equals(before)
    for batch in (3, 2, 1):
        bank.undo(batch)
    assert bank.search().empty


def test_the_refusal_names_the_corrections_of_every_file_of_the_import(bank):
    for name in "ab":
        Path(f"{name}.csv").write_text(f"date,cause\n1700,{name}")
    bank.import_files(["a.csv", "b.csv"], place="P", event="burials")
    bank.edit_records(2, {"age": 5})
    bank.delete_records(1)
    with pytest.raises(ConflictError, match=r"(?s)Batch 3, .*Batch 2, "):
        bank.undo(1)


def test_a_replacement_can_be_redone_over_the_corrections_that_it_replaced_but_not_over_newer_ones(bank, load):
    load("date", "1700")
    bank.edit_records(1, {"age": 5})
    load("date", "1701", replace=True)
    replacement_undone, edit_undone = bank.undo(3).batch, bank.undo(2).batch
    bank.undo(edit_undone)
    newer = bank.edit_records(1, {"sex": "f"}).batch
    with pytest.raises(ConflictError, match=f"bagdad undo {newer}$"):
        bank.undo(replacement_undone)
    bank.undo(newer)
    bank.undo(replacement_undone)
    assert bank.records("p/deaths")["year"].tolist() == [1701]


def test_edits_of_other_fields_do_not_depend_on_each_other(bank, load):
    load("date,age", "1700,5")
    bank.edit_records(1, {"age": 6})
    bank.edit_records(1, {"sex": "f"})
    bank.undo(2)
    assert bank.records("p/deaths").loc[0, ["age_years", "sex"]].tolist() == [5, "female"]


def test_nothing_comes_back_that_would_be_counted_twice(bank, load):
    load("date", "1700")
    bank.undo(1)
    load("date", "1700", name="copy.csv")
    with pytest.raises(ConflictError, match="bagdad undo 3"):
        bank.undo(2)
    load("year,count", "1700,5", "1701,5", label="counts")
    deleted = bank.delete_counts(1)
    load("year,count", "1700,6", label="counts", name="more.csv")
    with pytest.raises(ConflictError, match="same cell"):
        bank.undo(deleted.batch)


def test_decisions_and_settings_are_undone_too(bank, load, monthly):
    load(*monthly({1710: 0}), covers=(1699, 1729))
    bank.confirm_gaps("p/deaths")
    bank.check(thresholds={"gap_share_lost": 0.9})
    load("date,age", "1700,130", event="burials", label="acts", name="acts.csv")
    bank.accept(bank.findings()["id"], reason="sic")
    assert bank.check().validated
    bank.undo(5)
    bank.undo(2)
    assert bank.check().series["status"].tolist() == ["open", "open"]
    assert bank.changes(bank.undo(3).batch)[["old", "new"]].to_numpy().tolist() == [["gap_share_lost=0.9", ""]]
    bank.accept(1, reason="again")
    bank.undo(6)
    assert len(bank.findings(accepted=True)) == 1


ACT = st.tuples(st.integers(1700, 1703), st.integers(1, 12), st.sampled_from("mf "), st.sampled_from([0, 5, 40, 130]))
PICK = st.integers(0, 99)
STEP = st.one_of(
    st.tuples(
        st.sampled_from(["import", "replace", "enter", "counts"]),
        st.sampled_from("ab"),
        st.lists(ACT, min_size=1, max_size=4),
    ),
    st.tuples(st.sampled_from(["edit", "edit count"]), PICK, ACT),
    st.tuples(st.sampled_from(["delete", "delete count", "accept", "undo", "gap"]), PICK, st.none()),
)


def take(bank, number, step, which, what):
    def pick(values):
        values = list(values)
        if not values:
            raise NotFoundError
        return values[which % len(values)]

    def ids(method, listing):
        names = bank.search().query("method == @method")["series"]
        return [row for name in names for row in listing(name)["id"]]

    if step in ("import", "replace", "counts"):
        name = f"{which}{number if step != 'replace' else 0}.csv"
        header = "year,month,sex,count" if step == "counts" else "year,month,sex,age"
        Path(name).write_text("\n".join([header, *(",".join(map(str, act)) for act in what)]))
        event = "births" if step == "counts" else "burials"
        try:
            bank.import_files(name, place=which, event=event, replace=step == "replace")
        except BagdadError:
            bank.import_files(name, place=which, event=event)
    elif step == "enter":
        year = 1704
        bank.enter(
            f"{which}/burials", [line for act in what for line in (f"1/1/{year}", "", act[2], f"{act[3] % 100};")]
        )
    elif step == "edit":
        bank.edit_records(
            pick(ids("anonymous individual", bank.records)),
            dict(zip(("year", "month", "sex", "age"), what, strict=True)),
        )
    elif step == "edit count":
        bank.edit_counts(pick(ids("aggregate", bank.counts)), {"month": what[1], "count": what[3]})
    elif step == "delete":
        bank.delete_records(pick(ids("anonymous individual", bank.records)))
    elif step == "delete count":
        bank.delete_counts(pick(ids("aggregate", bank.counts)))
    elif step == "accept":
        bank.accept(pick(bank.findings()["id"]), reason="sic")
    elif step == "gap":
        bank.declare_gap(pick(bank.search()["series"]), 1701, 1701)
    else:
        bank.undo(pick(bank.history()["batch"]))


def everything(bank):
    """The exports byte for byte; and the rows, the status and what is accepted."""
    state = [to_csv(bank.check().series), to_csv(bank.search())]
    state.append(to_csv(bank.findings(accepted=True).drop(columns="id").sort_values(["series", "row", "code"])))
    for name, method, first in bank.search()[["series", "method", "first"]].fillna(0).to_numpy():
        state.append(to_csv(bank.counts(name) if method == "aggregate" else bank.records(name)))
        if first:
            state.append(to_csv(bank.export(name, by="year,month,sex,age", unchecked=True).table))
    return state


@pytest.mark.trial
@settings(max_examples=8, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(steps=st.lists(STEP, min_size=6, max_size=9))
def test_undoing_random_changes_in_reverse_gives_back_each_earlier_export(new_location, steps):
    bank = Bank(new_location())
    bank.init()
    states = [everything(bank)]
    for number, step in enumerate([("import", "a", [(1700, 1, "m", 130)] * 2), *steps]):
        with suppress(BagdadError):
            take(bank, number, *step)
        if len(bank.history()) == len(states):
            states.append(everything(bank))
    undos = []
    for batch, before in reversed(list(zip(bank.history()["batch"].tolist(), states[:-1], strict=True))):
        undos.append(bank.undo(batch).batch)
        assert everything(bank) == before
    for undo in reversed(undos):
        bank.undo(undo)
    assert everything(bank) == states[-1]
