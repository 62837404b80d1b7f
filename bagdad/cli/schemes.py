"""`scheme list`, `show`, `new`, `apply` and `template`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from bagdad.cli.common import SeriesArgument, Years, open_bank, saying_if_new
from bagdad.cli.groups import expand_groups
from bagdad.cli.output import FileOption, ForceOption, FormatOption, Output, OutputOptions
from bagdad.cli.terminal import note
from bagdad.coding.phrases import quoted

app = typer.Typer(help="Standard schemes, and your own.", no_args_is_help=True)

SchemeArgument = Annotated[str, typer.Argument(metavar="SCHEME", help="A scheme, or a series that has it.")]


@app.command("list")
@expand_groups
def list_schemes(context: typer.Context, output: OutputOptions) -> None:
    """List the schemes, with their variables."""
    output.show(open_bank(context).schemes(), spare=["series", "origin"])


@app.command()
def show(
    context: typer.Context,
    scheme: SchemeArgument,
    toml: Annotated[bool, typer.Option("--toml", help="As a file to change and give to `scheme new`.")] = False,
    form: FormatOption = None,
    file: FileOption = None,
    force: ForceOption = False,
) -> None:
    """Show a scheme's variables in order, with their codes and keys."""
    from bagdad.entry.own_schemes import as_toml, variable_table
    from bagdad.export.writers import write_file

    chosen = open_bank(context).scheme(scheme)
    # The output is settled late, because TOML is no format of a table.
    if file and (toml or file.suffix.lower() == ".toml"):
        write_file(file, as_toml(chosen).encode(), force=force)
        note(f"Wrote {file}.")
    elif toml:
        sys.stdout.write(as_toml(chosen))
    else:
        Output.chosen(form, file, force).show(variable_table(chosen))


@app.command()
def new(
    context: typer.Context,
    name: Annotated[str, typer.Argument(metavar="NAME_OR_FILE", help="Alone, a name opens a form. Or a .toml file.")],
    file: Annotated[Path | None, typer.Option(metavar="PATH", help="A TOML file, to store under this name.")] = None,
    like: Annotated[str | None, typer.Option(metavar="SCHEME", help="Start from this one.")] = None,
    event: Annotated[str | None, typer.Option(metavar="WORD", help="Such as burials.")] = None,
    counts: Annotated[bool, typer.Option("--counts", help="A scheme of counts, not of acts.")] = False,
    variables: Annotated[str | None, typer.Option(metavar="LIST", help="In order, such as date,sex,age.")] = None,
    own: Annotated[
        list[str] | None, typer.Option(metavar="NAME=KIND", help="street=text, or ward=Borgo,Castello. Repeatable.")
    ] = None,
    code: Annotated[
        list[str] | None, typer.Option(metavar="TEXT", help="A local code: marital_status:nun=single. Repeatable.")
    ] = None,
    classes: Annotated[
        list[str] | None, typer.Option(metavar="NAME=LIST", help="For counts: age=0,1-4,5+,unknown. Repeatable.")
    ] = None,
) -> None:
    """Store a scheme of your own, or a new version of one. No series changes."""
    from bagdad.cli.answering import answering

    bank, is_file = open_bank(context), file is None and name.lower().endswith(".toml")
    with answering() as asker, saying_if_new(bank):
        scheme, batch = bank.new_scheme(
            None if is_file else name,
            file=name if is_file else file,
            like=like,
            event=event,
            counts=counts,
            variables=variables or (),
            own=own or (),
            codes=code or (),
            classes=classes or (),
            answers=asker,
        )
    if batch is None:
        note(f"The bank has the scheme {scheme.name} just so already. Nothing changed.")
        return
    note(f"Stored the scheme {scheme.name}, as batch {batch}: {', '.join(scheme.variable_names)}.")
    note(f"  for a new series:  bagdad enter PLACE/{scheme.events[0]} --scheme {scheme.name}")
    note(f"  for an old one:    bagdad scheme apply {scheme.name} SERIES")


@app.command()
def apply(context: typer.Context, scheme: SchemeArgument, series: SeriesArgument) -> None:
    """Move a series to another scheme or version. What it holds keeps its meaning."""
    batch = open_bank(context).apply_scheme(scheme, series)
    note(f"{series} now has the scheme {scheme}, by batch {batch}." if batch else f"{series} has that scheme already.")


@app.command()
@expand_groups
def template(
    context: typer.Context,
    scheme: SchemeArgument,
    file: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="By default, SCHEME.xlsx.")
    ] = None,
    place: Annotated[str | None, typer.Option(metavar="NAME", help="So that import need not be told.")] = None,
    event: Annotated[str | None, typer.Option(metavar="WORD", help="If the scheme serves several.")] = None,
    *,
    years: Years,
    force: ForceOption = False,
) -> None:
    """Write a workbook to type into and import. For counts, --from and --to lay out the rows."""
    from bagdad.coding.names import slug

    file = file or Path(f"{slug(scheme)}.xlsx")
    open_bank(context).template(scheme, file, place=place, event=event, force=force, **years)
    options = "" if place or "/" in scheme else " --place NAME"
    note(f"Wrote {file}. When it is filled in: `bagdad import {quoted(str(file))}{options}`.")
