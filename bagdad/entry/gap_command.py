"""Declaring a gap without leaving a form."""

from collections.abc import Callable

from bagdad.coding.names import FLOW_EVENTS
from bagdad.coding.periods import Months
from bagdad.entry.asking import Asker
from bagdad.entry.form import Command, Form
from bagdad.entry.sitting import Sitting
from bagdad.errors import UsageError


def gap_command(sitting: Sitting, asker: Asker, then: Callable[[Form, Months], None] | None = None) -> Command:
    def declare(form: Form, text: str) -> None:
        if sitting.target.event not in FLOW_EVENTS:
            raise UsageError(f"{sitting.target.name} can have no gaps: only births, deaths and marriages do.")
        first, _, rest = text.partition(" ")
        last, _, reason = rest.strip().partition(" ")
        if not last[:1].isdigit():
            last, reason = first, rest
        if not first:
            raise UsageError("Name its first and last month, as in :gap 1724-03 1724-06 lost.")
        months = Months.parse(first, last)
        sitting.commit(lambda step: step.declare_gap(months, reason.strip() or None))
        asker.say(f"Declared the gap {months}.")
        if then:
            then(form, months)

    return Command(":gap 1724-03 1724-06 lost", "declare a gap, with a reason if you like", declare)
