"""Serving the workbench to this computer alone."""

import logging
import secrets
import socket
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from waitress.server import create_server

from bagdad.bank import Bank
from bagdad.errors import BagdadError
from bagdad.web.app import create_app
from bagdad.web.guards import LOOPBACK

_THREADS = 8  # so that long work leaves some free to tell its progress


@dataclass(frozen=True)
class Server:
    address: str  # with the key
    run: Callable[[], None]  # until Ctrl-C


@contextmanager
def listening(bank: Bank, port: int) -> Iterator[Server]:
    """Take a port, or any free one for 0. Uploads and downloads live in a folder that goes when the server does."""
    try:
        listener = socket.create_server((LOOPBACK, port))
    except OSError as error:
        raise BagdadError(f"Port {port} is in use, or not yours to use.", code="port-taken") from error
    with listener, tempfile.TemporaryDirectory(prefix="bagdad-", ignore_cleanup_errors=True) as folder:
        port = listener.getsockname()[1]
        key = secrets.token_urlsafe(32)
        app = create_app(bank, key=key, port=port, folder=Path(folder))
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a request that waits its turn is no news
        server = create_server(
            app, sockets=[listener], threads=_THREADS, max_request_body_size=app.config["MAX_CONTENT_LENGTH"]
        )
        try:
            yield Server(f"http://{LOOPBACK}:{port}/?key={key}", server.run)
        finally:
            server.close()
