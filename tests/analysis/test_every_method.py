"""What must hold for every method. The methods are discovered, so a new one is tested without being listed.

Each test has a quick form, and a trial that goes through every switch of a method and every form of the data.
The people are simulated: three parishes, with the mortality of West level 8.
"""

import ast
import importlib
import inspect
import pkgutil
import re
import sys
from contextlib import contextmanager, suppress
from dataclasses import dataclass, fields, replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
from sqlalchemy import delete, insert, update

import bagdad.analysis
from bagdad import Bank
from bagdad.analysis.estimate import Estimate
from bagdad.coding.notes import Note
from bagdad.coding.periods import Months
from bagdad.engines.coale_demeny import model_table
from bagdad.errors import MethodError, NotValidatedError, UsageError
from bagdad.series.held import HeldSeries
from bagdad.store.models.data import Series
from bagdad.store.models.quality import StoredFinding, StoredGap
from bagdad.store.row_storage import load_rows
from bagdad.store.series import one_series

PLACES = ("alpha", "beta", "gamma")
REGISTERED = (1772, 1803)
CENSUSES = (1780, 1790, 1800)
CLASSES = [0, 1, 5, 15, 30, 45, 60, 70]

# Arguments go by the name of the parameter. These are given to every call that takes them.
ARGUMENTS = {
    "place": "alpha",
    "places": PLACES,
    "names": "alpha",
    "against": "beta",
    "indicator": "alpha/indicator/wheat",
    "first": 1790,
    "last": 1799,
    "period": 5,
    "permutations": 5,
}
CANDIDATE_SERIES = ("alpha/deaths", "alpha/population")
# The first of these with which a call runs is added. Without classes, acts are abridged and single years are not.
ADDITIONS = ({"age_classes": CLASSES}, {}, {"e0": 35, "year": 1800}, {"first": REGISTERED[0]})
# Each of these makes one more call, because it reads another series or reads ages in its own place.
VARIATIONS = {"standard_place": "gamma", "correct": True, "correct_ages": True, "ages": "0-4"}
# In the trials so does each of these, and each boolean keyword.
MORE_VARIATIONS = {"death_classes": [0, 5, 50], "method": "deaths", "fill_from": "all"}
# Only this parish has a confirmed gap, so it is the one to fill.
WITH_A_GAP = {"place": "beta", "against": "alpha", "series": "beta/deaths", "first": 1780}


def simulated_people(random):
    born = random.integers(*np.array(["1690-01-02", "1804-01-01"], "datetime64[D]").astype(int), 114 * 30)
    table = model_table("west", "both", 8, single_ages=True)
    life = np.interp(random.random(len(born)), table.lx[::-1] / table.lx[0], table.age[::-1]).clip(max=89)
    people = pd.DataFrame({"sex": random.choice(["M", "F"], len(born))})
    people["born"] = pd.to_datetime(born, unit="D")
    people["died"] = pd.to_datetime(born + (365.25 * life).astype(int), unit="D")
    # A year of birth tells the age on 1 January of everyone but those born on that day.
    return people[people["born"].dt.day_of_year > 1]


def acts_of(people, dates):
    """Return each person's act, with the age in each of its three forms."""
    acts = people.assign(date=dates).sort_values("date")
    day, born = acts["date"].dt, acts["born"].dt
    before_the_birthday = 100 * day.month + day.day < 100 * born.month + born.day
    acts = acts.assign(age=day.year - born.year - before_the_birthday, birth_date=born.date, birth_year=born.year)
    return acts.assign(year=day.year, month=day.month).query(f"{REGISTERED[0]} <= year <= {REGISTERED[1]}")


def in_households(census):
    """Each adult heads a household, and each child lives with a woman who is 20 to 40 years older."""
    age, household = census["age"].to_numpy(), np.arange(len(census))
    for child in np.flatnonzero(age < 15):
        mothers = np.flatnonzero((census["sex"].to_numpy() == "F") & (abs(age - age[child] - 30) <= 10))
        household[child] = mothers[child % len(mothers)]
    census = census.assign(household=household + 1, relation=np.where(age < 15, "child", "head"))
    return census.sort_values(["household", "age"], ascending=[True, False])


