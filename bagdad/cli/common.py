"""Arguments that several commands share."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, TypeVar

import typer

from bagdad.cli.groups import Group, Keywords
from bagdad.cli.terminal import note
from bagdad.errors import UsageError

if TYPE_CHECKING:
    from bagdad.bank import Bank
    from bagdad.calls.base import Calls
    from bagdad.calls.cards import CardCalls

SomeCalls = TypeVar("SomeCalls", bound="Calls")

SeriesArgument = Annotated[str, typer.Argument(metavar="SERIES", help="Such as midsomer-norton/burials.")]
NamesArgument = Annotated[
    list[str] | None, typer.Argument(metavar="SERIES_OR_PLACE", help="By default, the whole bank.")
]
FromOption = Annotated[int | None, typer.Option("--from", metavar="YEAR", help="The first year.")]
ToOption = Annotated[int | None, typer.Option("--to", metavar="YEAR", help="The last year, included.")]
SourceOption = Annotated[
    str | None,
    typer.Option(metavar="ID", help="The register's card, or its shelf mark. It is linked, and gives the calendar."),
]
UncheckedOption = Annotated[bool, typer.Option("--unchecked", help="Go on although errors or suspected gaps are open.")]


def _years(first: FromOption = None, last: ToOption = None) -> Keywords:
    return {"first": first, "last": last}


Years = Annotated[Keywords, Group(_years)]


def _gate(unchecked: UncheckedOption = False) -> Keywords:
    return {"unchecked": unchecked}


Gate = Annotated[Keywords, Group(_gate)]


def _selection(years: Years, gate: Gate) -> Keywords:
    return years | gate


Selection = Annotated[Keywords, Group(_selection)]


@dataclass(frozen=True)
class GlobalOptions:
    bank: str | None
    author: str | None
    wait: float | None = None


def open_calls(context: typer.Context, calls: type[SomeCalls]) -> SomeCalls:
    """One group of calls loads in a fraction of the time that the whole `Bank` takes."""
    options: GlobalOptions = context.obj
    return calls(options.bank, author=options.author, wait=options.wait)


def open_bank(context: typer.Context) -> "Bank":
    from bagdad.bank import Bank  # not at the top, so that `--help` is quick

    return open_calls(context, Bank)


def open_catalogue(context: typer.Context) -> "CardCalls":
    from bagdad.calls.cards import CardCalls

    return open_calls(context, CardCalls)


def assignments(texts: Sequence[str]) -> dict[str, object]:
    if odd := [text for text in texts if "=" not in text]:
        raise UsageError(f'"{odd[0]}" is not NAME=VALUE. Put a value with spaces in quotation marks.')
    return {name.strip().replace("-", "_"): value for name, _, value in (text.partition("=") for text in texts)}


@contextmanager
def saying_if_new(bank: "Calls") -> Iterator[None]:
    """Say so if the work creates the bank."""
    existed = bank.exists()
    yield
    if not existed and bank.exists():
        note(f"Created the bank {bank.location}.")
