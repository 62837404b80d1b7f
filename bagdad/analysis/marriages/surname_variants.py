"""Proposing variants of surnames, and merging those that the user names."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from bagdad.analysis.estimate import Estimate
from bagdad.analysis.loader.marriages import SPOUSES, MarriageSelection
from bagdad.analysis.loader.surname_merges import held_surnames
from bagdad.analysis.loader.surnames import surnames_of
from bagdad.analysis.marriages.isonymy import indices
from bagdad.coding.display import Displayed
from bagdad.coding.notes import Note
from bagdad.coding.words import fold
from bagdad.engines.surname_variants import likely_variants
from bagdad.errors import ConflictError, NotFoundError, UsageError, did_you_mean, one_of
from bagdad.store.database import Database

_PREFERENCES = {"commonest": ("bearers", 1), "oldest": ("first", -1), "latest": ("last", 1)}
_PROPOSAL = ["variant", "into", "bearers", "into_bearers", "rule", "similarity", "years", "into_years"]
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
    spellings = surnames.spellings()
    forms = surnames.forms
    rows = []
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
    account.assume("proposals", "These are proposals, and nothing is merged: like spellings can be different families.")
    title = f"{surnames.marriages.name}: possible variants of surnames"
    return Estimate("surname-variants", title, pd.DataFrame(rows, columns=_PROPOSAL), *account.labels())


def merge_surnames(
    database: Database, author: str, families: Sequence[tuple[Sequence[str], str | None]], *, dry_run: bool
) -> SurnameMerge:
    """Merge each family of spellings into the form given, or else into its commonest, all in one batch."""
    with held_surnames(database, read_only=dry_run) as held:
        bearers = Counter(name for acts in held.acts.values() for name in acts.to_numpy().ravel() if name)
        before = held.forms()
        known = {*bearers, *before.values()}
        pairs = list(dict.fromkeys(pair for family in families for pair in _pairs(*family, bearers, known)))
        new = [pair for pair in pairs if len({before.get(fold(name), fold(name)) for name in pair}) > 1]
        if not new:
            raise ConflictError("There is nothing to merge: these are one surname already. Nothing was changed.")
        after = held.forms(new)
        effect = [row for series, acts in held.acts.items() for row in _effect(series, acts, before, after)]
        batch = None if dry_run else held.merge(new, author)
    touched = {row["series"] for row in effect}
    notes = [
        Note("unchecked", f"Unchecked: {name} is not validated.") for name in held.not_validated if name in touched
    ]
    return SurnameMerge(batch, tuple(new), pd.DataFrame(effect, columns=_EFFECT), tuple(notes))


def _pairs(spellings: Sequence[str], into: str | None, bearers: Counter[str], known: set[str]) -> list[tuple[str, str]]:
    if not spellings or len(spellings) + bool(into) < 2:
        raise UsageError('Name two spellings or more, as in: Ciati Ciatti. Put one such as "Dalla Serra" in quotes.')
    # A form that no act has, such as today's, can stand for two or more that do occur.
    must_occur = list(spellings)
    if into and (len(spellings) < 2 or not fold(into)):
        must_occur.append(into)
    for name in must_occur:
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