def simulated_marriages(random):
    days = pd.date_range(f"{REGISTERED[0]}-01-01", f"{REGISTERED[1]}-12-31", periods=260).normalize()
    acts = pd.DataFrame({"date": days, "year": days.year, "month": days.month})
    for spouse in ("groom", "bride"):
        acts[f"{spouse}_age"] = random.integers(19, 33, len(acts))
        acts[f"{spouse}_surname"] = random.choice(["Rossi", "Rosso", "Bianchi", "Conti", "Ferri"], len(acts))
        acts[f"{spouse}_birthplace"] = random.choice(PLACES, len(acts))
    return acts.assign(dispensation_text=random.choice(["", "in terzo grado di consanguinità"], len(acts)))


@cache
def simulated_parish(place):
    random = np.random.default_rng(PLACES.index(place))
    people, censuses = simulated_people(random), []
    for day in (pd.Timestamp(year, 1, 1) for year in CENSUSES):
        censuses.append(in_households(acts_of(people[(people["born"] < day) & (people["died"] >= day)], day)))
    years = np.arange(REGISTERED[0], REGISTERED[1] + 1)
    return {
        "births": acts_of(people, people["born"]),
        "deaths": acts_of(people, people["died"]),
        "population": pd.concat(censuses),
        "marriages": simulated_marriages(random),
        "indicator": pd.DataFrame({"year": years, "value": random.normal(50, 5, len(years)).round(1)}),
    }


def as_acts(parish, age_of_the_dead):
    return {
        "births": parish["births"][["date", "sex"]],
        "deaths": parish["deaths"][["date", "sex", age_of_the_dead]],
        "population": parish["population"][["date", "household", "relation", "sex", "age"]],
        "marriages": parish["marriages"].drop(columns=["year", "month"]),
    }


def as_counts(parish, age_of_the_living):
    columns = {
        "births": ["year", "month", "sex"],
        "deaths": ["year", "month", "sex", "age"],
        "population": ["year", "sex", age_of_the_living],
        "marriages": ["year", "month"],
    }
    return {event: parish[event].groupby(by).size().reset_index(name="count") for event, by in columns.items()}


FORMS = {
    "acts by age": lambda parish: as_acts(parish, "age"),
    "acts by birth date": lambda parish: as_acts(parish, "birth_date"),
    "counts by age": lambda parish: as_counts(parish, "age"),
    "counts by birth year": lambda parish: as_counts(parish, "birth_year"),
}
FIRST_FORM = "acts by age"


def make_bank(location, form, folder):
    bank = Bank(location, author="tester")
    parishes = {place: FORMS[form](simulated_parish(place)) for place in PLACES}
    for event in ("births", "deaths", "population", "marriages"):
        table = pd.concat(tables[event].assign(place=place) for place, tables in parishes.items())
        table.to_csv(folder / f"{event}.csv", index=False)
        scheme = "marriages-surnames" if "groom_surname" in table else None
        options = {"covers": REGISTERED, "absent_is_zero": "count" in table} if event != "population" else {}
        bank.import_files(folder / f"{event}.csv", event=event, scheme=scheme, **options)
    simulated_parish("alpha")["indicator"].to_csv(folder / "wheat.csv", index=False)
    bank.import_files(folder / "wheat.csv", place="alpha", event="indicator", label="wheat")
    for series in bank.gaps().query("state == 'suspected'")["series"].unique():
        bank.dismiss_gaps(series, reason="chance")
    bank.declare_gap("beta/deaths", 1786, 1786, reason="lost")
    assert bank.check().validated
    return location


@pytest.fixture(scope="module")
def location_of(new_location, tmp_path_factory):
    """Return where a validated bank of the parishes is, in one of the forms."""
    return cache(lambda form: make_bank(new_location(), form, tmp_path_factory.mktemp("form")))


@pytest.fixture(scope="module")
def bank_of(location_of):
    return cache(lambda form: Bank(location_of(form), author="tester"))


@pytest.fixture(params=[pytest.param(False, id="quick"), pytest.param(True, id="thorough", marks=pytest.mark.trial)])
def thorough(request):
    return request.param


def kinds_of(kind):
    return {kind.__name__}.union(*map(kinds_of, kind.__subclasses__()))


