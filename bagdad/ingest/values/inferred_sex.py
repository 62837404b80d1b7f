"""The sex of a burial that states none, from its relationship or from its forename. No name is stored."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bagdad.coding.codes import UNKNOWN_CODE, Term
from bagdad.coding.column import Column, combine
from bagdad.coding.names import event_of
from bagdad.coding.notes import Note
from bagdad.coding.vocabulary import Vocabulary
from bagdad.coding.words import fold, is_unknown, meanings
from bagdad.errors import UsageError
from bagdad.ingest.layouts.sheet import FORENAME
from bagdad.ingest.parts import Part, ReadFile

# Conventions, not fitted: a name counts if so many baptisms bear it, and nearly all of them are of one sex.
_FEWEST_BAPTISMS = 2
_LEAST_SHARE = 0.95
_SEXES = ("male", "female")
_RELATIONSHIP = "relationship"
# The word lists know these texts, so that they read the same at any later time.
_INFERRED = {
    (sex, basis): Term(f"{sex} (inferred from {basis})", sex) for sex in _SEXES for basis in (_RELATIONSHIP, FORENAME)
}


def with_sexes_inferred(files: Sequence[list[Part]]) -> list[list[Part]]:
    """Return the parts of each file, with a sex for as many of the burials as the whole import can give one."""
    parts = [part for file in files for part in file]
    if not any(map(_holds_burials, parts)):
        raise UsageError("--infer-sex is for burials with one row each, and these files have none. Leave it out.")
    sex_of = _sexes_of_forenames(parts)
    result = []
    for file in files:
        burials = [part.positions for part in file if _holds_burials(part)]
        source = _inferred(file[0].source, np.concatenate(burials), sex_of) if burials else None
        result.append([replace(part, source=source) for part in file] if source else file)
    return result


def _holds_burials(part: Part) -> bool:
    return event_of(part.term) == "deaths" and part.scheme.holds == "records" and bool(part.scheme.variable("sex"))


def _first_name(text: str) -> str:
    """A name with unread letters is none."""
    if is_unknown(text) or any(mark in text.split()[0] for mark in "*_?["):
        return ""
    return next(iter(fold(text).split()), "")


def _sexes_of_forenames(parts: Sequence[Part]) -> dict[str, str]:
    baptised: dict[str, Counter[str]] = defaultdict(Counter)
    for part in parts:
        names, sexes = part.source.sheet.texts.get(FORENAME), part.source.readings.get("sex")
        if event_of(part.term) != "births" or names is None or sexes is None:
            continue
        pairs = combine(names.map(_first_name), sexes).take(part.positions)
        for (name, sex), rows in zip(pairs.values, np.bincount(pairs.codes).tolist(), strict=True):
            if name and sex and sex.code in _SEXES:
                baptised[name][sex.code] += rows
    commonest = {name: sexes.most_common(1)[0] for name, sexes in baptised.items()}
    return {
        name: sex
        for name, (sex, rows) in commonest.items()
        if rows >= _FEWEST_BAPTISMS and rows >= _LEAST_SHARE * baptised[name].total()
    }


def _sex_of_relationship(text: str) -> str | None:
    """Only the first words are of the dead: in `wife of his son` the son is not."""
    words = fold(text).split()
    for opening in (" ".join(words[:2]), " ".join(words[:1])):
        sex = meanings("sex_of").get(opening) or meanings("codes", "sex").get(opening)
        if len(opening) > 2 and sex in _SEXES:
            return sex
    return None


def _inferred(source: ReadFile, burials: np.ndarray, sex_of: dict[str, str]) -> ReadFile:
    sheet = source.sheet
    rows = len(sheet.lines)
    blank = Column.constant("", rows)
    with Vocabulary.of(source.settings.get("language"), source.settings.get("words")).in_force():
        by_relationship = sheet.texts.get("marital_status", blank).map(_sex_of_relationship)
    by_name = sheet.texts.get(FORENAME, blank).map(lambda text: sex_of.get(_first_name(text)))
    stated = source.readings.get("sex", Column.constant(None, rows))
    is_burial = np.zeros(rows, dtype=np.bool_)
    is_burial[burials] = True
    is_open = is_burial & stated.where(lambda term: term is None or (term.code == UNKNOWN_CODE and not term.problem))

    def sex(case: tuple[bool, Term | None, str | None, str | None]) -> Term | None:
        wanted, written, related, named = case
        if not wanted or not (related or named):
            return written
        return _INFERRED[related, _RELATIONSHIP] if related else _INFERRED[named or "", FORENAME]

    # Made distinct first, since a large file has many names and only two sexes.
    related, named = Column.stacked([by_relationship]), Column.stacked([by_name])
    sexes = combine(Column(is_open.astype(np.int8), [False, True]), stated, related, named).map(sex)
    note = _account(related.array(str, object)[is_open], named.array(str, object)[is_open], has_names=bool(sex_of))
    return replace(
        source,
        sheet=replace(sheet, texts={"sex": blank} | sheet.texts, headers={"sex": "sex"} | sheet.headers),
        readings=source.readings | {"sex": sexes},
        settings=source.settings | {"infer_sex": True},
        notes=(*source.notes, note),
    )


def _account(related: np.ndarray, named: np.ndarray, *, has_names: bool) -> Note:
    """The burials that have both a relationship and a known forename test the second by the first."""
    by_relationship, by_name = np.isin(related, _SEXES), np.isin(named, _SEXES)
    both = by_relationship & by_name
    text = (
        f"Of {len(related):,} burials without a sex, {by_relationship.sum():,} take one from their relationship and "
        f"{(by_name & ~both).sum():,} from their forename. Each is marked as inferred."
    )
    if both.any():
        text += f" The two agree in {(related == named)[both].sum():,} of the {both.sum():,} that have both."
    if not has_names:
        text += " Forenames need baptisms with forenames and sexes in the same import."
    return Note("sex-inferred", text)
