"""What every group of calls shares: the bank, and who is at work on it."""

import os
from collections.abc import Sequence

from bagdad.store.database import Database
from bagdad.store.history import default_author

FilePath = str | os.PathLike[str]
Names = str | Sequence[str]


class Calls:
    def __init__(self, location: FilePath | None = None, *, author: str | None = None) -> None:
        self._database = Database(location or os.environ.get("BAGDAD_BANK") or "bagdad.db")
        self.author = author or default_author()

    def __repr__(self) -> str:
        return f"Bank({self.location!r})"

    @property
    def location(self) -> str:
        """The path or the URL, without any password."""
        return self._database.name

    def init(self) -> bool:
        """Create an empty bank, and return False if there was one already."""
        if self._database.exists():
            return False
        with self._database.write(create=True):
            return True


def several(names: Names) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(names)
