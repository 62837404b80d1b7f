"""What the workbench holds between requests: the bank, results worth keeping, work in hand, and passing files."""

import hashlib
import secrets
import shutil
import threading
from collections.abc import Callable, Hashable
from pathlib import Path
from typing import Any, NoReturn, TypeVar

from flask import current_app, request

from bagdad.bank import Bank
from bagdad.errors import ConflictError, NotFoundError

T = TypeVar("T")

_MOST_REMEMBERED = 32


class Desk:
    def __init__(self, bank: Bank, folder: Path) -> None:
        self.bank = bank
        self.folder = folder
        self._folders: dict[str, Path] = {}
        self._tasks: dict[int, tuple[str, float]] = {}
        self._lock = threading.Lock()
        self._revision = ""
        self._results: dict[Hashable, Any] = {}

    def remembered(self, key: Hashable, compute: Callable[[], T]) -> T:
        """Compute a result once, and again only after the bank has changed, here or anywhere else."""
        revision = self.bank.revision()
        with self._lock:
            if revision != self._revision:
                self._revision = revision
                self._results = {}
            results = self._results
            if key in results:
                results[key] = results.pop(key)  # now the last to be forgotten
                known: T = results[key]
                return known
        result = compute()
        with self._lock:
            results[key] = result
            if len(results) > _MOST_REMEMBERED:
                del results[next(iter(results))]
        return result

    def progress(self, task: str, share: float) -> None:
        self._tasks[threading.get_ident()] = (task, share)

    def finish_task(self) -> None:
        self._tasks.pop(threading.get_ident(), None)

    def latest_task(self) -> tuple[str, float] | None:
        return next(reversed(self._tasks.copy().values()), None)

    def new_folder(self) -> Path:
        """The browser learns the folder's name, which is only ever looked up, never joined to a path."""
        folder = self.folder / secrets.token_hex(8)
        folder.mkdir()
        self._folders[folder.name] = folder
        return folder

    def folder_called(self, name: str) -> Path:
        return self._folders.get(name) or self.refuse_as_gone()

    def discard(self, name: str) -> None:
        if folder := self._folders.pop(name, None):
            shutil.rmtree(folder, ignore_errors=True)

    def refuse_as_gone(self) -> NoReturn:
        raise NotFoundError("That file is no longer here. It may have been imported already: see the history.")


def desk() -> Desk:
    found: Desk = current_app.extensions["desk"]
    return found


class ChangedMeanwhileError(ConflictError):
    """What a form showed is no longer so. `seen` lets it be sent again, now that the message has told how."""

    def __init__(self, now: str) -> None:
        super().__init__(
            f"Someone changed this while your page was open, so nothing was stored. It is now:\n{now}\n"
            "What you typed is still here. Press the button again to store it all the same."
        )
        self.seen = mark_of(now)


def mark_of(description: str) -> str:
    """Return what a form's `seen` field holds."""
    return hashlib.sha256(description.encode()).hexdigest()


def bank_as_seen(describe: Callable[[], str]) -> Bank:
    """Return the bank for a change, if what the form showed is still so and stays so until it is written.

    Comparing only that lets a colleague go on typing elsewhere in the bank.
    """
    bank = desk().bank
    revision = bank.revision()
    now = describe()
    if mark_of(now) != request.form.get("seen"):
        raise ChangedMeanwhileError(now)
    return bank.unless_changed(revision)
