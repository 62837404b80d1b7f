"""The gate: nothing leaves for a file or a method while something in its years awaits a decision."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from sqlalchemy import Connection

from bagdad.coding.notes import Note
from bagdad.coding.periods import Months, month_text
from bagdad.coding.phrases import counted, listed
from bagdad.errors import NotValidatedError
from bagdad.series.gaps import Gap, load_gaps
from bagdad.store.files import files_of
from bagdad.store.series import SeriesInfo
from bagdad.validation.findings import Finding, accepting_command, correcting_command, open_errors
from bagdad.validation.thresholds import Thresholds

_MOST_ITEMS_NAMED = 50
MOST_SERIES_IN_FULL = 5
_MOST_SERIES_NAMED = 20
_WAYS_ON = "Settle these, choose other years, or override with --unchecked."


@dataclass(frozen=True)
class Standing:
    """What awaits a decision in a freshly checked series, so that the gate can be passed for any years."""

    series: SeriesInfo
    gaps: list[Gap]
    errors: list[Finding]
    notes: list[str]

    @classmethod
    def load(cls, connection: Connection, series: SeriesInfo) -> Self:
        gaps = [gap for gap in load_gaps(connection, series.id) if gap.state == "suspected"]
        notes = [*estimate_notes(connection, series), *threshold_notes([series])]
        return cls(series, gaps, open_errors(connection, series.id), notes)

    def within(self, years: Months) -> tuple[list[Gap], list[Finding]]:
        gaps = [gap for gap in self.gaps if gap.months.overlaps(years)]
        return gaps, [error for error in self.errors if error.bears_on(years)]

    def is_open(self, years: Months) -> bool:
        return any(self.within(years))


def pass_gate(connection: Connection, series: Sequence[SeriesInfo], years: Months, *, unchecked: bool) -> list[str]:
    """Refuse freshly checked series if anything is open in the years. If `unchecked`, return notes that say so."""
    return pass_standings([Standing.load(connection, info) for info in series], years, unchecked=unchecked)


def pass_standings(standings: Sequence[Standing], years: Months, *, unchecked: bool) -> list[str]:
    refusals, notes = [], []
    for standing in standings:
        info = standing.series
        notes += standing.notes
        gaps, errors = standing.within(years)
        if unchecked:
            text = f"Unchecked: {info.name} has {_tally(gaps, errors)} in these years."
            notes.append(Note("unchecked", f"{text} Its figures are taken as they stand."))
        if unchecked or not (gaps or errors):
            continue
        lines = [f"{info.name} is not validated in the years asked for."]
        for gap in gaps[:_MOST_ITEMS_NAMED]:
            lines += _gap_lines(info.name, gap)
        for error in errors[:_MOST_ITEMS_NAMED]:
            lines.append(f"  Error {error.id}, {error.code} ({error.where}): {error.message}")
            lines.append(f"    To correct:  {correcting_command(info, error)}")
        if command := accepting_command(error.id for error in errors[:_MOST_ITEMS_NAMED]):
            lines += ["  If the register itself says so:", f"    {command}"]
        if max(len(gaps), len(errors)) > _MOST_ITEMS_NAMED:
            lines.append(f"  There are more: see `bagdad gap list {info.name}` and `bagdad findings {info.name}`.")
        refusals.append("\n".join(lines))
    if refusals:
        raise NotValidatedError("\n".join([*refusals, _WAYS_ON]))
    return notes


def pass_gate_together(
    connection: Connection, series: Sequence[SeriesInfo], years: Months, *, unchecked: bool
) -> list[str]:
    return pass_many([Standing.load(connection, info) for info in series], years, unchecked=unchecked)


def pass_many(standings: Sequence[Standing], years: Months, *, unchecked: bool) -> list[str]:
    """The same gate for any number of series. What it says fits a screen, and leaves out their estimates' notes."""
    changed = threshold_notes([standing.series for standing in standings])
    still_open = [standing for standing in standings if standing.is_open(years)]
    share = f"{len(still_open):,} of {len(standings):,} series"
    if unchecked:
        names = f": {some_of([one.series.name for one in still_open], ', ')}" if still_open else ""
        text = f"Unchecked: errors or suspected gaps are open in {share}{names}. The figures are taken as they stand."
        return [*changed, Note("unchecked", text)]
    if len(still_open) <= MOST_SERIES_IN_FULL:
        return [*changed, *pass_standings(still_open, years, unchecked=False)]
    lines = some_of([f"{one.series.name}: {_tally(*one.within(years))}" for one in still_open], "\n  ")
    raise NotValidatedError(
        f"{share} are not validated in the years asked for.\n  {lines}\n"
        f"`bagdad gap list` and `bagdad findings` list what is open, and `bagdad check --review` goes through it.\n"
        f"{_WAYS_ON}"
    )


def estimate_notes(connection: Connection, series: SeriesInfo) -> list[str]:
    notes: list[str] = []
    may_infer = series.event == "deaths" and series.holds == "records"
    files = files_of(connection, series.id) if series.estimated or may_infer else []
    if any(file.settings.get("infer_sex") for file in files):
        text = f"{series.name} has sexes that were inferred from relationships or forenames. `sex_written` marks them."
        notes.append(Note("sex-inferred", text))
    for file in files:
        if how := file.settings.get("estimate"):
            notes.append(Note("estimate", f"{series.name} is an estimate {how}."))
        if sources := file.settings.get("open_sources"):
            text = f"{series.name} was estimated unchecked, with errors or suspected gaps open in {listed(sources)}."
            notes.append(Note.warning("unchecked-sources", text))
    return notes


def threshold_notes(series: Sequence[SeriesInfo]) -> list[str]:
    """A changed threshold can open the gate, so whatever passes it says so. Series with the same ones share a note."""
    alike: dict[str, list[str]] = {}
    for info in series:
        if info.thresholds:
            usual = {name: field.default for name, field in Thresholds.model_fields.items()}
            changes = [f"{name}={value:g} (usually {usual[name]:g})" for name, value in sorted(info.thresholds.items())]
            alike.setdefault(", ".join(changes), []).append(info.name)
    return [
        Note("thresholds", f"{some_of(names, ', ')}: checked with changed thresholds: {changes}.")
        for changes, names in alike.items()
    ]


def some_of(texts: Sequence[str], between: str) -> str:
    """Join texts about series, leaving out those that are too many to read."""
    more = len(texts) - _MOST_SERIES_NAMED
    return between.join([*texts[:_MOST_SERIES_NAMED], *[f"and {more:,} more"] * (more > 0)])


def _tally(gaps: Sequence[Gap], errors: Sequence[Finding]) -> str:
    return f"{counted(len(gaps), 'suspected gap')} and {counted(len(errors), 'open error')}"


def _gap_lines(name: str, gap: Gap) -> list[str]:
    expected = "" if gap.expected is None else f", about {gap.expected:,.0f} expected"
    reason = f" ({gap.reason})" if gap.reason else ""
    at = month_text(gap.months.first)
    return [
        f"  Suspected gap, {gap.months}: {gap.recorded:,.0f} recorded{expected}{reason}.",
        f"    If missing:  bagdad gap confirm {name} --at {at}",
        f"    If sound:    bagdad gap dismiss {name} --at {at}",
    ]