def discovered_methods():
    for module in pkgutil.walk_packages(bagdad.analysis.__path__, "bagdad.analysis."):
        importlib.import_module(module.name)
    found = []
    for name, call in inspect.getmembers(Bank, inspect.isfunction):
        returned = set(re.findall(r"\w+", str(inspect.signature(call).return_annotation)))
        is_static = isinstance(inspect.getattr_static(Bank, name), staticmethod)
        if returned & kinds_of(Estimate) and not is_static and not name.startswith("_"):
            found.append(name)
    return found


METHODS = discovered_methods()


def parameters_of(function):
    """Return the annotation of each parameter, as text."""
    return {name: str(parameter.annotation) for name, parameter in inspect.signature(function).parameters.items()}


ROWS_READ = {}  # no test changes a bank's rows, and reading them takes most of a call's time


@contextmanager
def reading_through(change):
    """Pass all rows read from a bank through `change(series, rows)`."""

    def load(connection, series, *years, **options):
        key = (connection.engine.url, series.id, *years, *options.items())
        if key not in ROWS_READ:
            ROWS_READ[key] = load_rows(connection, series, *years, **options)
        return change(series, ROWS_READ[key])

    with pytest.MonkeyPatch.context() as patch:
        for name, module in list(sys.modules.items()):
            if name.startswith("bagdad.") and vars(module).get("load_rows") is load_rows:
                patch.setattr(module, "load_rows", load)
        yield


@dataclass
class Call:
    method: str
    arguments: dict
    result: Estimate | None = None
    read: tuple = ()  # the series whose rows it loaded

    def __call__(self, bank, change=lambda series, rows: rows, **more):
        arguments = self.arguments | more
        names = [arguments.pop("names")] if "names" in arguments else []
        with reading_through(change):
            return getattr(bank, self.method)(*names, **arguments)

    def __str__(self):
        return f"{self.method}({self.arguments})"


def watched(bank, call):
    """Return the call with its result, and with the series that it read."""
    read = {}

    def note(series, rows):
        read[series.name] = series
        return rows

    result = call(bank, note)
    return replace(call, result=result, read=tuple(read.values()))


def working_calls(bank, method, thorough=False):
    """Return the calls of a method that give a result, with their results."""
    parameters = parameters_of(getattr(bank, method))
    varied = dict(VARIATIONS)
    if thorough:
        varied |= MORE_VARIATIONS | {name: True for name, kind in parameters.items() if re.search("bool|Filling", kind)}
    elif parameters.keys() & {"places", "against", "standard_place", "period"}:
        del varied["correct_ages"]  # slow for several tables, and `life_table` tries it for one
    varied = {name: value for name, value in varied.items() if name in parameters and name != "unchecked"}
    variations = [{}, *({name: value} for name, value in varied.items())]
    calls, refusals = [], set()
    for series in CANDIDATE_SERIES if "series" in parameters else [None]:
        for variation in variations:
            usual = ARGUMENTS | {"series": series} | (WITH_A_GAP if variation.keys() & {"fill", "fill_from"} else {})
            usual = {name: value for name, value in usual.items() if name in parameters}
            for addition in (one for one in ADDITIONS if one.keys() <= parameters.keys()):
                call = Call(method, usual | addition | variation)
                try:
                    calls.append(watched(bank, call))
                    break
                except (MethodError, UsageError) as refusal:
                    refusals.add(str(refusal))
    untried = [name for name in varied if name != "method" and not any(name in call.arguments for call in calls)]
    if not calls or untried:
        pytest.fail(
            f"No call of {method} ran{f' with {untried}' if calls else ''}. Give its parameters values in ARGUMENTS, "
            f"or add the data that it needs to simulated_parish. It said: {sorted(refusals)}"
        )
    return calls


@pytest.fixture(scope="module")
def calls_of(bank_of):
    return cache(lambda method, thorough: working_calls(bank_of(FIRST_FORM), method, thorough))


def difference(one, other):
    """Return how the figures of two results differ, or None."""
    try:
        for field in fields(one):
            mine, theirs = getattr(one, field.name), getattr(other, field.name)
            if isinstance(mine, pd.DataFrame):
                pd.testing.assert_frame_equal(mine, theirs, check_dtype=False, rtol=1e-7, obj=field.name)
            elif field.name == "summary":
                pd.testing.assert_frame_equal(
                    pd.DataFrame([mine]), pd.DataFrame([theirs]), check_dtype=False, rtol=1e-7
                )
    except AssertionError as error:
        return str(error)[:600]
    return None


