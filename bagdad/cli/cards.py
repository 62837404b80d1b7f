"""`catalogue add`, `edit`, `delete`, `link`, `unlink`, `import`, `export` and `publish`."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bagdad.cli.common import SeriesArgument, assignments, open_catalogue, saying_if_new
from bagdad.cli.groups import expand_groups
from bagdad.cli.output import FileOption, ForceOption, OutputOptions
from bagdad.cli.patterns import input_files
from bagdad.cli.terminal import note, working
from bagdad.coding.phrases import counted

if TYPE_CHECKING:
    from bagdad.catalogue.card_editing import CardChange

app = typer.Typer()

KindArgument = Annotated[
    str, typer.Argument(metavar="KIND", help="place, compiler, publication, source, survey or sheet.")
]
CardArgument = Annotated[str, typer.Argument(metavar="ID", help="Or its name. A sheet is SURVEY/EVENT[/NUMBER].")]
ValuesArgument = Annotated[list[str] | None, typer.Argument(metavar="NAME=VALUE", help="Without any, a form opens.")]
LinkedArgument = Annotated[str, typer.Argument(metavar="ID", help="Of a source, a survey or a sheet.")]


@app.command()
def add(context: typer.Context, kind: KindArgument, values: ValuesArgument = None) -> None:
    """Add a card."""
    from bagdad.cli.answering import answering

    bank = open_catalogue(context)
    with saying_if_new(bank), answering() as asker:
        changes = [bank.add_card(kind, assignments(values))] if values else bank.card_form(kind, asker)
    _report("Added", changes)
    if linkable := [change.id for change in changes if change.kind in ("source", "survey")]:
        note(f"If the bank has its data: bagdad catalogue link SERIES {linkable[0]}")


@app.command()
def edit(context: typer.Context, kind: KindArgument, name: CardArgument, values: ValuesArgument = None) -> None:
    """Change a card. An empty value clears a field."""
    from bagdad.cli.answering import answering

    bank = open_catalogue(context)
    with answering() as asker:
        changes = [bank.edit_card(kind, name, assignments(values))] if values else bank.card_form(kind, asker, name)
    _report("Changed", changes)


@app.command()
def delete(context: typer.Context, kind: KindArgument, name: CardArgument) -> None:
    """Delete a card that nothing refers to."""
    _report("Deleted", [open_catalogue(context).delete_card(kind, name)])


@app.command()
def link(context: typer.Context, series: SeriesArgument, card: LinkedArgument) -> None:
    """Say which register a series was copied from, or which sheet describes it."""
    batch = open_catalogue(context).link(series, card)
    note(f"Linked {series} to {card}, as batch {batch}." if batch else "They are linked already.")


@app.command()
def unlink(context: typer.Context, series: SeriesArgument, card: LinkedArgument) -> None:
    """Remove a link."""
    batch = open_catalogue(context).link(series, card, remove=True)
    note(f"Unlinked {series} from {card}, as batch {batch}." if batch else "They are not linked.")


@app.command("import")
@expand_groups
def import_cards(
    context: typer.Context,
    files: Annotated[
        list[Path],
        typer.Argument(metavar="FILE", help="TOML, CSV or a workbook, laid out as `catalogue export` writes."),
    ],
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Where they conflict, take the file's.")] = False,
    *,
    output: OutputOptions,
) -> None:
    """Take in cards. Conflicts are listed, and make it exit with 1."""
    bank = open_catalogue(context)
    with saying_if_new(bank), working("Importing"):
        done = bank.import_cards(input_files(files), overwrite=overwrite)
    for text in done.notes:
        note(text)
    if done.conflicts or not output.is_for_reading:
        output.show(done.table)
    written = f"Added {counted(done.added, 'card')} and changed {done.changed:,}, as batch {done.batch}."
    known = f" The bank had {counted(done.unchanged, 'card')} already." if done.unchanged else ""
    note((written if done.batch else "Nothing changed.") + known)
    if done.conflicts and not overwrite:
        disputed = counted(len({(one.kind, one.id) for one in done.conflicts}), "card")
        note(f"Left as they were: {disputed} in conflict. To take the file's, add --overwrite.")
        raise typer.Exit(1)


@app.command("export")
def export_cards(
    context: typer.Context,
    name: Annotated[Path | None, typer.Argument(metavar="FILE", help="The same as -o.")] = None,
    form: Annotated[str | None, typer.Option("--format", metavar="WORD", help="toml or csv.")] = None,
    contacts: Annotated[bool, typer.Option(help="Compilers' addresses, phones and e-mail.")] = True,
    file: FileOption = None,
    force: ForceOption = False,
) -> None:
    """Write every card, for a colleague's `catalogue import`."""
    from bagdad.calls.cards import cards_text
    from bagdad.export.writers import write_file

    file, cards = file or name, open_catalogue(context).cards(contacts=contacts)
    text = cards_text(cards, form or (file.suffix.removeprefix(".") if file else "toml"))
    if file is None:
        sys.stdout.write(text)
        return
    write_file(file, text.encode(), force=force)
    note(f"Wrote {counted(len(cards), 'card')} to {file}.")


@app.command()
def publish(
    context: typer.Context,
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A new folder.")],
    title: Annotated[str, typer.Option(metavar="TEXT", help="The name of the site.")] = "Catalogue",
    contacts: Annotated[bool, typer.Option("--contacts", help="Show compilers' addresses, phones and e-mail.")] = False,
    force: Annotated[bool, typer.Option("--force", help="Replace an earlier site in the folder.")] = False,
) -> None:
    """Write a searchable site, which works from a disk and from any web host."""
    with working("Publishing"):
        places = open_catalogue(context).publish(folder, title=title, contacts=contacts, force=force)
    note(f"Wrote {counted(places, 'place')}. Open {folder / 'index.html'}, or copy the folder to a web host.")


def _report(verb: str, changes: Sequence["CardChange"]) -> None:
    lines = [f"{verb} the {change.kind} {change.id}, as batch {change.batch}." for change in changes if change.batch]
    note("\n".join(lines) or "Nothing changed.")
