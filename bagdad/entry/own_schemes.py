"""Listing schemes, storing one's own, and moving a series to another."""

from collections import defaultdict

import tomli_w
from sqlalchemy import Connection

from bagdad.coding.scheme_files import file_of
from bagdad.coding.schemes import PERIOD_VARIABLES, Scheme, standard_scheme, standard_scheme_names
from bagdad.coding.tables import PlainTable
from bagdad.corrections.soundness import misfit
from bagdad.entry.fields import code_keys
from bagdad.errors import ConflictError
from bagdad.store.history import start_batch, update_logged
from bagdad.store.models.data import Series
from bagdad.store.row_storage import load_rows
from bagdad.store.schemes import own_schemes, save_own_scheme, scheme_id, scheme_named
from bagdad.store.series import SeriesInfo, find_series, one_series


def scheme_table(connection: Connection | None) -> PlainTable:
    used: dict[str, int] = defaultdict(int)
    for series in find_series(connection) if connection else ():
        used[series.scheme.name] += 1
    standard = [(standard_scheme(name), "standard") for name in standard_scheme_names()]
    own = [(scheme, "own") for scheme in (own_schemes(connection) if connection else {}).values()]
    rows = [
        (
            scheme.name,
            origin,
            scheme.holds,
            ", ".join(scheme.events),
            used[scheme.name],
            ", ".join(scheme.variable_names),
        )
        for scheme, origin in (*own, *standard)
    ]
    return PlainTable(("scheme", "origin", "holds", "events", "series", "variables"), rows)


def variable_table(scheme: Scheme) -> PlainTable:
    rows = [(name, "period", "") for name in scheme.variable_names if name in PERIOD_VARIABLES]
    for variable in scheme.variables:
        refined = {local: f" ({standard})" for local, standard in variable.local_codes}
        keys = code_keys(variable) if variable.kind == "code" else {}
        codes = [f"{key} {code}{refined.get(code, '')}" for key, code in keys.items()]
        words = [f"{word} ({years})" for word, years in variable.words]
        rows.append((variable.name, variable.kind, ", ".join(variable.classes or [*codes, *words])))
    return PlainTable(("variable", "kind", "codes"), rows)


def scheme_called(connection: Connection | None, name: str) -> Scheme:
    """A series' name stands for the version that it has."""
    return one_series(connection, name).scheme if connection and "/" in name else scheme_named(connection, name)


def store_scheme(connection: Connection, author: str, scheme: Scheme) -> int | None:
    """Return the batch, or None if the bank has just this scheme already. No series changes."""
    if own_schemes(connection).get(scheme.name) == scheme:
        return None
    batch = start_batch(connection, author, "scheme new", 1, f"{scheme.name}: {', '.join(scheme.variable_names)}")
    save_own_scheme(connection, batch, scheme)
    return batch


def apply_scheme(connection: Connection, author: str, scheme: Scheme, series: SeriesInfo) -> int | None:
    """Stored values are never read again, so a scheme applies only if they all mean the same under it."""
    if scheme == series.scheme:
        return None
    if scheme.holds != series.holds or series.event not in scheme.events:
        fault: str | None = f"the scheme {scheme.name} is for {scheme.holds} of {', '.join(scheme.events)}"
    else:
        fault = misfit(scheme, load_rows(connection, series).columns)
    if fault:
        raise ConflictError(f"{series.name} keeps its scheme: {fault}. Start a second series, with a label, instead.")
    batch = start_batch(connection, author, "scheme apply", 1, f"{scheme.name} to {series.name}")
    update_logged(
        connection, batch, Series, series.id, {"scheme_id": scheme_id(connection, scheme), "status": "unchecked"}
    )
    return batch


def as_toml(scheme: Scheme) -> str:
    return tomli_w.dumps(file_of(scheme))


def usual_term(scheme: Scheme) -> str | None:
    """Parish registers record baptisms and burials."""
    if len(scheme.events) > 1:
        return None
    return {"births": "baptisms", "deaths": "burials"}.get(scheme.events[0], scheme.events[0])
