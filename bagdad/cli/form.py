"""Forms at the terminal. The form is redrawn in place, and what has been stored scrolls away above it."""

import signal
import textwrap
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from prompt_toolkit import Application
from prompt_toolkit.buffer import Buffer
from prompt_toolkit.document import Document
from prompt_toolkit.filters import Condition
from prompt_toolkit.formatted_text import StyleAndTextTuples
from prompt_toolkit.input import Input
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.layout import BufferControl, FormattedTextControl, HSplit, Layout, VSplit, Window
from prompt_toolkit.layout.processors import AfterInput
from prompt_toolkit.output import Output
from prompt_toolkit.styles import Style

from bagdad.cli.suggestions import naming_the_bank
from bagdad.cli.terminal import harmless, note
from bagdad.entry.asking import AMEND, BACK, DROP, FINISH, HELP, QUIT, REPEAT, Line, Question

_STYLE = Style.from_dict(
    {
        "title": "bold",
        "current": "bold",
        "reading": "ansicyan",
        "alert": "bold ansired",
        "tally": "reverse",
        "refused": "ansired",
        "dim": "ansibrightblack",
    }
)
_MENDING = "Type to replace it, or mend it with Backspace and the arrows."
_WIDEST_LABEL = 28
_ROWS_OF_HISTORY = 2  # left free above the form, for the acts just stored


