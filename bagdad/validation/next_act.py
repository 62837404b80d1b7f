"""The rules that judge an act by the others, as far as they can be told while it is the last one."""

from collections.abc import Iterable, Mapping, Sequence

from bagdad.coding.dates import WrittenDate
from bagdad.coding.periods import years_text
from bagdad.series.coverage import STRAY_DISTANCE_YEARS, STRAYS_OUTNUMBERED_BY
from bagdad.validation import checks
from bagdad.validation.checks import Hit
from bagdad.validation.thresholds import Thresholds

_DATES_IN_A_TELLING_RUN = 4


def next_act_hits(
    date: WrittenDate, before: WrittenDate | None, acts_by_year: Mapping[int, int], limits: Thresholds
) -> list[Hit]:
    """Each hit has the values that `check` gives it, so that one acceptance serves both."""
    hits = []
    years = [year for year, acts in acts_by_year.items() if acts > 0]
    enough = sum(acts_by_year.values()) >= STRAYS_OUTNUMBERED_BY
    if date.year and enough and all(abs(date.year - year) > STRAY_DISTANCE_YEARS for year in years):
        message = f"The year {date.year} is far from the rest, {years_text(min(years), max(years))}."
        hits.append(Hit(checks.STRAY_YEAR, 0, (f"year={date.year}",), message))
    if before and before.earliest and date.year and (date.latest or 0) + limits.sequence_slack_days < before.earliest:
        message = f'The date "{date.written}" is long before that of the act above it, "{before.written}".'
        hits.append(Hit(checks.OUT_OF_SEQUENCE, 0, (f"date={date.written}",), message))
    return hits


def repeats_a_run(last: Sequence[tuple[object, ...]], earlier: Iterable[Sequence[tuple[object, ...]]]) -> bool:
    """Each act is a tuple that starts with its day."""
    return len({act[0] for act in last}) >= _DATES_IN_A_TELLING_RUN and any(run == last for run in earlier)
