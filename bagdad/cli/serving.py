"""`serve`."""

import signal
import sys
from dataclasses import replace
from typing import Annotated

import typer

from bagdad.cli.common import open_bank, saying_if_new
from bagdad.cli.terminal import note
from bagdad.errors import BagdadError

_WAIT_SECONDS = 5.0  # a page says that the bank is busy, rather than hang for a minute


def serve(
    context: typer.Context,
    port: Annotated[
        int, typer.Option(metavar="N", min=0, max=65535, show_default=False, help="The port. By default any free one.")
    ] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Open the bank in your browser, to import, review and see results."""
    import webbrowser

    from bagdad.web.server import listening

    if context.obj.wait is None:
        context.obj = replace(context.obj, wait=_WAIT_SECONDS)
    bank = open_bank(context)
    with saying_if_new(bank):
        bank.init()
    # Closing the window must remove the uploaded files too, as Ctrl-C does.
    for name in ("SIGTERM", "SIGHUP", "SIGBREAK"):
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) == signal.SIG_DFL:
            signal.signal(getattr(signal, name), lambda *_: sys.exit())
    try:
        with listening(bank, port) as server:
            print(server.address, flush=True)
            note("The workbench is at that address, for this computer only. Keep this window open; Ctrl-C stops it.")
            if not no_browser:
                webbrowser.open(server.address)
            server.run()
    except BagdadError as error:
        if error.code == "port-taken":
            raise BagdadError(f"{error} Choose another, or leave out --port.", code=error.code) from error
        raise
