"""How a table divides its counts: whether its columns count different people, and whether a division is lost."""

from collections.abc import Sequence

from bagdad.coding.ages import read_age
from bagdad.coding.column import combine
from bagdad.coding.headers import TOTAL
from bagdad.coding.notes import Note
from bagdad.ingest.faults import ignoring, quoted, refusal
from bagdad.ingest.layouts.grid_totals import Across
from bagdad.ingest.layouts.header import Header
from bagdad.ingest.layouts.sheet import Sheet

_OTHER_DIVISIONS = ("legitimacy", "vitality", "plurality", "marital_status", "cause", "occupation", "origin")


def with_the_one_event(across: dict[int, Across]) -> dict[int, Across]:
    """In `burials, males, females` the sexes divide the burials, which are then their total. Stillbirths do not."""
    events = [meaning for meaning in across.values() if "event" in meaning]
    if len(events) != 1 or len(events[0]) != 1:
        return across
    others = [meaning for meaning in across.values() if "event" not in meaning]
    if any(TOTAL in meaning or _is_stillborn(meaning) for meaning in others):
        return across
    return {at: events[0] | meaning for at, meaning in across.items()}


def refuse_columns_of_no_event(header: Header, across: dict[int, Across]) -> None:
    """Beside births and deaths, `males` or `stillborn` could be of either."""
    events = {meaning["event"] for meaning in across.values() if "event" in meaning}
    labels = [header.labels[at] for at, meaning in across.items() if not {"event", TOTAL} & meaning.keys()]
    if len(events) > 1 and labels:
        raise refusal(
            f"{header.table.name}: it is not clear which event is counted under {quoted(labels)}. Add the event to "
            f'each header, as in "births male"; or, if other columns hold these too, add {ignoring(labels)}.'
        )


def refuse_columns_alike(header: Header, across: dict[int, Across]) -> None:
    first: dict[frozenset[tuple[str, str]], int] = {}
    for at, meaning in across.items():
        earlier = first.setdefault(frozenset(meaning.items()), at)
        if earlier != at and TOTAL not in meaning and header.sample(at) and header.sample(earlier):
            raise refusal(
                f'{header.table.name}: columns {earlier + 1} and {at + 1} both count "{header.labels[at]}". If they '
                'are of different places, give each place its own rows, and name it in a column headed "place".'
            )


def with_overlaps_named(wide: Sheet, labels: Sequence[str], meanings: Sequence[Across]) -> Sheet:
    """Warn where `males` is added to `under 1`, unless a total shows that they are different people."""
    if any(TOTAL in meaning for meaning in meanings) or len({frozenset(meaning) for meaning in meanings}) == 1:
        return wide
    for later, second in enumerate(meanings):
        for earlier, first in enumerate(meanings[:later]):
            if all(first[name] == second[name] for name in first.keys() & second.keys()):
                return wide.noting(
                    Note.warning(
                        "columns-added",
                        f'"{labels[earlier]}" and "{labels[later]}" are stored as different people. If one counts '
                        f"some of the other, leave it out, as with {ignoring([labels[later]])}.",
                    )
                )
    return wide


def _is_stillborn(meaning: Across) -> bool:
    return "age" in meaning and read_age(meaning["age"]).stillborn


def with_lost_divisions_named(sheet: Sheet, header: Header) -> Sheet:
    """Counts by cause, say, need a scheme that has it. Without one, they would pass for all the events."""
    for name, (at, *_) in header.columns:
        if name not in _OTHER_DIVISIONS or name in sheet.texts or not header.sample(at):
            continue
        label = header.labels[at]
        remedy = f"To keep it, name a scheme of counts that has {name} with --scheme"
        keys = combine(*(column for key, column in sheet.texts.items() if key != "count"))
        if len(keys.values) < len(keys) and len(set(header.sample(at))) > 1:
            raise refusal(
                f'{sheet.file.name}: its counts are divided by "{label}", which their scheme has no place for. '
                f"{remedy}. Or add the rows of each period together."
            )
        text = (
            f'the column "{label}" is not stored, so each figure stands for all the events of its period. '
            f"{remedy}. {ignoring([label])} ends this warning."
        )
        sheet = sheet.noting(Note.warning("unstored-column", text))
    return sheet