def test_the_methods_are_discovered():
    assert {"life_table", "inverse_projection", "heaping", "regional_total", "isonymy"} <= set(METHODS)
    assert not {"export", "model_table", "plot"} & set(METHODS)
    assert {"correct_ages", "unchecked"} <= parameters_of(Bank.life_table).keys()


def test_whatever_can_fill_can_fill_from_other_places():
    calls = [parameters_of(call) for _, call in inspect.getmembers(Bank, inspect.isfunction)]
    assert sum("fill" in parameters for parameters in calls) > 10
    assert all("fill_from" in parameters for parameters in calls if "fill" in parameters)


# The gate


def other_figures(doubted, years):
    """Within the years, a third of the series' acts vanish, or its counts change unevenly."""

    def change(series, rows):
        if series.id != doubted.id:
            return rows
        chosen = rows.touching(years) & (np.arange(len(rows)) % 3 == 1)
        if series.holds == "records":
            return rows.take(~chosen)
        return replace(rows, value=np.where(chosen, 2 * rows.value, rows.value))

    return change


@contextmanager
def left_open(database, doubted, kind, years):
    """Store an open error or a suspected gap in each series, as a check would, and take it away afterwards."""
    if kind == "error":
        table = StoredFinding
        values = {"code": "planted", "severity": "error", "first_year": years.first_year, "last_year": years.last_year}
        values |= dict.fromkeys(("fingerprint", "location", "value", "message", "remedy"), "planted")
        planted = StoredFinding.code == "planted"
    else:
        table = StoredGap
        values = {"state": "suspected", "first_month": years.first, "last_month": years.last, "recorded": 0}
        planted = StoredGap.state == "suspected"
    status = update(Series).where(Series.id.in_([series.id for series in doubted]))
    with database.write() as connection:
        for series in doubted:
            number = {"id": 1_000_000 + series.id} if kind == "error" else {}
            connection.execute(insert(table).values(series_id=series.id, **values, **number))
        connection.execute(status.values(status="open"))
    try:
        yield
    finally:
        with database.write() as connection:
            connection.execute(delete(table).where(planted))
            connection.execute(status.values(status="validated"))


EVERY_YEAR = Months.of_years(*REGISTERED)
DOUBTS = (("error", EVERY_YEAR), ("gap", EVERY_YEAR), ("error", Months.of_years(REGISTERED[0], ARGUMENTS["first"] - 1)))


def names(series, lines):
    return any(re.search(rf"{re.escape(series.name)}(?![\w/-])", line) for line in lines)


def leaks(bank, call, doubts=DOUBTS):
    """Return each way in which figures that await a decision reach the call's result unannounced."""
    read = call.read
    found = []
    used = {}
    if not read:
        return [f"{call} read no series through load_rows, so this test cannot see its inputs."]
    for series in read:
        for kind, years in doubts:
            if kind == "gap" and not series.can_have_gaps:
                continue
            with left_open(bank._database, [series], kind, years), suppress(NotValidatedError):
                used[series.name] = series
                result = call(bank, other_figures(series, years))
                # A method may also leave out the open years, and then differs from its result on a validated bank.
                depends = difference(result, call.result) and difference(result, call(bank))
                if depends or (years == EVERY_YEAR and names(series, result.inputs)):
                    found.append(f"{call} uses {series.name} despite an open {kind} in {years}.")
                elif (kind, years) == DOUBTS[0]:
                    del used[series.name]
                    break
    with left_open(bank._database, read, "error", EVERY_YEAR):
        result = call(bank, unchecked=True)
    notes = [line for line in result.assumptions + result.fallbacks if getattr(line, "code", None) == "unchecked"]
    silent = [name for name, series in used.items() if not names(series, notes)]
    return found + [f"{call} takes {name} unchecked, and no note coded unchecked says so." for name in silent]


@pytest.mark.parametrize("method", METHODS)
def test_every_input_passes_the_gate(method, thorough, bank_of, calls_of):
    found = []
    for call in calls_of(method, thorough):
        found += leaks(bank_of(FIRST_FORM), call, DOUBTS if thorough else DOUBTS[:1])
    assert not found, "\n".join(found)


