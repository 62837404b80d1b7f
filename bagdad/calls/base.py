"""What every group of calls shares: the bank, and who is at work on it."""

import os
from collections.abc import Iterable, Sequence

from bagdad.calls.arguments import public_calls
from bagdad.entry.asking import Asker, LineAsker
from bagdad.store.database import Database
from bagdad.store.history import default_author

FilePath = str | os.PathLike[str]
Names = str | Sequence[str]
Answers = Iterable[str] | Asker  # to a form: lines as they would be piped, or someone to ask


@public_calls
class Calls:
    def __init__(
        self, location: FilePath | None = None, *, author: str | None = None, wait: float | None = None
    ) -> None:
        self._database = Database(location or os.environ.get("BAGDAD_BANK") or "bagdad.db", wait=wait)
        self.author = author or default_author()

    def __repr__(self) -> str:
        return f"Bank({self.location!r})"

    @property
    def location(self) -> str:
        """The path or the URL, without any password."""
        return self._database.name

    def exists(self) -> bool:
        """Say whether there is a bank at this location.

        Returns:
            True or False. Nothing is created.
        """
        return self._database.exists()

    def init(self) -> bool:
        """Create an empty bank.

        Returns:
            True, or False if there was one already.
        """
        if self._database.exists():
            return False
        with self._database.write(create=True):
            return True


def several(names: Names) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(names)


def numbers(ids: int | Iterable[int]) -> list[int]:
    return [int(number) for number in ids] if isinstance(ids, Iterable) else [int(ids)]


def asker_for(answers: Answers) -> Asker:
    if isinstance(answers, Iterable):
        return LineAsker(answers.splitlines() if isinstance(answers, str) else map(str, answers))
    return answers
