"""Proposing variants of surnames, and merging those that the user names."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
from sqlalchemy import Connection

from bagdad.analysis.estimate import Estimate
from bagdad.analysis.loader.marriages import SPOUSES, MarriageSelection, listed
from bagdad.analysis.loader.surnames import VARIABLES, folded_surname, surnames_of
from bagdad.analysis.marriages.isonymy import indices
from bagdad.coding.display import Displayed
from bagdad.coding.words import fold
from bagdad.engines.surname_variants import likely_variants
from bagdad.errors import BagdadError, ConflictError, NotFoundError, UsageError, did_you_mean, one_of
from bagdad.ingest.side_tables import TableKind, read_side_table
from bagdad.store.database import Database
from bagdad.store.history import history, start_batch
from bagdad.store.row_storage import load_rows
from bagdad.store.series import SeriesInfo, find_series
from bagdad.store.surname_merges import Merge, merges_in_force, save_merge, standard_forms

_PREFERENCES = {"commonest": ("bearers", 1), "oldest": ("first", -1), "latest": ("last", 1)}
_PROPOSAL = ["variant", "into", "bearers", "into_bearers", "rule", "similarity", "years", "into_years"]
_PAIRS = TableKind(
    needed=[["variant"], ["into"]],
    advice="The table needs the columns variant and into.",
    error=BagdadError,
    outcome="Nothing was merged.",
)
_EFFECT = ["series", "when", "marriages", "surnames", "isonymous", "p", "f", "rp"]


@dataclass(frozen=True)
class SurnameMerge(Displayed):
    """`effect` has the isonymy of each series touched, before and after. A dry run has no `batch`."""

    batch: int | None
    pairs: tuple[tuple[str, str], ...]
    effect: pd.DataFrame
    notes: tuple[str, ...]


def propose_variants(database: Database, selection: MarriageSelection, similarity: float, prefer: str) -> Estimate:
    if not 0.5 <= similarity <= 1:
        raise UsageError(f"Give a --similarity from 0.5 to 1, not {similarity:g}.")
    measure, sign = _PREFERENCES[one_of(prefer, _PREFERENCES, "preference")]
    surnames = surnames_of(database, selection)
    people = surnames.acts.melt("year", list(SPOUSES), value_name="surname")
    figures = people.groupby("surname").agg(bearers=("year", "size"), first=("year", "min"), last=("year", "max"))
    facts = figures.to_dict("index")
    spellings, forms, rows = surnames.spellings(), surnames.forms, []
    for pair in likely_variants(list(spellings), similarity):
        if forms.get(pair.first, pair.first) != forms.get(pair.second, pair.second):
            both = sorted(
                (pair.first, pair.second), key=lambda one: (sign * facts[one][measure], facts[one]["bearers"])
            )
            rows.append(
                (
                    *(spellings[name] for name in both),
                    *(facts[name]["bearers"] for name in both),
                    ", ".join(pair.rules) or "similar",
                    pair.similarity,
                    *(f"{facts[name]['first']}-{facts[name]['last']}" for name in both),
                )
            )
    rows.sort(key=lambda row: (row[4] == "similar", fold(str(row[1])), fold(str(row[0]))))
    account = surnames.marriages.account
    account.assumptions.append("These are proposals, and nothing is merged: like spellings can be different families.")
    title = f"{surnames.marriages.name}: possible variants of surnames"
    return Estimate("surname-variants", title, pd.DataFrame(rows, columns=_PROPOSAL), *account.labels())


def read_pairs(path: Path) -> list[tuple[str, str]]:
    """Read the proposals that the user has left in a file."""
    table = read_side_table(path, _PAIRS)
    for column, names in table.columns.items():
        if "" in names:
            raise table.fault(names.index(""), column, "is no surname. Give both variant and into, or delete the row.")
    return list(zip(table.columns["variant"], table.columns["into"], strict=True))


def merge_surnames(
    database: Database, author: str, families: Sequence[tuple[Sequence[str], str | None]], *, dry_run: bool
) -> SurnameMerge:
    """Merge each family of spellings into the form given, or else into its commonest, all in one batch."""
    with database.read() if dry_run else database.write() as connection:
        held, merges = _held_surnames(connection), merges_in_force(connection)
        bearers = Counter(name for acts in held.values() for name in acts.to_numpy().ravel() if name)
        before = standard_forms(merges)
        known = {*bearers, *before.values()}
        pairs = list(dict.fromkeys(pair for family in families for pair in _pairs(*family, bearers, known)))
        new = [pair for pair in pairs if len({before.get(fold(name), fold(name)) for name in pair}) > 1]
        if not new:
            raise ConflictError("There is nothing to merge: these are one surname already. Nothing was changed.")
        after = standard_forms([*merges, *(Merge(0, *pair) for pair in new)])
        effect = [row for series, acts in held.items() for row in _effect(series[0], acts, before, after)]
        batch = None
        if not dry_run:
            detail = listed([f"{variant} into {into}" for variant, into in new])
            batch = start_batch(connection, author, "merge surnames", len(new), detail)
            for pair in new:
                save_merge(connection, Merge(batch, *pair))
    touched = {row["series"] for row in effect}
    notes = [
        f"Unchecked: {name} is not validated." for name, status in held if name in touched and status != "validated"
    ]
    return SurnameMerge(batch, tuple(new), pd.DataFrame(effect, columns=_EFFECT), tuple(notes))


def list_merges(connection: Connection) -> pd.DataFrame:
    merges = pd.DataFrame(merges_in_force(connection), columns=["variant", "into", "batch"]).astype({"batch": "int64"})
    return merges.merge(history(connection)[["batch", "time", "author"]].astype({"batch": "int64"}), on="batch")


def _held_surnames(connection: Connection) -> dict[tuple[str, str], pd.DataFrame]:
    """Return the folded surnames of every series that has any, by its name and status."""

    def surnames(series: SeriesInfo) -> pd.DataFrame:
        rows = load_rows(connection, series)
        columns = (
            rows.column(name).array(lambda term: folded_surname(term.code or term.written) if term else "", object)
            for name in VARIABLES
        )
        return pd.DataFrame(dict(zip(SPOUSES, columns, strict=True)))

    keeping = (
        one for one in find_series(connection) if one.holds == "records" and any(map(one.scheme.variable, VARIABLES))
    )
    return {(series.name, series.status): surnames(series) for series in keeping}


def _pairs(spellings: Sequence[str], into: str | None, bearers: Counter[str], known: set[str]) -> list[tuple[str, str]]:
    if not spellings or len(spellings) + bool(into) < 2:
        raise UsageError('Name two spellings or more, as in: Ciati Ciatti. Put one such as "Dalla Serra" in quotes.')
    # A form that no act has, such as today's, can stand for two or more that do occur.
    for name in (*spellings, *([into] if into and (len(spellings) < 2 or not fold(into)) else [])):
        if fold(name) not in known:
            raise NotFoundError(
                f'No act has the surname "{name}".{did_you_mean(fold(name), known)} Nothing was merged.'
            )
    into = into or max(spellings, key=lambda name: bearers[fold(name)])
    return [(name, into) for name in spellings]


def _effect(series: str, acts: pd.DataFrame, *forms: Mapping[str, str]) -> list[dict[str, object]]:
    before, after = (acts.map(lambda name, form=form: form.get(name, name)) for form in forms)
    if before.equals(after):
        return []
    return [
        {"series": series, "when": when, "surnames": len(set(one.to_numpy().ravel()) - {""}), **indices(one)}
        for when, one in (("before", before), ("after", after))
    ]
