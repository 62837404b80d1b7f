"""What a database's error means to the user, in the same words for SQLite and PostgreSQL."""

import sqlite3

from bagdad.errors import BankBusyError, BankDamagedError, BankError, BankReadOnlyError
from bagdad.store.locations import Location

BUSY = "is being changed by someone else. Try again when they have finished, or allow more time with --wait"
READ_ONLY = "is read-only. Work on a copy, or ask for the right to write to it"
FULL = "is on a full disk. Free some space and try again"
DAMAGED = "is damaged. Keep it as it is, and go on from a copy of your latest backup"
NO_BANK = "is no BAGDAD bank. Name another with --bank"

_NO_RIGHT = "does not give your role the right to do this. Ask its owner for it"
_NO_TEXT = "cannot store a text with a NUL, or with a letter that is not in its encoding. Retype the text"
_WRONG_PASSWORD = "refused the user or the password. Check both; the password can be given in PGPASSWORD"
_UNREACHABLE = "cannot be reached. Check the host and the port, and that the server is running"

_SQLITE = {
    sqlite3.SQLITE_BUSY: BUSY,
    sqlite3.SQLITE_NOTADB: NO_BANK,
    sqlite3.SQLITE_CANTOPEN: "cannot be opened. Check that it is a file that you may use, in a folder that exists",
    sqlite3.SQLITE_READONLY: READ_ONLY,
    sqlite3.SQLITE_FULL: FULL,
    sqlite3.SQLITE_CORRUPT: DAMAGED,
    sqlite3.SQLITE_IOERR: "cannot be read or written. Check that its disk is plugged in and not full, and try again",
    sqlite3.SQLITE_READONLY_ROLLBACK: (
        "was left in the middle of a change, which only someone who may write to it can take back. "
        "Have them run `bagdad doctor`, or copy it together with its -journal file to a folder of your own"
    ),
}
_POSTGRESQL = {
    "55P03": BUSY,  # lock_not_available
    "40P01": BUSY,  # deadlock_detected
    "25006": READ_ONLY,
    "42501": _NO_RIGHT,
    "3F000": _NO_RIGHT,  # no schema in which the role may create tables
    "53100": FULL,
    "22021": _NO_TEXT,
    "22P05": _NO_TEXT,
    "XX001": DAMAGED,
    "XX002": DAMAGED,
}
# A failure to connect has no code. These are the words of libpq, of psycopg, and of a server that speaks English.
_ON_CONNECTING = {
    "authentication failed": _WRONG_PASSWORD,
    "no password supplied": _WRONG_PASSWORD,
    'FATAL: role "': _WRONG_PASSWORD,
    "permission denied for database": _NO_RIGHT,
    "does not exist": "does not exist on its server. Check the name, or have the database created",
    "Is the server running": _UNREACHABLE,
    "timeout expired": _UNREACHABLE,
    "resolve host": _UNREACHABLE,
    "translate host": _UNREACHABLE,
    "invalid connection option": "has an unknown option after its question mark. In a password, write & as %26",
}


def refused(name: str, cause: str) -> BankError:
    kind = {BUSY: BankBusyError, READ_ONLY: BankReadOnlyError, DAMAGED: BankDamagedError}.get(cause, BankError)
    return kind(f"{name} {cause}. Nothing was changed.")


def refusal(location: Location, error: BaseException, *, connected: bool) -> BankError:
    """Explain an error of the driver."""
    said = " ".join(str(error).split())
    if isinstance(error, UnicodeEncodeError):
        cause: str | None = (
            f"cannot store {error.object[:60]!a}: a letter of it came in an encoding other than the system's. "
            "Retype or rename it, or set PYTHONUTF8=1"
        )
    elif location.path is not None:
        code = getattr(error, "sqlite_errorcode", 0)
        cause = _SQLITE.get(code, _SQLITE.get(code & 0xFF))
        if connected and code == sqlite3.SQLITE_CANTOPEN:  # the bank is open, so this is its journal
            cause = READ_ONLY
    elif not connected:
        cause = next((cause for words, cause in _ON_CONNECTING.items() if words in said), None)
    elif _connection_was_lost(error):
        return BankError(
            f"The connection to {location.name} was lost. A change is stored whole or not at all: "
            "`bagdad history` shows which."
        )
    else:
        cause = _NO_TEXT if "NUL (0x00)" in said else _POSTGRESQL.get(getattr(error, "sqlstate", None) or "")
    if location.url.password:
        said = said.replace(location.url.password, "***")
    return refused(location.name, cause or f"cannot be used: {said.rstrip('.')}")


def _connection_was_lost(error: BaseException) -> bool:
    state = getattr(error, "sqlstate", None)
    return state.startswith(("08", "57P")) if state else type(error).__name__ == "OperationalError"
