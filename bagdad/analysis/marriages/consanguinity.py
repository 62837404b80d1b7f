"""The mean coefficient of inbreeding, from dispensations."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pandas as pd

from bagdad.analysis.estimate import Estimate
from bagdad.analysis.loader.marriages import MarriageSelection, marriages_of
from bagdad.coding.dispensations import Dispensation, Tie, read_dispensation
from bagdad.coding.notes import Note
from bagdad.coding.phrases import counted, listed
from bagdad.engines.endogamy import inbreeding_coefficient, mean_inbreeding
from bagdad.errors import MethodError, UnreadableError
from bagdad.store.database import Database

_VARIABLES = ["consanguinity", "dispensation_text"]
_MOST_QUOTED = 10
_ASSUMPTIONS = (
    Note(
        "canonical-degrees",
        "Canonical degrees a and b give F = 2^-(a+b), through a pair of ancestors. "
        "Several ties add; affinity gives none.",
    ),
    Note(
        "no-dispensation", "A marriage without a dispensation has F = 0, so alpha misses remote and unrecorded kinship."
    ),
)


@dataclass(frozen=True)
class Consanguinity(Estimate):
    """`readings` has each act with a text and what was made of it; `unread` has those of which nothing was."""

    degrees: pd.DataFrame
    readings: pd.DataFrame
    unread: pd.DataFrame


def consanguinity(database: Database, selection: MarriageSelection) -> Consanguinity:
    with marriages_of(database, selection) as (_, marriages):
        acts = marriages.acts(*_VARIABLES)
    account = marriages.account
    has_text = acts[_VARIABLES].map(lambda text: bool(text.strip("-–—./ "))).any(axis=1)
    silent = [str(series) for series, any_text in has_text.groupby(acts["series"]).any().items() if not any_text]
    if not has_text.any():
        raise MethodError(
            f"{listed(silent)}: no act of these years mentions a dispensation. Record the register's words as "
            'dispensation_text, or the degrees as consanguinity, such as "3-4" or "none".',
            code="no-dispensations",
        )
    read = cache(_reading)
    found, problems = zip(*map(read, *(acts[name] for name in _VARIABLES)), strict=True)
    acts = acts.assign(
        text=[" | ".join(filter(None, texts)) for texts in acts[_VARIABLES].itertuples(index=False)],
        degrees=[_degrees_text(one.ties) for one in found],
        f=[
            np.nan if problem else inbreeding_coefficient(one.ties)
            for one, problem in zip(found, problems, strict=True)
        ],
        affinity=[one.affinity for one in found],
        problem=problems,
    )
    rows = []
    degrees = []
    for period in marriages.labels:
        some = np.flatnonzero(acts["period"] == period)
        ties = [found[row].ties for row in some]
        rows.append(
            {
                "period": period,
                "marriages": len(some),
                "consanguineous": sum(map(bool, ties)),
                "affinity": sum(found[row].affinity for row in some),
                "unread": sum(bool(problems[row]) for row in some),
                "share": np.mean([*map(bool, ties)] or np.nan),
                "alpha": mean_inbreeding(ties),
            }
        )
        for kind, number in sorted(
            Counter(filter(None, ties)).items(), key=lambda one: -inbreeding_coefficient(one[0])
        ):
            f = inbreeding_coefficient(kind)
            degrees.append((period, _degrees_text(kind), f, number, f * number / len(some)))

    unread = acts.loc[acts["problem"] != "", ["series", "id", "year", "text", "problem"]].reset_index(drop=True)
    account.assumptions += _ASSUMPTIONS
    if silent:
        account.warn("silent-series", f"{listed(silent)} mentions no dispensation at all, and so lowers alpha.")
    if presumed := sum(one.presumed for one in found):
        account.note(
            "presumed-blood", f"{counted(presumed, 'dispensation')} with degrees and no kind taken to be of blood."
        )
    if len(unread):
        text = f"Not read, and taken as F = 0: {counted(len(unread), 'dispensation')}. --show unread lists them all."
        account.note("unread-dispensations", text)
        for act in unread.head(_MOST_QUOTED).itertuples():
            account.note("unread-act", f'Act {act.id}: "{act.text}" {act.problem}.')
        account.note("unread-remedy", f"To settle one: bagdad records edit {unread['id'][0]} consanguinity=3-4")
    readings = acts.loc[has_text, ["series", "id", "year", "text", "degrees", "f", "affinity", "problem"]]
    return Consanguinity(
        "consanguinity",
        f"{marriages.name}: consanguinity",
        pd.DataFrame(rows),
        *account.labels(),
        degrees=pd.DataFrame(degrees, columns=["period", "degrees", "f", "marriages", "alpha"]),
        readings=readings.reset_index(drop=True),
        unread=unread,
    )


def _reading(degrees: str, wording: str) -> tuple[Dispensation, str]:
    """Return what an act says, or why it cannot be read. Degrees that the user gives win over the register's words."""
    given, given_problem = _attempt(degrees)
    worded, worded_problem = _attempt(wording)
    if given:
        return replace(given, presumed=False, affinity=given.affinity or bool(worded and worded.affinity)), ""
    if worded and (worded.ties or not given_problem):  # "yes" beside words that have no degree is still unread
        return worded, ""
    return Dispensation(), worded_problem or given_problem


def _attempt(text: str) -> tuple[Dispensation | None, str]:
    try:
        return read_dispensation(text) if text.strip("-–—./ ") else None, ""
    except UnreadableError as error:
        return None, str(error)


def _degrees_text(ties: tuple[Tie, ...]) -> str:
    """With `in`, since a spreadsheet would make a date of `3-4`."""
    return " + ".join(f"{a} in {b}" for a, b in ties)
