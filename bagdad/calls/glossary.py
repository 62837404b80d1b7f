"""The parameters that many calls share, each explained once. A call's own line wins over the one here."""

import inspect
import re
from collections.abc import Callable

GLOSSARY = """
    place: The place, such as "simulated-parish".
    places: One place or several. A place stands also for those under it.
    series: The series, such as "simulated-parish/burials".
    *names: Series or places, one by one or in a list. By default the whole bank.
    first: The first year. By default the earliest there is.
    last: The last year, which is included. By default the latest there is.
    period: Give a result for every so many years. None makes one period of them all.
    sex: "both", "female" or "male".
    births: The series of births to use, if not the place's own.
    deaths: The series of deaths to use, if not the place's own.
    marriages: The series of marriages to use, if not the place's own.
    population: The series of population to use, if not the place's own.
    stillbirths: Count the stillborn, as births and as deaths.
    unchecked: Go on even if errors or suspected gaps await a decision. The result says so.
    fill: Estimate confirmed gaps. "anyway" does so even for a long one, or one at an end.
    completeness: The share of events that were registered, such as 0.8, "0.7-0.9" or
        ["births=0.9", "deaths:1813-1850=0.7-0.9"]. The figures are raised; the bank is not changed.
    fill_from: Estimate them from the same years of these places. A parent stands for all under it,
        and "all" for the whole bank. It implies `fill`.
    correct_ages: Correct the heaping on round ages first, by Rossi's method.
    method: "rates", "projection", "deaths", "necropolis", "istat-regional", "istat-provincial" or "becker".
        By default the best that the data allows.
    age_classes: The first age of each class, such as [0, 1, 5, 15, 50].
    start_age: The age at which the table starts.
    growth_rate: For "deaths": yearly growth, such as 0.005, or one rate for each class.
    a0: The part of a year lived by infants who die.
    dying_under_5: For "necropolis": the probability of dying under 5 behind its fertility.
    small_area: For "istat-regional": average three years' deaths at ages 1 to 39.
    lexis_shares: At ages 0 to 4, the share of deaths that fall in the year of the birthday.
    migration: For "becker": True allows for migration, and False assumes none.
    draws: Add 95% intervals from so many random draws.
    seed: The same seed gives the same random draws.
    family: The model life tables: "west", "north", "east", "south" or "brass".
    level: The Coale-Demeny level, from 1 to 25. It may be fractional.
    e0: Choose the model table by its life expectancy at birth.
    q0: Choose the model table by its probability of dying under 1.
    childbearing_age: The mean age of mothers at childbearing.
    surnames: Take the surnames as "written", as "merged", or "both" ways.
    strata: A field of the places' cards that divides them, such as "diocese".
    design: A CSV file with the columns place, stratum, probability and selected.
    kind: "place", "compiler", "publication", "source", "survey" or "sheet".
    contacts: Include the compilers' contact details.
    by: The variables to count by, such as "year,sex" or ["year", "age"].
    leave_out: With `records`, the variables whose free text to leave out, or "free-text" for all.
    where: The values that columns must have, such as {"sex": "F"}.
    reason: Why, in your own words. It is kept in the history.
    answers: What would be typed at the form, a line for each field; or an `Asker`.
    source: The id of the register's card. It is linked, and gives the calendar.
    calendar: "gregorian", "julian" or "english".
    language: The language of the dates, ages and codes, such as "nl" or "Dutch". By default it is recognised.
    year_start: Where the register's year starts, if not on 1 January, such as "florentine".
    year_start_until: The last year that is written in that style.
    date_order: "dmy" or "mdy", for dates like 04/05/1700.
    dry_run: Show what would happen, and change nothing.
    force: Overwrite the file if it exists.
    progress: A function that is told now and then what is being done, and the share done.
"""

_ENTRY = re.compile(r"^    \*?(\w+): .*\n(?:        .*\n)*", re.MULTILINE)
_OWN_ARGS = re.compile(r"^Args:\n(?:    .*\n)+\n", re.MULTILINE)


def with_shared_parameters(call: Callable[..., object]) -> str | None:
    """Return a call's docstring with an `Args:` line for each parameter, in the order of its signature."""
    if call.__doc__ is None:  # as under `python -OO`
        return None
    text = inspect.cleandoc(call.__doc__)
    lines = {entry[1]: entry[0] for entry in _ENTRY.finditer("".join([GLOSSARY, *_OWN_ARGS.findall(text)]))}
    explained = "".join(lines.get(name, "") for name in inspect.signature(call).parameters)
    if not explained:
        return text
    before, returns, after = _OWN_ARGS.sub("", text).partition("Returns:\n")
    return f"{before}Args:\n{explained}\n{returns}{after}"
