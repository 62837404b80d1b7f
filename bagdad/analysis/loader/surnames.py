"""The spouses' surnames, as written and as merged."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

import pandas as pd

from bagdad.analysis.loader.marriages import SPOUSES, Marriages, MarriageSelection, marriages_of
from bagdad.coding.phrases import counted
from bagdad.coding.words import fold, is_unknown_text
from bagdad.errors import MethodError, one_of
from bagdad.store.database import Database
from bagdad.store.surname_merges import merges_in_force, standard_forms

VERSIONS = ("written", "merged", "both")
VARIABLES = [f"{spouse}_surname" for spouse in SPOUSES]

_NO_NAME = ("n", "nn", "n n")  # nomen nescio


@dataclass(frozen=True)
class Surnames:
    """In `acts`, `groom` and `bride` are folded surnames, or empty. `forms` leads from a variant to its standard."""

    marriages: Marriages
    acts: pd.DataFrame
    forms: Mapping[str, str]

    def merged(self, forms: Mapping[str, str]) -> pd.DataFrame:
        return self.acts.assign(**{one: self.acts[one].map(lambda name: forms.get(name, name)) for one in SPOUSES})

    def versions(self, wanted: str) -> dict[str, pd.DataFrame]:
        """Return the acts as written, as merged, or both if that makes a difference; and account for it."""
        wanted = one_of(wanted, VERSIONS, "version of surnames")
        account = self.marriages.account
        spellings = self.spellings()
        joined = len(spellings) - len({self.forms.get(name, name) for name in spellings})
        account.assume("folded-surnames", "Surnames are equal whatever their case, accents and punctuation.")
        if joined and wanted != "written":
            account.assume(
                "merged-surnames",
                f"Merges make {counted(len(spellings), 'spelling')} into {len(spellings) - joined:,}.",
            )
        shown = [wanted]
        if wanted == "both":
            shown = ["written", "merged"] if joined else ["written"]
        return {version: self.merged(self.forms) if version == "merged" else self.acts for version in shown}

    def spellings(self) -> dict[str, str]:
        """Return the commonest way in which each folded surname is written."""
        names = Counter(
            pair for one in SPOUSES for pair in zip(self.acts[one], self.acts[f"{one}_surname"], strict=True) if pair[0]
        )
        return {folded: written for (folded, written), _ in reversed(names.most_common())}


def surnames_of(database: Database, selection: MarriageSelection) -> Surnames:
    with marriages_of(database, selection) as (connection, marriages):
        acts = marriages.acts(*VARIABLES)
        forms = standard_forms(merges_in_force(connection))
    acts = acts.assign(**{spouse: acts[f"{spouse}_surname"].map(cache(folded_surname)) for spouse in SPOUSES})
    for series, any_surname in (acts[list(SPOUSES)] != "").any(axis=1).groupby(acts["series"]).any().items():
        if not any_surname:
            place = str(series).partition("/")[0]
            raise MethodError(
                f"{series} has no surnames in these years. They are kept only on request, as groom_surname and "
                "bride_surname, under the scheme marriages-surnames. Record them in a series of their own:\n"
                f"  bagdad import FILE --place {place} --event marriages --label surnames "
                "--scheme marriages-surnames\n"
                f"  bagdad enter {place}/marriages/surnames --scheme marriages-surnames\n"
                "Then name that series with --marriages.",
                code="no-surnames",
            )
    return Surnames(marriages, acts, forms)


def folded_surname(text: str) -> str:
    return "" if is_unknown_text(text) or fold(text) in _NO_NAME else fold(text)
