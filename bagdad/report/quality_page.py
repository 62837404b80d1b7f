"""The quality report of a place: one HTML page that needs no other file, no script and no network."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from matplotlib.figure import Figure

from bagdad.coding.periods import Months, years_text
from bagdad.coding.phrases import counted, listed
from bagdad.coding.spans import Span
from bagdad.engines.heaping import myers, whipple
from bagdad.report import register_charts as charts
from bagdad.report.pages import Chart, chart_style, embedded, printed_spans, rendered
from bagdad.report.quality_facts import PlaceFacts, SeriesFacts
from bagdad.report.results import Results
from bagdad.validation.act_rules import possible_years
from bagdad.validation.checks import CHECKS, UNDATED, Check
from bagdad.validation.findings import Finding, accepting_command, correcting_command

_MOST_FINDINGS_SHOWN = 8
_MOST_IDS_IN_A_COMMAND = 30
_WHIPPLE_GRADES = ((105, "very accurate"), (110, "fairly accurate"), (125, "approximate"), (175, "rough"))


@dataclass(frozen=True)
class Group:
    """The findings of one check in one series."""

    check: Check
    series: str
    count: int
    shown: Sequence[Finding]
    commands: Sequence[tuple[str, str]]  # what each is for, and its text
    summary: str = ""  # stands for findings that are not worth a line each


def quality_page(portrait: PlaceFacts, results: Results | None = None) -> str:
    series = portrait.series
    covered = [one.held.coverage.months for one in series if one.held.coverage.months]
    methods: dict[str, list[str]] = {}
    for name, spans in sorted(portrait.methods.items(), key=lambda item: -_length(item[1])):
        if name == "life-table/necropolis" and not any(one.tally and one.tally.spanned.any() for one in series):
            continue  # dated to the year, these are no skeletons
        methods.setdefault(printed_spans(spans), []).append(
            name.replace("life-table/", "life-table --method ").replace("/", " of ")
        )
    years = Months(min(covered).first, max(months.last for months in covered)) if covered else None
    open_findings = [found for one in series for found in one.findings if found.accepted_by is None]
    return rendered(
        "quality_page.html",
        portrait=portrait,
        results=results,
        longest=max(portrait.sound_together, key=lambda span: span[1] - span[0], default=None),
        suspected=sum(gap.state == "suspected" for one in series for gap in one.held.gaps),
        errors=sum(found.severity == "error" for found in open_findings),
        warnings=sum(found.severity == "warning" for found in open_findings),
        unserved=methods.pop("", []),
        methods=methods,
        charts=_charts(series, years) if years else {},
        groups=sorted(_groups(series, accepted=False), key=lambda group: group.check.severity),
        accepted=list(_groups(series, accepted=True)),
    )


def _charts(series: Sequence[SeriesFacts], years: Months) -> dict[str, list[Chart]]:
    events, name = [one for one in series if one.tally], charts.short_name
    seasonal = [one for one in events if one.seasons is not None]

    def each(chosen: Sequence[SeriesFacts], draw: Callable[[SeriesFacts, Months], Figure], what: str) -> list[Chart]:
        return [Chart(name(one), embedded(draw(one, years)), f"{name(one)}: {what}") for one in chosen]

    with chart_style():
        return {
            "overview": [
                Chart("", embedded(charts.overview(series, years)), "The sound years and gaps of each series")
            ],
            "curves": each(events, charts.annual_curve, "events a year, with gaps, fills, crises and keepers"),
            "months": each(
                [one for one in events if one.tally and one.tally.monthly.any()], charts.heat_map, "by month"
            ),
            "seasons": [Chart("", embedded(charts.seasons(seasonal)), "The index of each month")] if seasonal else [],
            "ages": [_age_chart(one) for one in series if one.ages is not None],
            "unknowns": each(
                [one for one in series if any(shares.max() > 0 for shares in one.unknowns.values())],
                charts.unknowns,
                "the share of unknowns in each five years",
            ),
        }


def _age_chart(one: SeriesFacts) -> Chart:
    assert one.ages is not None
    assert one.ages_of is not None
    index, title = (
        whipple(one.ages),
        f"{charts.short_name(one)}, {years_text(one.ages_of.first_year, one.ages_of.last_year)}",
    )
    grade = next((grade for below, grade in _WHIPPLE_GRADES if index < below), "very rough")
    caption = f"{one.ages.sum():,.0f} ages. Whipple's index is {index:.0f} ({grade}), and Myers' {myers(one.ages):.1f}."
    return Chart(title, embedded(charts.ages(one)), f"{title}: by single age", caption)


def _groups(series: Sequence[SeriesFacts], *, accepted: bool) -> Iterator[Group]:
    checks = {check.code: check for check in CHECKS}
    for one in series:
        info = one.held.info
        chosen = [found for found in one.findings if (found.accepted_by is not None) == accepted]
        for code, alike in groupby(sorted(chosen, key=lambda found: found.code), key=lambda found: found.code):
            every = list(alike)
            shown, commands = every[:_MOST_FINDINGS_SHOWN], []
            summary = _undated_acts(one, every) if code == UNDATED.code else ""
            if summary or len(every) > len(shown):
                commands.append(
                    (f"See all {len(every):,}", f"bagdad findings {info.name} --code {code}{' --accepted' * accepted}")
                )
            if not accepted:
                if shown[0].row is not None or shown[0].severity == "error":
                    commands.append((f"Correct no. {shown[0].id}", correcting_command(info, shown[0])))
                if command := accepting_command(
                    found.id for found in (every if summary else shown)[:_MOST_IDS_IN_A_COMMAND]
                ):
                    commands.append(("Accept", command))
            yield Group(checks[code], info.name, len(every), [] if summary else shown, commands, summary)


def _undated_acts(one: SeriesFacts, findings: Sequence[Finding]) -> str:
    rows = one.held.rows
    wanted = {found.row for found in findings}
    dates = [rows.columns["date"][at] for at, number in enumerate(rows.id.tolist()) if number in wanted]
    known = Counter(years for one_date in dates if (years := possible_years(one_date)))
    parts = [f"{acts:,} known only to {printed_spans([years])}" for years, acts in sorted(known.items())]
    if without := len(dates) - known.total():
        parts.append(f"{without:,} with no year at all")
    return f"In no year's count: {counted(len(dates), 'act')}, {listed(parts)}."


def _length(spans: Sequence[Span]) -> int:
    return sum(last + 1 - first for first, last in spans)
