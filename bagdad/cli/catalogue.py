"""`catalogue search` and `show`. They load neither pandas nor SciPy."""

import sys
from typing import Annotated

import typer

from bagdad.cli.common import Years, open_catalogue
from bagdad.cli.groups import expand_groups
from bagdad.cli.output import OutputOptions
from bagdad.cli.terminal import note
from bagdad.coding.tables import PlainTable

app = typer.Typer(help="What exists, how good it is, and whom to ask.", no_args_is_help=True)

_FIRST_TO_GO = ("method", "covered_years", "series_or_sheet", "share", "email", "institution", "kind", "archive")


def _name(text: str) -> typer.models.OptionInfo:
    option: typer.models.OptionInfo = typer.Option(metavar="NAME", help=text)
    return option


@app.command()
@expand_groups
def search(
    context: typer.Context,
    words: Annotated[
        list[str] | None, typer.Argument(metavar="WORD", help="Of a place, event, label, compiler or publication.")
    ] = None,
    place: Annotated[str | None, _name("This place, and everything under it.")] = None,
    event: Annotated[str | None, typer.Option(metavar="WORD", help="Such as burials.")] = None,
    *,
    years: Years,
    status: Annotated[str | None, typer.Option(metavar="WORD", help="unchecked, open or validated.")] = None,
    output: OutputOptions,
    diocese: Annotated[str | None, _name("Places in this diocese.")] = None,
    province: Annotated[str | None, _name("Places in this province.")] = None,
    near: Annotated[str | None, _name("Places around this one, the nearest first.")] = None,
    within: Annotated[float | None, typer.Option(metavar="KM", help="How near. By default 25.")] = None,
    min_years: Annotated[int | None, typer.Option(metavar="N", min=1, help="So many unbroken years.")] = None,
    variable: Annotated[str | None, _name("Recorded in those years, such as occupation.")] = None,
    min_share: Annotated[
        float | None, typer.Option(metavar="SHARE", help="Of a year's events that state it, such as 0.9.")
    ] = None,
    method: Annotated[str | None, typer.Option(metavar="WORD", help="nominative, anonymous or aggregate.")] = None,
    medium: Annotated[str | None, typer.Option(metavar="WORD", help="Such as microfilm.")] = None,
    compiler: Annotated[str | None, _name("An id, or words of the name.")] = None,
    publication: Annotated[str | None, _name("An id, or words of the authors, year and title.")] = None,
    held: Annotated[bool | None, typer.Option("--held/--not-held", help="In this bank, or only elsewhere.")] = None,
    listing: Annotated[
        str | None,
        typer.Option("--list", metavar="WORD", help="places, compilers, publications, surveys, sources or variables."),
    ] = None,
    ready_for: Annotated[
        str | None, typer.Option(metavar="METHOD", help="The places and years that have what it needs.")
    ] = None,
) -> None:
    """List the series that the bank holds, and those that cards describe."""
    from bagdad.catalogue.filters import Search

    conditions = Search(
        text=" ".join(words or ()) or None,
        place=place,
        diocese=diocese,
        province=province,
        near=near,
        within=within,
        event=event,
        min_years=min_years,
        variable=variable,
        min_share=min_share,
        method=method,
        medium=medium,
        compiler=compiler,
        publication=publication,
        held=held,
        status=status,
        **years,
    )
    found = open_catalogue(context).find(conditions, listing=listing, ready_for=ready_for)
    if not (output.is_for_reading and sys.stdout.isatty()):
        output.show(found.table)
    elif found.table.rows:
        output.show(_for_the_eye(found.table), spare=_FIRST_TO_GO)
    for text in found.notes:
        note(text)
    if not found.table.rows and not found.notes:
        note("Nothing matches. Without words or options, `bagdad catalogue search` lists everything.")


@app.command()
@expand_groups
def show(
    context: typer.Context,
    words: Annotated[list[str], typer.Argument(metavar="[KIND] NAME", help="A series, a place, or any card's id.")],
    output: OutputOptions,
) -> None:
    """Print a series or a card, with a timeline and a citation."""
    from bagdad.cli.card_display import card_text

    description = open_catalogue(context).show(*words)
    if output.is_for_reading:
        sys.stdout.write(card_text(description))
    else:
        output.show(description.table)


def _for_the_eye(table: PlainTable) -> PlainTable:
    """Leave out the columns that are empty or that others imply, and shorten long lists of years."""
    columns = {name: table.column(name) for name in table.columns}
    if "covered_years" in columns:
        all_held = all(columns["held"])
        columns["status"] = [status or "elsewhere" for status in columns["status"]]
        implied = ["first", "last", "held", "recorded_as", "sheet", *(["place", "event"] if all_held else ["series"])]
        columns = {name: cells for name, cells in columns.items() if name not in implied}
        if "variable_years" in columns:
            del columns["spans"], columns["covered_years"]
    for name in {"spans", "variable_years", "variable_lacking", "lacking"} & set(columns):
        lists = [str(cell).split(", ") for cell in columns[name]]
        columns[name] = [", ".join(spans) if len(spans) <= 2 else f"{spans[0]} ... {spans[-1]}" for spans in lists]
    columns = {name: cells for name, cells in columns.items() if any(cell not in (None, "") for cell in cells)}
    return PlainTable(list(columns), list(zip(*columns.values(), strict=True)))
