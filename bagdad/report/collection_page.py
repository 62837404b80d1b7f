"""The report of a collection of parishes: one HTML page that needs no other file, no script and no network."""

from dataclasses import dataclass, field

from bagdad.coding.spans import Span
from bagdad.report import collection_charts as charts
from bagdad.report.collection_facts import CollectionFacts, State
from bagdad.report.pages import Chart, chart_style, embedded, rendered
from bagdad.report.results import Results
from bagdad.series.coverage import spans_of


@dataclass
class Parish:
    name: str
    sound: dict[str, list[Span]] = field(default_factory=dict)  # by event
    suspected: int = 0
    errors: int = 0


def collection_page(facts: CollectionFacts, results: Results | None) -> str:
    """`results` are those of the parent's own series, if it has any."""
    parishes: dict[str, Parish] = {}
    for event, lines in facts.lines.items():
        for line in lines:
            parish = parishes.setdefault(line.info.place_key, Parish(line.info.place))
            parish.sound.setdefault(event, []).extend(spans_of(line.states == State.SOUND, facts.years.first_year))
            parish.suspected += line.suspected
            parish.errors += line.errors
    years = {
        event: {state.name.lower(): sum(int((line.states == state).sum()) for line in lines) for state in State}
        for event, lines in facts.lines.items()
    }
    return rendered(
        "collection_page.html",
        facts=facts,
        parishes=dict(sorted(parishes.items())),
        years=years,
        suspected=sum(parish.suspected for parish in parishes.values()),
        errors=sum(parish.errors for parish in parishes.values()),
        charts=_charts(facts),
        results=results,
    )


def _charts(facts: CollectionFacts) -> dict[str, list[Chart]]:
    found: dict[str, list[Chart]] = {"coverage": [], "curves": [], "crises": []}
    with chart_style():
        for event, lines in facts.lines.items():
            drawing = embedded(charts.parishes_by_year(lines, facts.years))
            found["coverage"].append(Chart(event.title(), drawing, f"The sound, missing and open years of {event}"))
        found["observed"] = [Chart("", embedded(charts.parishes_observed(facts)), "Parishes observed in each year")]
        for event, table in facts.totals.items():
            drawing = embedded(charts.regional_curve(event, table, facts.years))
            found["curves"].append(Chart(event.title(), drawing, f"The yearly {event} of all the parishes"))
        if len(facts.reach):
            drawing = embedded(charts.reach_of_crises(facts))
            found["crises"].append(Chart("", drawing, "The share of the parishes in crisis in each year"))
    return found
