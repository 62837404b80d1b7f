"""`export`."""

from typing import Annotated

import typer

from bagdad.cli.common import FromOption, ToOption, UncheckedOption, open_bank
from bagdad.cli.output import FileOption, ForceOption, Format, FormatOption, Output
from bagdad.cli.terminal import note
from bagdad.errors import UsageError


def export(
    context: typer.Context,
    names: Annotated[list[str], typer.Argument(metavar="SERIES", help="Series, or a place for all of its series.")],
    by: Annotated[
        str, typer.Option(metavar="LIST", help="Variables to count by, such as year,month,sex,age.")
    ] = "year",
    age_classes: Annotated[
        str | None, typer.Option(metavar="LIST", help="First ages of the classes, such as 0,1,5.")
    ] = None,
    first: FromOption = None,
    last: ToOption = None,
    unchecked: UncheckedOption = False,
    form: FormatOption = None,
    file: FileOption = None,
    force: ForceOption = False,
) -> None:
    """Write validated counts, as CSV by default. Missing periods stay empty."""
    try:
        classes = None if age_classes is None else [int(age) for age in age_classes.split(",")]
    except ValueError:
        raise UsageError(
            f'"{age_classes}" is no list of ages. Give the first age of each class, as in 0,1,5.'
        ) from None
    output = Output.chosen(form, file, force, Format.CSV)
    result = open_bank(context).export(*names, by=by, first=first, last=last, age_classes=classes, unchecked=unchecked)
    output.show(result.table)
    for text in result.notes:
        note(text)
