"""What is added to the findings when they are shown: crises, which are no faults, and changes of keeper."""

from dataclasses import replace

import numpy as np
from sqlalchemy import Connection

from bagdad.engines.crises import chance_of_so_many, is_crisis, normal_deaths
from bagdad.series.held import HeldSeries
from bagdad.series.keepers import handovers
from bagdad.series.tally import Tally
from bagdad.validation import checks
from bagdad.validation.checks import Remark
from bagdad.validation.findings import Finding

BEYOND_LUCK = 0.01

_NEAR_A_HANDOVER = 2  # years


def crisis_notes(series: HeldSeries) -> list[Remark]:
    """Only the crises that luck alone would seldom give are noted."""
    if series.info.event != "deaths" or series.coverage.months is None:
        return []
    tally = Tally.of(series, series.coverage.months, ~series.stillborn)
    deaths, notes = tally.sound_totals, []
    normal = normal_deaths(deaths)
    for at in np.flatnonzero(is_crisis(deaths, normal) & (chance_of_so_many(deaths, normal) < BEYOND_LUCK)):
        year, excess = int(tally.years[at]), deaths[at] / normal[at] - 1
        message = f"{deaths[at]:,.0f} {series.info.term} are {excess:.0%} above the normal {normal[at]:,.0f}."
        notes.append(Remark(checks.CRISIS, year, year, (f"deaths={deaths[at]:.0f}",), message))
    return notes


def beside_its_keeper(connection: Connection, series_id: int, finding: Finding) -> Finding:
    """It is read from the cards each time, so that editing a card needs no new check."""
    if finding.code != checks.LEVEL_SHIFT.code or finding.first_year is None:
        return finding
    near = [one for one in handovers(connection, series_id) if abs(one.year - finding.first_year) <= _NEAR_A_HANDOVER]
    changes = "".join(f" {one.keeper} took over the register in {one.year}." for one in near)
    return replace(finding, message=finding.message + changes)
