"""`enter`."""

from dataclasses import asdict
from typing import Annotated

import typer

from bagdad.cli.common import SourceOption, open_bank
from bagdad.cli.groups import expand_groups
from bagdad.cli.output import OutputOptions
from bagdad.cli.terminal import note
from bagdad.coding.tables import PlainTable


@expand_groups
def enter(
    context: typer.Context,
    series: Annotated[str, typer.Argument(metavar="SERIES", help='Such as "San Vito/burials". It may be new.')],
    scheme: Annotated[
        str | None, typer.Option(metavar="NAME", help="For a new series; `counts` for monthly counts.")
    ] = None,
    source: SourceOption = None,
    verify: Annotated[bool, typer.Option("--verify", help="Type it all again, blind, to find the slips.")] = False,
    first: Annotated[int | None, typer.Option("--from", metavar="YEAR", help="Where --verify starts.")] = None,
    calendar: Annotated[str | None, typer.Option(metavar="WORD", help="gregorian, julian or english.")] = None,
    year_start: Annotated[
        str | None, typer.Option(metavar="WORD", help="When the written year turns, such as florentine.")
    ] = None,
    year_start_until: Annotated[int | None, typer.Option(metavar="YEAR", help="The last year written so.")] = None,
    date_order: Annotated[str | None, typer.Option(metavar="WORD", help="mdy, to type the month first.")] = None,
    *,
    language: Annotated[str | None, typer.Option(metavar="WORD", help="Of the register, such as nl or Dutch.")] = None,
    output: OutputOptions,
) -> None:
    """Type acts or counts from a register. Each is checked and stored at once. In the form, ? gives help."""
    from bagdad.cli.answering import answering

    bank = open_bank(context)
    with answering() as asker:
        summary = bank.enter(
            series,
            asker,
            scheme=scheme,
            source=source,
            verify=verify,
            first=first,
            calendar=calendar,
            year_start=year_start,
            year_start_until=year_start_until,
            date_order=date_order,
            language=language,
        )
    note(f"{summary} Next: `bagdad check {summary.series}`." if summary.batch else str(summary))
    if not output.is_for_reading:
        result = summary.verification
        figures = asdict(result) | {"error_rate": result.error_rate} if result else {"entered": summary.entered}
        output.show(PlainTable(["series", "batch", *figures], [[summary.series, summary.batch, *figures.values()]]))
