"""Rules that judge a stretch of one series' years."""

from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import betainc

from bagdad.coding.periods import Months, month_text
from bagdad.coding.phrases import counted
from bagdad.engines import heaping
from bagdad.engines.arrays import BoolArray, FloatArray
from bagdad.engines.coale_demeny import FEMALE_SHARE_OF_BIRTHS
from bagdad.engines.low_counts import dips, steps
from bagdad.series.coverage import spans_of
from bagdad.series.held import HeldSeries
from bagdad.series.stated_ages import stated_ages
from bagdad.series.tally import Tally
from bagdad.series.unknowns import unknown_rows
from bagdad.validation import checks
from bagdad.validation.checks import Remark
from bagdad.validation.copied_years import copied_years
from bagdad.validation.scans import Scan
from bagdad.validation.thresholds import Thresholds

_USUAL_SEX_RATIOS = (102, 108)  # a country's true ratio differs from 105 by more than chance
_FEWEST_TO_JUDGE = 20
_YEARS_BLURRED_BY_A_STEP = 5
_REPEATED_PERIODS = {12: 12, 1: 6}  # by the periods in a year
_FIGURES_IN_A_TELLING_RUN = 5


def period_remarks(series: HeldSeries, limits: Thresholds) -> Iterator[Remark]:
    """The rules on what the rows state."""
    if series.coverage.months is None or series.info.event == "indicator":
        return
    if series.info.event == "births" and "sex" in series.rows.columns:
        yield from _sex_ratio(series, limits)
    if series.info.event == "population" and series.info.holds == "counts":
        yield from copied_years(series, limits)
    yield from _unknown_shares(series, limits)
    yield from _heaping(series, limits)


def level_remarks(series: HeldSeries, tally: Tally, scan: Scan) -> Iterator[Remark]:
    """The rules on how many events there are."""
    term, limits, totals = series.info.term, scan.limits, tally.sound_totals
    for run, burials, baptisms in scan.excused:
        message = (
            f"{burials:,.0f} {term} in {run} are far below the years around, but in keeping with "
            f"{baptisms:,.0f} births. Those other years are probably crises."
        )
        yield Remark(checks.DIP, run.first_year, run.last_year, (f"events={burials:g}",), message)
    shifts = steps(totals, limits.level_step)
    for at, before, after in shifts:
        year = int(tally.years[at])
        message = f"The {term} {'rise' if after > before else 'fall'} from about {before:,.0f} a year to {after:,.0f}."
        yield Remark(checks.LEVEL_SHIFT, year, year, (f"before={before:g}", f"after={after:g}"), message)

    judged = ~scan.flagged.reshape(-1, 12).any(axis=1)
    for run, _, _ in scan.excused:
        judged &= (tally.years < run.first_year) | (tally.years > run.last_year)
    for at, _, _ in shifts:  # the smooth level runs through a step, and makes its lower side look like a dip
        judged &= np.abs(np.arange(len(totals)) - at) > _YEARS_BLURRED_BY_A_STEP
    expected, chance = scan.expected.reshape(-1, 12).sum(axis=1), limits.chance / len(totals)
    low = dips(np.where(judged, totals, np.nan), expected, scan.year_scatter, limits.dip_share_lost, chance)
    for first, last in spans_of(low):
        recorded, normal = totals[first : last + 1].sum(), expected[first : last + 1].sum()
        message = f"{recorded:,.0f} {term} are {1 - recorded / normal:.0%} below the {normal:,.0f} expected."
        run = Months.of_years(int(tally.years[first]), int(tally.years[last]))
        if scan.may_be_a_famine(run):
            message += " Burials soar meanwhile, so it may be a famine."
        yield Remark(checks.DIP, run.first_year, run.last_year, (f"events={recorded:g}",), message)
    repeated = list(_repeated_counts(tally)) if series.info.holds == "counts" else []
    yield from repeated
    for copy in copied_years(series, limits):
        if not any(run.first_year <= copy.first_year <= run.last_year for run in repeated):
            yield copy


def binomial_tail(hits: FloatArray, trials: FloatArray, share: float) -> FloatArray:
    """Return the chance of at least so many hits. Counts may be fractional."""
    return np.asarray(betainc(np.maximum(hits, 1e-300), trials - hits + 1, share))


