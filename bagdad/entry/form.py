"""Walking through the fields of a form: forwards, back, and out."""

import re
from collections.abc import Callable, Container, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from bagdad.coding.words import fold
from bagdad.entry.asking import BACK, BLANK, DROP, FINISH, HELP, QUIT, REPEAT, Asker, Line, Question, choose
from bagdad.errors import AnswerRefusedError, BagdadError, UnreadableError

KEYS = "Enter next  ; finish  Up back  = same as last  - blank  ? help  Ctrl-D quit"

_WAYS_OUT = "Up back  Ctrl-C start again  Ctrl-D quit"
_LITERAL = "\\"
_CONTROL = re.compile(r"[\x00-\x1f\x7f\ud800-\udfff]")
_LONGEST_ANSWER = 10_000


class DroppedError(Exception):
    """She gave up this act or card, but not the sitting."""


@dataclass(frozen=True)
class Answer:
    text: str  # in full: `14 May 1724` for `14`, and `married` for `m`
    value: Any = None
    reading: str = ""


Answers = dict[str, Answer]


@dataclass(frozen=True)
class Field:
    """`read` takes the text and the form's other answers, and raises `UnreadableError` if it cannot be used."""

    name: str
    label: str
    read: Callable[[str, Answers], Answer]
    hint: str = ""
    details: str = ""  # what `?` adds to the hint
    words: Sequence[str] = ()
    free_text: bool = False
    coded: bool = False
    dittos: Container[str] = ()  # folded words that repeat the last value, as `=` does


@dataclass(frozen=True)
class Command:
    usage: str
    does: str
    run: Callable[["Form", str], None]


