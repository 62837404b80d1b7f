"""Which places and years have what a method needs, and what the others lack."""

import tomllib
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cache

from pydantic import BaseModel, ConfigDict
from sqlalchemy import Connection

from bagdad.bundled import SCHEMAS
from bagdad.catalogue.filters import Searcher
from bagdad.catalogue.holdings import Holding, load_holdings
from bagdad.catalogue.variables import years_recorded
from bagdad.coding.dates import LAST_YEAR
from bagdad.coding.spans import Span, common_spans, merged_spans, spans_text, spans_without
from bagdad.coding.tables import PlainTable
from bagdad.errors import UsageError, did_you_mean
from bagdad.series.gaps import load_gaps
from bagdad.store.models.catalogue import Place
from bagdad.store.series import series_numbered

_EVER = [(1, LAST_YEAR)]


class Needs(BaseModel):
    """An entry of `schemas/methods.toml`, which explains the fields."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    needs: dict[str, list[str]]
    any_one: bool = False
    share: float = 0.5
    years: int = 1
    within: int = 1


@cache
def method_needs() -> dict[str, Needs]:
    file = tomllib.loads((SCHEMAS / "methods.toml").read_text(encoding="utf-8"))
    return {name: Needs.model_validate(entry) for name, entry in file.items()}


def readiness(connection: Connection, searcher: Searcher, method: str) -> PlainTable:
    """The bank's own data is tried first. `ask` names who has the rest, if that would do."""
    needs, search = _needs_of(method), searcher.search
    needs = needs.model_copy(update={"years": search.min_years or needs.years})
    by_place = defaultdict(list)
    # A count just outside the years asked for can serve, so they are applied afterwards.
    searcher.search = search.without_years()
    for holding in searcher.holdings():
        by_place[holding.place_id].append(holding)
    rows = []
    for holdings in by_place.values():
        judge = _Judge(connection, search.years)
        spans, _ = judge.verdict(needs, [one for one in holdings if one.held])
        held = bool(spans)
        spans, lacks = (spans, []) if held else judge.verdict(needs, holdings)
        used = [one for one in holdings if spans and one.event in needs.needs and (one.held or not held)]
        ask = "; ".join(dict.fromkeys(one.compiler or one.survey or "" for one in used if not one.held))
        status = next(
            (word for word in ("unchecked", "open", "validated") if word in [one.status for one in used]), None
        )
        rows.append((holdings[0].place, bool(spans), spans_text(spans), held, status, ask, "; ".join(lacks)))
    rows.sort(key=lambda row: (not row[1], not row[3]))
    return PlainTable(("place", "ready", "spans", "held", "status", "ask", "lacks"), rows)


def ready_spans(connection: Connection, place: str) -> dict[str, list[Span]]:
    """Return the years in which the bank's own data serves each method, for the place with that id."""
    held, judge = [one for one in load_holdings(connection, Place.slug == place) if one.held], _Judge(connection, _EVER)
    return {name: judge.verdict(needs, held)[0] for name, needs in method_needs().items() if needs.needs}


def _needs_of(method: str) -> Needs:
    """`rates` will do for `life-table/rates`."""
    every = {name.rpartition("/")[2]: needs for name, needs in method_needs().items()} | method_needs()
    if method.lower() not in every:
        near = did_you_mean(method, every)
        raise UsageError(f'There is no method "{method}".{near} Choose from: {", ".join(method_needs())}.')
    if not every[method.lower()].needs:
        raise UsageError(f"{method} needs no data of a place: `bagdad analyse {method} --help` says what it takes.")
    return every[method.lower()]


@dataclass
class _Judge:
    connection: Connection
    years: list[Span]
    _recorded: dict[tuple[str, str], list[Span]] = field(default_factory=dict)

    def verdict(self, needs: Needs, holdings: list[Holding]) -> tuple[list[Span], list[str]]:
        """Return the years that serve, and if there are none, why."""
        if needs.any_one:
            singly = [needs.model_copy(update={"needs": dict([one]), "any_one": False}) for one in needs.needs.items()]
            verdicts = [self.verdict(one, holdings) for one in singly]
            spans = merged_spans(span for served, _ in verdicts for span in served)
            return spans, [] if spans else [text for _, reasons in verdicts for text in reasons]
        found, lacks = {}, []
        for event, variables in needs.needs.items():
            own = [one for one in holdings if one.event == event]
            found[event] = merged_spans(span for one in own for span in self._spans(one, variables, needs.share))
            if not found[event]:
                absent = [name for name in variables if not any(self._spans(one, [name], needs.share) for one in own)]
                stated = " and ".join(name.partition("|")[0].replace("_", " ") for name in absent or variables)
                by = f" by {stated}" if variables and any(self._whole_years(one) for one in own) else ""
                lacks.append(f"no {'whole year of ' * bool(own and not by)}{event}{by}")
        if lacks:
            return [], lacks
        flows = [event for event in found if event != "population"] or ["population"]
        shared = self.years
        for event in flows:
            shared = common_spans(shared, found[event])
        long = [(first, last) for first, last in shared if last - first + 1 >= needs.years]
        if not long:
            has = ", ".join(f"{event} {spans_text(found[event])}" for event in flows)
            what = f"fewer than {needs.years} unbroken years" if shared else "no years in common"
            return [], [f"{what}: it has {has}"]
        counts = found.get("population", _EVER)
        served = [
            (first, last) for first, last in long if common_spans(counts, [(first - needs.within, last + needs.within)])
        ]
        return served, [] if served else [f"no population count in or near {spans_text(long)}"]

    def _spans(self, holding: Holding, variables: list[str], share: float) -> list[Span]:
        spans = self._whole_years(holding)
        for alternatives in variables:
            spans = common_spans(
                spans, [span for name in alternatives.split("|") for span in self._stated(holding, name, share)]
            )
        return spans

    def _stated(self, holding: Holding, variable: str, share: float) -> list[Span]:
        if (key := (holding.name, f"{variable} {share}")) not in self._recorded:
            spans = years_recorded(self.connection, holding, variable, share)
            # Where most acts have nothing to state, a year in which none does is no break.
            self._recorded[key] = spans if share or not spans else [(spans[0][0], spans[-1][1])]
        return self._recorded[key]

    def _whole_years(self, holding: Holding) -> list[Span]:
        """A year that a gap touches, or that is only partly covered, breaks a run."""
        if holding.series_number is None or holding.event == "population":
            return holding.spans
        if (key := (holding.name, "")) not in self._recorded:
            covered, gaps = (
                series_numbered(self.connection, holding.series_number).coverage,
                load_gaps(self.connection, holding.series_number),
            )
            whole = [(-(-covered.first // 12), (covered.last + 1) // 12 - 1)] if covered else []
            holes = [(gap.months.first_year, gap.months.last_year) for gap in gaps if gap.state != "dismissed"]
            self._recorded[key] = spans_without(common_spans(holding.spans, whole), holes)
        return self._recorded[key]