def _by_decade(series: HeldSeries, chosen: BoolArray) -> FloatArray:
    rows, chosen = series.rows, chosen & series.coverage.counted
    return np.bincount(rows.year[chosen] // 10, rows.value[chosen], rows.year.max() // 10 + 1).astype(np.float64)


def _stretches(series: HeldSeries, decades: BoolArray) -> Iterator[tuple[int, int, slice]]:
    """Give the first and last year with data, and the decades, of each run of marked decades."""
    rows = series.rows
    for first, last in spans_of(decades):
        within = series.coverage.counted & (rows.year >= 10 * first) & (rows.year < 10 * last + 10)
        yield int(rows.year[within].min()), int(rows.last_year[within].max()), slice(first, last + 1)


def _sex_ratio(series: HeldSeries, limits: Thresholds) -> Iterator[Remark]:
    """Each decade is tested, and failing that the whole series, which can show what no one of them does."""
    sex = series.rows.column("sex").map(lambda term: term and term.code)
    boys, girls = (
        _by_decade(series, sex.where(lambda found, code=code: found == code) & ~series.stillborn)  # type: ignore[misc]
        for code in ("male", "female")
    )
    tests, (low, high) = 1 + np.count_nonzero(boys + girls), _USUAL_SEX_RATIOS

    def is_odd(boys: FloatArray, girls: FloatArray) -> BoolArray:
        tails = (
            binomial_tail(boys, boys + girls, 1 - FEMALE_SHARE_OF_BIRTHS),
            binomial_tail(girls, boys + girls, FEMALE_SHARE_OF_BIRTHS),
        )
        unusual = (100 * boys < low * girls) | (100 * boys > high * girls)
        return np.asarray(unusual & (2 * np.minimum(*tails) < limits.chance / tests))

    found = list(_stretches(series, is_odd(boys, girls)))
    if not found and is_odd(boys.sum(), girls.sum()):
        found = list(_stretches(series, np.ones(len(boys), dtype=np.bool_)))
    for first, last, decades in found:
        male, female = boys[decades].sum(), girls[decades].sum()
        ratio = f", or {100 * male / female:.0f} to 100" if female else ""
        message = f"There are {counted(male, 'boy')} and {counted(female, 'girl')}{ratio}. About 105 to 100 are born."
        yield Remark(checks.SEX_RATIO, first, last, (f"male={male:g}", f"female={female:g}"), message)


def _unknown_shares(series: HeldSeries, limits: Thresholds) -> Iterator[Remark]:
    for variable, unknown in unknown_rows(series).items():
        lacking, every = _by_decade(series, unknown), _by_decade(series, series.coverage.counted)
        mostly = (every > 0) & (lacking >= limits.unknown_share * every)
        for first, last, decades in _stretches(series, mostly):
            if (total := every[decades].sum()) >= _FEWEST_TO_JUDGE:
                without = lacking[decades].sum()
                name = variable.replace("_", " ")
                message = f"The {name} is unknown for {without:,.0f} of {total:,.0f}, or {without / total:.0%}."
                yield Remark(checks.UNKNOWN_SHARE, first, last, (f"{variable}: {without:g} of {total:g}",), message)


def _heaping(series: HeldSeries, limits: Thresholds) -> Iterator[Remark]:
    """Spouses' and mothers' ages are too bunched for the index, so only the dead and the living are judged."""
    rows, counted_rows = series.rows, series.coverage.counted
    if series.info.event not in ("deaths", "population"):
        return
    single = series.ages_as_stated.where(lambda age: age and age.years)
    if not single.any():
        return
    censuses = np.unique(rows.year[counted_rows]) if series.info.event == "population" else None
    for chosen in [counted_rows] if censuses is None else (rows.year == year for year in censuses):
        ages, (youngest, oldest) = stated_ages(series, chosen), heaping.WHIPPLE_AGES
        index, people = heaping.whipple(ages), ages[youngest : oldest + 1].sum()
        if people < _FEWEST_TO_JUDGE:
            continue
        if index >= limits.whipple and binomial_tail(index / 500 * people, people, 0.2) < limits.chance:
            years = rows.year[chosen & single]
            message = f"Whipple's index is {index:.0f}: {index / 5:.0f}% of ages {youngest}-{oldest} end in 0 or 5."
            yield Remark(checks.AGE_HEAPING, int(years.min()), int(years.max()), (f"whipple={index:.2f}",), message)


def _repeated_counts(tally: Tally) -> Iterator[Remark]:
    """Twelve months, or six years, with the very figures of an earlier run were probably copied twice."""
    periods = 1 if tally.annual.all() else 12
    figures, length = tally.year_only if periods == 1 else tally.monthly.ravel(), _REPEATED_PERIODS[periods]
    if len(figures) < 2 * length:
        return
    windows = sliding_window_view(figures, length)
    digests = windows @ np.sqrt(np.arange(length) + np.pi)
    if np.diff(np.sort(digests)).all():
        return
    _, first, same_as = np.unique(digests, return_index=True, return_inverse=True)
    later = np.flatnonzero(first[same_as] <= np.arange(len(windows)) - length)
    later = later[(windows[later] == windows[first[same_as[later]]]).all(axis=1) & (windows[later] > 0).all(axis=1)]
    repeats = np.zeros(len(windows))
    repeats[later] = (np.diff(np.sort(windows[later])) > 0).sum(axis=1) + 1 >= _FIGURES_IN_A_TELLING_RUN
    for start, end in spans_of(np.convolve(repeats, np.ones(length)) > 0):
        origin, size = 12 * int(tally.years[0]), 12 // periods
        run = Months(origin + size * start, origin + size * (end + 1) - 1)
        earlier = month_text(origin + size * int(first[same_as[start]]))
        message = f"The counts of {run} repeat those from {earlier} on."
        yield Remark(checks.DOUBLE_ENTRY, run.first_year, run.last_year, (f"from={earlier}",), message)
