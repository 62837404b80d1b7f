"""The options that fill gaps and correct ages, for any command."""

from typing import Annotated, Literal

import typer

from bagdad.cli.common import Selection
from bagdad.cli.groups import Group, Keywords

FillOption = Annotated[bool, typer.Option("--fill", help="Estimate the events in confirmed gaps.")]
FillFromOption = Annotated[
    list[str] | None,
    typer.Option(metavar="PLACE", help="Fill from the same years of these places, a parent's, or all. Repeatable."),
]
FillAnywayOption = Annotated[
    bool, typer.Option("--fill-anyway", help="Fill even a gap of over 20 years, or one at an end of its series.")
]
CompletenessOption = Annotated[
    list[str] | None,
    typer.Option(metavar="SHARE", help="The share registered: 0.8, 0.7-0.9 or deaths:1813-1850=0.8. Repeatable."),
]
CorrectAgesOption = Annotated[bool, typer.Option("--correct-ages", help="Correct heaped ages first (Rossi).")]


def filling(fill: bool, anyway: bool) -> bool | Literal["anyway"]:
    """Return the library's `fill`."""
    return "anyway" if anyway else fill


def _filled_selection(
    selection: Selection,
    fill: FillOption = False,
    fill_from: FillFromOption = None,
    fill_anyway: FillAnywayOption = False,
) -> Keywords:
    return selection | {"fill": filling(fill or bool(fill_from), fill_anyway), "fill_from": fill_from or ()}


FilledSelection = Annotated[Keywords, Group(_filled_selection)]