@dataclass
class Form:
    """`review` sees each answer, and returns the field to stay at or go back to, if any.

    `settle` does the same, once, for the finished form. `save` may refuse.
    """

    asker: Asker
    title: str
    fields: Sequence[Field]
    answers: Answers = field(default_factory=dict)
    last: Mapping[str, str] = field(default_factory=dict)
    review: Callable[["Form"], str | None] = lambda _: None
    save: Callable[[Answers], object] = lambda _: None
    commands: Mapping[str, Command] = field(default_factory=dict)
    tally: Callable[["Form"], str] = lambda _: ""
    keys: str = KEYS
    may_end_early: bool = False  # finishing leaves the other fields out, where it would otherwise leave them blank
    position: int = 0
    typed: list[str] = field(default_factory=list)  # the fields that she has answered herself
    settle: Callable[["Form"], str | None] = lambda _: None

    @property
    def current(self) -> Field:
        return self.fields[self.position]

    def fill(self) -> Answers:
        """Return the answers once they are saved. Raise `EOFError` if she quits, or `DroppedError`."""
        while True:
            typed = self.asker.ask(self.question()).strip()
            try:
                if self._obey(typed) and self._complete() and self._passes(self.settle):
                    self.save(self.answers)
                    return self.answers
            except AnswerRefusedError:
                raise
            except BagdadError as error:
                self.asker.refuse(str(error))

    def question(self) -> Question:
        lines = [self._line(one) for one in self.fields]
        return Question(
            lines[self.position],
            self.current.hint,
            self.current.words,
            self._preview,
            self.current.free_text,
            self.current.coded,
            title=self.title,
            above=lines[: self.position],
            below=lines[self.position + 1 :],
            tally=self.tally(self),
            keys=self.keys,
        )

    def choose(self, alert: str, choices: Mapping[str, str]) -> str:
        """Put a rule's question. Up gives `BACK`, and Ctrl-C drops the form, as it does in a field."""
        key = choose(self.asker, self.question(), alert, choices, leaving={BACK: BACK, DROP: DROP}, keys=_WAYS_OUT)
        if key == DROP:
            raise DroppedError
        return key

    def go_to(self, name: str) -> None:
        self.position = [one.name for one in self.fields].index(name)

    def unsaved(self) -> str:
        """Return what she has typed, for her to copy if it cannot be stored."""
        lines = [self._line(one) for one in self.fields if one.name in self.typed]
        return ", ".join(f"{line.label} {line.text}" for line in lines if line.text)

    def _obey(self, typed: str) -> bool:
        """Return whether the form is at its end."""
        if typed == BACK:
            self.position = max(0, self.position - 1)
        elif typed == HELP:
            self.asker.say(self._help())
        elif typed.startswith(":"):
            self._run(*typed[1:].partition(" ")[::2])
        else:
            finish = typed.endswith(FINISH) and not typed.startswith(_LITERAL)
            typed = typed.removesuffix(FINISH).strip() if finish else typed
            if typed or not (finish and self.may_end_early):
                self.answers[self.current.name] = self._answer(self.current, typed)
                self.typed.append(self.current.name)
                if not self._passes(self.review):
                    return False
            if finish or self.position + 1 == len(self.fields):
                return True
            self.position += 1
        return False

    def _complete(self) -> bool:
        if self.may_end_early:
            return True
        here = self.position
        for position, one in enumerate(self.fields):
            self.position = position  # if this one cannot stay blank, the form stops at it
            self.answers[one.name] = self._answer(one, "")
        self.position = here
        return self._passes(self.review)

    def _passes(self, review: Callable[["Form"], str | None]) -> bool:
        if name := review(self):
            self.go_to(name)
        return not name

    def _answer(self, one: Field, typed: str) -> Answer:
        if not typed and one.name in self.answers:
            return self.answers[one.name]
        if not typed.startswith(_LITERAL) and not typed.endswith(HELP) and fold(typed) in one.dittos:
            typed = REPEAT
        if typed == REPEAT and one.name not in self.last:
            raise UnreadableError(f"There is no earlier {one.label} to repeat.")
        text = self.last[one.name] or BLANK if typed == REPEAT else typed.removeprefix(_LITERAL)
        return read_answer(one, text, self.answers)

    def _preview(self, typed: str) -> str:
        if typed.startswith(":") or typed in (BACK, HELP):
            return ""
        try:
            return "" if self.current.free_text else self._answer(self.current, typed.strip()).reading
        except BagdadError:
            return ""

    def _line(self, one: Field) -> Line:
        answer = self.answers.get(one.name)
        return Line(one.label, answer.text, answer.reading) if answer else Line(one.label)

    def _run(self, word: str, rest: str) -> None:
        meant = [name for name in (*self.commands, QUIT[1:], DROP[1:]) if word and name.startswith(word.lower())]
        if len(meant) != 1:
            listed = ", ".join(f":{name}" for name in meant or (*self.commands, DROP[1:], QUIT[1:]))
            raise UnreadableError(f'":{word}" is no command here. Choose from {listed}.')
        if meant[0] not in self.commands:
            raise EOFError if meant[0] == QUIT[1:] else DroppedError
        self.commands[meant[0]].run(self, rest.strip())

    def _help(self) -> str:
        commands = [(command.usage, command.does) for command in self.commands.values()]
        commands += [(f"{DROP}, Ctrl-C", "start this one again"), (f"{QUIT}, Ctrl-D", "leave the form")]
        about = [f"{self.current.label.capitalize()}: {self.current.details or self.current.hint}"]
        return "\n".join(about + ([] if self.current.coded else [f"  {usage:26}{does}" for usage, does in commands]))


def read_answer(one: Field, text: str, answers: Answers) -> Answer:
    """Read a field's text, with a refusal that names the field."""
    if len(text) > _LONGEST_ANSWER or _CONTROL.search(text):
        raise UnreadableError(f"The {one.label} is not one line of plain text. Type it again.")
    try:
        return one.read(text, answers)
    except UnreadableError as error:
        subject = f'The {one.label} "{text}"' if text else f"The {one.label}"
        raise UnreadableError(f"{subject} {error}. {one.hint}".strip()) from None


def plain_text(text: str, _: Answers) -> Answer:
    return Answer("") if text in ("", BLANK) else Answer(text, text)
