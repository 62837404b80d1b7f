"""The gate: nothing leaves for a file or a method while something in its years awaits a decision."""

from collections.abc import Sequence

from sqlalchemy import Connection

from bagdad.coding.periods import Months, month_text
from bagdad.coding.phrases import counted
from bagdad.errors import NotValidatedError
from bagdad.series.gaps import Gap, load_gaps
from bagdad.store.files import files_of
from bagdad.store.series import SeriesInfo
from bagdad.validation.findings import correcting_command, open_errors

_MOST_ITEMS_NAMED = 50


def pass_gate(connection: Connection, series: Sequence[SeriesInfo], years: Months, *, unchecked: bool) -> list[str]:
    """Refuse freshly checked series if anything is open in the years. If `unchecked`, return notes that say so."""
    refusals, notes = [], []
    for info in series:
        if info.estimated:
            estimates = (file.settings.get("estimate") for file in files_of(connection, info.id))
            notes += [f"{info.name} is an estimate {how}." for how in estimates if how]
        gaps = [
            gap for gap in load_gaps(connection, info.id) if gap.state == "suspected" and gap.months.overlaps(years)
        ]
        errors = [error for error in open_errors(connection, info.id) if error.bears_on(years)]
        if unchecked:
            passed = f"{counted(len(gaps), 'suspected gap')} and {counted(len(errors), 'open error')}"
            notes.append(f"Unchecked: {info.name} has {passed} in these years. Its figures are taken as they stand.")
        if unchecked or not (gaps or errors):
            continue
        lines = [f"{info.name} is not validated in the years asked for."]
        for gap in gaps[:_MOST_ITEMS_NAMED]:
            lines += _gap_lines(info.name, gap)
        for error in errors[:_MOST_ITEMS_NAMED]:
            lines.append(f"  Error {error.id}, {error.code} ({error.where}): {error.message}")
            lines.append(f"    To correct:  {correcting_command(info, error)}")
        if errors:
            ids = " ".join(str(error.id) for error in errors[:_MOST_ITEMS_NAMED])
            lines.append("  If the register itself says so:")
            lines.append(f'    bagdad accept {ids} --reason "..."')
        if max(len(gaps), len(errors)) > _MOST_ITEMS_NAMED:
            lines.append(f"  There are more: see `bagdad gap list {info.name}` and `bagdad findings {info.name}`.")
        refusals.append("\n".join(lines))
    if refusals:
        raise NotValidatedError(
            "\n".join([*refusals, "Settle these, choose other years, or override with --unchecked."])
        )
    return notes


def _gap_lines(name: str, gap: Gap) -> list[str]:
    expected = "" if gap.expected is None else f", about {gap.expected:,.0f} expected"
    reason = f" ({gap.reason})" if gap.reason else ""
    at = month_text(gap.months.first)
    return [
        f"  Suspected gap, {gap.months}: {gap.recorded:,.0f} recorded{expected}{reason}.",
        f"    If missing:  bagdad gap confirm {name} --at {at}",
        f"    If sound:    bagdad gap dismiss {name} --at {at}",
    ]