class TerminalAsker:
    is_live = True

    def __init__(self, keyboard: Input, screen: Output) -> None:
        self._keyboard, self._screen = keyboard, screen
        self._question, self._refusal = Question(Line("")), ""
        self._buffer = Buffer(multiline=False, on_text_changed=self._mend, on_cursor_position_changed=self._mend)
        self._entered = ""  # the text of the last answer
        self._replacing = False  # a refused text is back, and as with selected text, typing takes its place
        self._offered: list[str] = []
        self._interrupted: dict[tuple[str, str], str] = {}  # half-typed text, to come back to
        typing = BufferControl(self._buffer, input_processors=[AfterInput(self._after_input)])
        prompt = Window(FormattedTextControl(self._prompt), dont_extend_width=True)
        rows = [
            Window(FormattedTextControl(self._above), dont_extend_height=True),
            VSplit([prompt, Window(typing, style=self._typing_style, wrap_lines=True, dont_extend_height=True)]),
            Window(FormattedTextControl(self._below), dont_extend_height=True),
        ]
        self._application: Application[str] = Application(
            Layout(HSplit(rows)), _STYLE, key_bindings=self._keys(), erase_when_done=True, input=keyboard, output=screen
        )

    def ask(self, question: Question) -> str:
        asked_again = (question.title, question.line) == (self._question.title, self._question.line)
        refused = self._entered if self._refusal and asked_again else ""
        self._question, self._offered = question, []
        self._buffer.reset(Document(self._interrupted.pop((question.title, question.line.label), refused)))
        self._replacing = bool(refused)
        answer, self._refusal = self._application.run(), ""
        self._entered = self._buffer.text if answer.startswith(self._buffer.text) else ""
        if answer in (AMEND, HELP) and self._buffer.text != answer:
            self._interrupted[question.title, question.line.label] = self._buffer.text
        return answer

    def say(self, text: str) -> None:
        note(text)

    def refuse(self, text: str) -> None:
        self._refusal = text
        self._screen.bell()

    @contextmanager
    def waiting(self, text: str) -> Iterator[Callable[[], bool]]:
        """Ctrl-C only raises a flag, since an interrupt could fall between a commit and the form's knowing of it."""
        pressed: list[int] = []
        before = signal.signal(signal.SIGINT, lambda number, _: pressed.append(number))
        try:
            with self._keyboard.cooked_mode():
                note(text)
                yield lambda: bool(pressed)
        finally:
            signal.signal(signal.SIGINT, before)

    def _keys(self) -> KeyBindings:
        keys, buffer = KeyBindings(), self._buffer
        replacing = Condition(lambda: self._replacing)
        empty = Condition(lambda: not buffer.text) | replacing
        has_a_next_field = Condition(lambda: bool(self._question.below))
        in_a_command = Condition(lambda: buffer.text.startswith(":"))
        free_text = Condition(lambda: self._question.free_text)
        coded = Condition(lambda: self._question.coded)

        def answering(text: str, *, after_typed: bool = False) -> Callable[[KeyPressEvent], None]:
            return lambda event: event.app.exit(result=buffer.text * after_typed + text)

        for key in ("enter", "c-j"):
            keys.add(key)(answering("", after_typed=True))
        for key, answer in (("up", BACK), ("s-tab", BACK), ("c-p", AMEND), ("f2", AMEND), ("c-c", DROP), ("f1", HELP)):
            keys.add(key)(answering(answer))
        keys.add("down", filter=has_a_next_field)(answering("", after_typed=True))  # so it never stores the act
        keys.add("<any>", filter=replacing)(lambda event: self._type(event.data))
        keys.add("c-d", filter=empty)(answering(QUIT))
        keys.add(REPEAT, filter=empty)(answering(REPEAT))
        keys.add(HELP, filter=empty & coded)(answering(HELP))
        keys.add(FINISH, filter=~in_a_command & (empty | ~free_text))(answering(FINISH, after_typed=True))
        keys.add("right", filter=empty)(lambda _: buffer.insert_text(self._question.line.text))
        for key in ("right", "end"):
            keys.add(key, filter=replacing)(lambda _: self._mend(buffer))
        keys.add("tab")(lambda _: self._complete())
        # A pasted line break would otherwise land inside the field.
        keys.add("<bracketed-paste>")(lambda event: self._type(" ".join(event.data.split())))
        return keys

    def _type(self, text: str) -> None:
        if self._replacing:
            self._buffer.reset()
        self._buffer.insert_text(text)

    def _mend(self, _: Buffer) -> None:
        self._replacing = False

    def _typing_style(self) -> str:
        return "class:refused" if self._replacing else ""

    def _words_begun(self) -> list[str]:
        """`San V` begins `san-vito` too."""
        typed = self._buffer.text.casefold().replace("-", " ")
        return [word for word in self._question.words if word.casefold().replace("-", " ").startswith(typed)]

    def _complete(self) -> None:
        """Go round the words that start as the typed text does. A completer would lag behind a quick Enter."""
        typed = self._buffer.text
        if typed not in self._offered:
            self._offered = self._words_begun()
        if self._offered:
            position = self._offered.index(typed) + 1 if typed in self._offered else 0
            self._buffer.text = self._offered[position % len(self._offered)]
            self._buffer.cursor_position = len(self._buffer.text)

    def _prompt(self) -> StyleAndTextTuples:
        return [("class:current", f"> {self._padded(self._question.line.label)}  ")]

    def _after_input(self) -> StyleAndTextTuples:
        question, typed = self._question, self._buffer.text
        if not typed:
            kept = f"[{harmless(question.line.text)}]" if question.line.text else ""
            return [("class:dim", kept), *self._reading(question.line.text, question.line.reading)]
        return self._reading(typed, question.preview(typed) if question.preview else "")

    def _above(self) -> StyleAndTextTuples:
        shown, _ = self._room()
        lines = self._question.above[len(self._question.above) - shown :]
        return [("class:title", harmless(self._question.title)), *(part for line in lines for part in self._line(line))]

    def _below(self) -> StyleAndTextTuples:
        _, shown = self._room()
        parts = [part for line in self._question.below[:shown] for part in self._line(line)]
        parts += [part for style, text in self._foot() for part in (("", "\n"), (style, text))]
        return parts[1:]

    def _foot(self) -> list[tuple[str, str]]:
        question, width = self._question, self._screen.get_size().columns - 1
        begun = self._words_begun() if self._buffer.text and question.free_text else []
        hint = f"Tab: {', '.join(begun)}"[:width] if begun else question.hint
        texts = [
            ("class:alert", question.alert),
            ("class:alert", self._refusal),
            ("", _MENDING if self._replacing else ""),
        ]
        texts += [
            ("", "" if hint in self._refusal else hint),
            ("class:tally", question.tally),
            ("class:dim", question.keys),
        ]
        return [
            (style, row.ljust(width) if style == "class:tally" else row)
            for style, text in texts
            for paragraph in harmless(naming_the_bank(text)).split("\n")
            for row in textwrap.wrap(paragraph, max(width, 20))
        ]

    def _room(self) -> tuple[int, int]:
        """Return how many fields fit above the current one, and how many below."""
        above, below = len(self._question.above), len(self._question.below)
        room = max(0, self._screen.get_size().rows - len(self._foot()) - 2 - _ROWS_OF_HISTORY)
        shown_above = min(above, max(room - below, 2 * room // 3))
        return shown_above, min(below, room - shown_above)

    def _line(self, line: Line) -> StyleAndTextTuples:
        label = ("class:dim" * (not line.text), f"  {self._padded(line.label)}  ")
        return [
            ("", "\n"),
            label,
            ("", harmless(line.text).replace("\n", " ")),
            *self._reading(line.text, line.reading),
        ]

    def _reading(self, text: str, reading: str) -> StyleAndTextTuples:
        return [("class:reading", f"   = {harmless(reading)}")] if reading and reading != text else []

    def _padded(self, label: str) -> str:
        lines = (*self._question.above, self._question.line, *self._question.below)
        return harmless(label).ljust(min(_WIDEST_LABEL, max(len(line.label) for line in lines)))
