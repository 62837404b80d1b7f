"""The options that fill gaps and correct ages, for any command."""

from typing import Annotated, Literal

import typer

FillOption = Annotated[bool, typer.Option("--fill", help="Estimate the events in confirmed gaps.")]
FillAnywayOption = Annotated[
    bool, typer.Option("--fill-anyway", help="Fill even a gap of over 20 years, or one at an end of its series.")
]
CorrectAgesOption = Annotated[bool, typer.Option("--correct-ages", help="Correct heaped ages first (Rossi).")]


def filling(fill: bool, anyway: bool) -> bool | Literal["anyway"]:
    """Return the library's `fill`."""
    return "anyway" if anyway else fill
