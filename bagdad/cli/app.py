"""The `bagdad` command."""

import atexit
import errno
import gc
import io
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Any

import typer

from bagdad.cli import (
    analyse,
    cards,
    care,
    catalogue,
    checking,
    corrections,
    dates,
    demo,
    entering,
    exporting,
    gaps,
    importing,
    revising,
    schemes,
    serving,
    status,
)
from bagdad.cli.common import GlobalOptions
from bagdad.cli.listing import ListedGroup, list_by_task
from bagdad.cli.suggestions import naming_the_bank, suggesting_for
from bagdad.cli.terminal import minding_a_closed_pipe, minding_a_full_disk, note, warnings_as_notes
from bagdad.cli.usage import name_arguments_plainly
from bagdad.errors import BagdadError, UsageError, without_passwords
from bagdad.keywords import keeping_flags


class _Commands(ListedGroup):
    """A refusal is a message and an exit status, never a traceback."""

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        name_arguments_plainly(self)
        list_by_task(self)

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        with _hiding_passwords(), minding_a_closed_pipe():
            return super().parse_args(ctx, args)

    def invoke(self, ctx: Any) -> Any:
        with keeping_flags(), suggesting_for(ctx.params["bank"], self.commands), minding_a_closed_pipe():
            try:
                with (
                    _hiding_passwords(),
                    _minding_misplaced_options(ctx),
                    warnings_as_notes(),
                    minding_a_full_disk(),
                    _minding_long_names(),
                ):
                    return super().invoke(ctx)
            except BagdadError as error:
                note(str(error))
                raise typer.Exit(2 if isinstance(error, UsageError) else 1) from error


@contextmanager
def _hiding_passwords() -> Iterator[None]:
    """Typer quotes a word that it refuses, and its class of errors is not public in every release."""
    try:
        yield
    except Exception as error:
        if isinstance(message := getattr(error, "message", None), str):
            error.message = naming_the_bank(without_passwords(message))  # type: ignore[attr-defined]
        raise


@contextmanager
def _minding_misplaced_options(root: Any) -> Iterator[None]:
    """Typer says "No such option" of a --bank that follows the command."""
    try:
        yield
    except Exception as error:
        flag = getattr(error, "option_name", None)
        values = {option.opts[0]: option.metavar for option in root.command.params if option.metavar}
        if flag not in values:
            raise
        raise UsageError(
            f"{flag} goes before the command: bagdad {flag} {values[flag]} {root.invoked_subcommand} ..."
        ) from error


@contextmanager
def _minding_long_names() -> Iterator[None]:
    """Even asking whether a file exists fails, if its name is longer than the disk allows."""
    try:
        yield
    except OSError as error:
        if error.errno != errno.ENAMETOOLONG:
            raise
        raise BagdadError(f"The name {error.filename} is too long for this disk. Choose a shorter one.") from error


app = typer.Typer(
    epilog="\b\nNew here? Run `bagdad demo`. For a command's options: `bagdad help import`.",
    cls=_Commands,
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"bagdad {version('bagdad')}")
        raise typer.Exit


@app.callback()
def bagdad(
    context: typer.Context,
    bank: Annotated[
        str | None,
        typer.Option(metavar="PATH_OR_URL", help="The bank. By default BAGDAD_BANK, or else bagdad.db here."),
    ] = None,
    author: Annotated[
        str | None, typer.Option(metavar="NAME", help="For the history. By default BAGDAD_AUTHOR, or else your login.")
    ] = None,
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the version.")] = False,
    wait: Annotated[
        float | None,
        typer.Option(
            metavar="SECONDS", envvar="BAGDAD_WAIT", help="How long to wait while someone else writes. By default 60."
        ),
    ] = None,
) -> None:
    """A data bank for historical demography. New here? Run `bagdad demo`."""
    context.obj = GlobalOptions(bank, author, wait)


app.command()(demo.demo)
app.command()(serving.serve)
app.command()(status.status)
app.command()(importing.init)
app.command("import")(importing.import_files)
app.command()(entering.enter)
app.command()(checking.check)
app.command()(checking.findings)
app.command()(checking.accept)
app.command()(checking.report)
app.command()(exporting.export)
app.command()(corrections.history)
app.command()(corrections.undo)
app.command()(revising.reread)
app.command()(revising.redact)
app.command()(care.backup)
app.command()(care.doctor)
app.command()(care.upgrade)
app.command()(care.copy)
app.add_typer(gaps.app, name="gap")
app.add_typer(dates.app, name="dates")
app.add_typer(corrections.records, name="records")
app.add_typer(corrections.counts, name="counts")
app.add_typer(schemes.app, name="scheme")
catalogue.app.add_typer(cards.app)
app.add_typer(catalogue.app, name="catalogue")
app.add_typer(analyse.app, name="analyse")


def main() -> None:
    # Loading the libraries and a large file makes millions of lasting objects, which the collector would go through
    # again and again, and once more at the end.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Piped data is UTF-8 everywhere; a console that lacks a letter shows its code.
        sys.stdout.reconfigure(encoding=None if sys.stdout.isatty() else "utf-8", errors="backslashreplace")
    if isinstance(sys.stdin, io.TextIOWrapper):
        sys.stdin.reconfigure(errors="surrogateescape")  # the bank then refuses the text, and says why
    # On Windows, Typer would expand patterns, $ and % in every argument, passwords included.
    app(prog_name="bagdad", windows_expand_args=False)
