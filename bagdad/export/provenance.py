"""Where a series comes from, and what was checked and decided in it."""

from dataclasses import dataclass, field

from sqlalchemy import Connection

from bagdad.catalogue.citation import citation
from bagdad.coding.periods import Months
from bagdad.series.gaps import Gap, load_gaps
from bagdad.store.rows import Rows
from bagdad.store.series import SeriesInfo
from bagdad.validation.findings import Finding, findings_of


@dataclass(frozen=True)
class Provenance:
    """The gaps and findings are those that bear on the years exported."""

    series: SeriesInfo
    citation: str
    gaps: tuple[Gap, ...]
    findings: tuple[Finding, ...]
    acts: Rows | None = field(default=None, repr=False, compare=False)  # those exported, in an export of acts


def provenance_of(connection: Connection, series: SeriesInfo, years: Months) -> Provenance:
    gaps = tuple(gap for gap in load_gaps(connection, series.id) if gap.months.overlaps(years))
    findings = tuple(found for found in findings_of(connection, series.id, with_accepted=True) if found.bears_on(years))
    return Provenance(series, citation(connection, series), gaps, findings)
