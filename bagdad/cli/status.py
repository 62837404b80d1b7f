"""`status`."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import typer

from bagdad.cli.common import open_calls
from bagdad.cli.groups import expand_groups
from bagdad.cli.output import OutputOptions
from bagdad.cli.terminal import note
from bagdad.coding.phrases import counted
from bagdad.errors import BankError

if TYPE_CHECKING:
    from bagdad.catalogue.status import Step

_MOST_SERIES_SHOWN = 12


@expand_groups
def status(context: typer.Context, output: OutputOptions) -> None:
    """Say what the bank holds, what is open, and what to do next."""
    from bagdad.calls.workbench import WorkbenchCalls  # not at the top, so that `--help` is quick
    from bagdad.catalogue.status import FIRST_STEPS

    bank = open_calls(context, WorkbenchCalls)
    if not bank.exists():
        raise BankError(
            f"There is no bank at {bank.location}. Name yours with --bank, or start one.\n{_lines(FIRST_STEPS)}"
        )
    held = bank.status(limit=_MOST_SERIES_SHOWN if output.is_for_reading else None)
    series = sum(held.statuses.values())
    if series:
        tally = ", ".join(f"{number:,} {word}" for word, number in held.statuses.items() if number)
        note(f"{bank.location} holds {series:,} series of {counted(held.places, 'place')}: {tally}.")
    else:
        note(f"{bank.location} holds no series yet.")
    if not output.is_for_reading:
        output.show(held.table)
    elif series:
        output.show(held.table.head(_MOST_SERIES_SHOWN), spare=["warnings"])
        if series > _MOST_SERIES_SHOWN:
            note(f"And {series - _MOST_SERIES_SHOWN:,} more. --format csv lists them all.")
    note(f"\nNext:\n{_lines(held.steps)}")


def _lines(steps: Sequence["Step"]) -> str:
    return "\n".join(f"  {step.purpose}: {step.command}" for step in steps)