def test_a_method_that_slips_past_the_gate_is_caught(location_of):
    class LeakyBank(Bank):
        def deaths_per_birth(self, place: str, *, unchecked: bool = False) -> Estimate:
            honest = self.crises(place, unchecked=unchecked)
            with self._database.read() as connection:
                births = HeldSeries.load(connection, one_series(connection, f"{place}/births"))
            return replace(honest, summary={"births": births.rows.value.sum()})

    bank = LeakyBank(location_of(FIRST_FORM))
    (call,) = working_calls(bank, "deaths_per_birth")
    found = "\n".join(leaks(bank, call))
    assert "uses alpha/births despite an open error" in found
    assert "uses alpha/births despite an open gap" in found
    assert "takes alpha/births unchecked" in found
    assert "alpha/deaths" not in found


# Equal data in another form


def rightly_differs(call, form):
    """Whether the call is meant to make something else of this form than of acts by age."""
    if "birth" in form and any(name.startswith("correct") for name in call.arguments):
        return True  # an age that comes from a date of birth is spared the correction for heaping
    if form.startswith("counts") and "correct" in call.arguments:
        return True  # the oldest class is shared out up to 97 for acts, but not past the end of a table of counts
    if form == "acts by birth date" and call.arguments.keys() & {"small_area", "migration"}:
        return True  # these methods use the Lexis triangle, which an age alone does not give
    # The standard place's table has the default classes: those of the counts, but abridged ones for acts.
    return form.startswith("counts") and "standard_place" in call.arguments and "age_classes" not in call.arguments


def in_common(one, other):
    """These indicators need what only some forms of the data state."""
    if one.method != "indicators":
        return one, other
    special = ["neonatal", "household_size", "servant_share"]
    tables = [result.table[~result.table["indicator"].isin(special)] for result in (one, other)]
    return [replace(one, table=table.reset_index(drop=True)) for table in tables]


def other_forms(thorough):
    return [form for form in FORMS if form != FIRST_FORM and (thorough or "birth" in form)]


def needs_acts(call):
    """The spouses' details and the households are not in the counts."""
    of_marriages = all(series.event == "marriages" for series in call.read)
    return of_marriages or call.method in ("marriage_cohort", "own_children")


@pytest.mark.parametrize("method", METHODS)
def test_equal_data_in_another_form_gives_equal_results(method, thorough, bank_of, calls_of):
    differences = []
    for call in calls_of(method, thorough):
        for form in other_forms(thorough):
            if rightly_differs(call, form):
                continue
            try:
                found = difference(*in_common(call.result, call(bank_of(form))))
            except MethodError as refusal:
                found = None if form.startswith("counts") and needs_acts(call) else f"refused: {refusal}"
            if found:
                differences.append(f"{call} differs on {form}: {found}")
    assert not differences, "\n".join(differences)


@pytest.mark.parametrize("options", [{}, {"age_classes": CLASSES}, {"age_classes": CLASSES, "fill": True}], ids=str)
@pytest.mark.parametrize("event", ["deaths", "population"])
def test_equal_data_in_another_form_exports_equally_by_age(bank_of, thorough, event, options):
    if event == "population":
        options = {name: value for name, value in options.items() if name != "fill"}
    exports = [
        bank_of(form).export(f"beta/{event}", by="year,age", **options) for form in [FIRST_FORM, *other_forms(thorough)]
    ]
    # Counts also say in which months nobody died, and those zeros have no age.
    first, *others = (export.table.query("count > 0").reset_index(drop=True) for export in exports)
    assert first["age"].nunique() >= len(CLASSES)
    for other in others:
        pd.testing.assert_frame_equal(first, other, check_dtype=False)


# Codes


@pytest.mark.parametrize("method", METHODS)
def test_every_note_has_a_code(method, thorough, calls_of):
    lines = [line for call in calls_of(method, thorough) for line in call.result.assumptions + call.result.fallbacks]
    assert [line for line in lines if not (isinstance(line, Note) and line.code)] == []


def test_every_refusal_of_a_method_has_a_code(root):
    refusals = [
        (f"{path.relative_to(root)}:{node.lineno}", {keyword.arg for keyword in node.keywords})
        for path in (root / "bagdad" / "analysis").rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call) and ast.unparse(node.func) == "MethodError"
    ]
    assert refusals
    assert [where for where, keywords in refusals if "code" not in keywords] == []
