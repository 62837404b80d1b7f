"""What a form needs of whoever answers it: a person at a terminal, or a list of lines."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, replace
from typing import Protocol

from bagdad.errors import AnswerRefusedError

# Each key of the terminal stands for one of these answers, so that piped lines can do all that keys can.
BACK, REPEAT, BLANK, HELP, FINISH = "<", "=", "-", "?", ";"
AMEND, DROP, QUIT = ":amend", ":drop", ":quit"


@dataclass(frozen=True)
class Line:
    """A field as the form shows it: what was typed, and how that was read."""

    label: str
    text: str = ""
    reading: str = ""


@dataclass(frozen=True)
class Question:
    """`line.text` is what an empty answer keeps. `above` and `below` are the other fields of the form."""

    line: Line
    hint: str = ""
    words: Sequence[str] = ()  # to complete
    preview: Callable[[str], str] | None = None
    free_text: bool = False  # so `?` and `;` are ordinary characters
    coded: bool = False
    alert: str = ""
    title: str = ""
    above: Sequence[Line] = ()
    below: Sequence[Line] = ()
    tally: str = ""
    keys: str = ""


class Asker(Protocol):
    @property
    def is_live(self) -> bool:
        """Whether someone reads each question before answering it."""

    def ask(self, question: Question) -> str:
        """Return an answer, or raise `EOFError`."""

    def say(self, text: str) -> None: ...

    def refuse(self, text: str) -> None:
        """The last answer cannot be used. If this returns, the question is asked again."""

    def waiting(self, text: str) -> AbstractContextManager[Callable[[], bool]]:
        """Say why nothing happens, and give a function that tells whether to stop waiting."""


class LineAsker:
    """One answer a line. A refusal ends the form, since every later line would answer the wrong question."""

    is_live = False

    def __init__(self, lines: Iterable[str], say: Callable[[str], None] = lambda _: None) -> None:
        self._lines, self._say, self._number = iter(lines), say, 0

    def ask(self, question: Question) -> str:
        line = next(self._lines, None)
        if line is None:
            raise EOFError
        self._number += 1
        if question.alert:
            self._say(question.alert)
        return line

    def say(self, text: str) -> None:
        self._say(text)

    def refuse(self, text: str) -> None:
        raise AnswerRefusedError(f"Line {self._number} of the answers: {text}\nNo later line was read.")

    @contextmanager
    def waiting(self, text: str) -> Iterator[Callable[[], bool]]:
        yield lambda: True


def choose(
    asker: Asker,
    around: Question,
    alert: str,
    choices: Mapping[str, str],
    *,
    leaving: Mapping[str, str] | None = None,
    keys: str = "",
) -> str:
    """Ask until one of the keys is given. There is no default, so that a stray Enter decides nothing.

    `leaving` has what to return for `BACK` and `DROP`, if they are a way out of this question.
    """
    hint = ", ".join(f"{key} {meaning}" for key, meaning in choices.items())
    question = replace(aside(around, "your choice", alert=alert, hint=hint), keys=keys)
    while (answer := asker.ask(question).strip().lower()) not in choices:
        if answer == QUIT:
            raise EOFError
        if leaving and answer in leaving:
            return leaving[answer]
        asker.refuse(f"Answer with one of these: {hint}.")
    return answer


def reason_given(asker: Asker, around: Question, alert: str, default: str) -> str | None:
    """Return None if she goes back on it."""
    question = aside(around, "reason", alert=alert, hint="Why it stands. It is kept in the history.")
    answer = asker.ask(replace(question, line=Line("reason", default), free_text=True)).strip()
    if answer == QUIT:
        raise EOFError
    if answer in (BACK, DROP, AMEND):
        return None
    return default if answer in ("", REPEAT) else answer


def aside(around: Question, label: str, *, alert: str, hint: str) -> Question:
    """Return a question that interrupts a form, which stays in view."""
    above = [*around.above, around.line, *(line for line in around.below if line.text)]
    return Question(Line(label), hint, alert=alert, title=around.title, above=above, tally=around.tally)
