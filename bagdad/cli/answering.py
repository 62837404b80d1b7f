"""Who answers a form: the researcher at a terminal, or the lines piped in."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from bagdad.cli.terminal import harmless, note
from bagdad.entry.asking import FINISH, Asker, LineAsker, Question


class _PlainAsker(LineAsker):
    """For a keyboard without a screen that can be redrawn."""

    is_live = True

    def ask(self, question: Question) -> str:
        if question.alert:
            note(f"{question.alert}\n{question.hint}")
        kept = f" [{question.line.text}]" if question.line.text else ""
        print(harmless(f"{question.line.label}{kept}: "), end="", file=sys.stderr, flush=True)
        answer = super().ask(replace(question, alert=""))
        if question.preview and (reading := question.preview(answer.strip().removesuffix(FINISH))):
            note(f"  = {reading}")
        return answer

    def refuse(self, text: str) -> None:
        note(text)


@contextmanager
def answering() -> Iterator[Asker]:
    if sys.stdin is None or not sys.stdin.isatty():
        yield LineAsker(_piped_lines(), note)
    elif not sys.stderr.isatty() or os.environ.get("TERM") in ("dumb", "unknown"):
        yield _PlainAsker(sys.stdin, note)
    else:
        from prompt_toolkit.input import create_input
        from prompt_toolkit.output import create_output

        from bagdad.cli.form import TerminalAsker

        os.environ["PROMPT_TOOLKIT_NO_CPR"] = "1"  # asking for the cursor's place would cost a round trip a field
        keyboard = create_input()
        with keyboard.raw_mode():  # between prompts too, so that keys typed ahead are not echoed into the form
            yield TerminalAsker(keyboard, create_output(sys.stderr))


def _piped_lines() -> Iterator[str]:
    """UTF-8, or else Windows-1252, whatever the console's own encoding."""
    for line in sys.stdin.buffer if sys.stdin else ():
        try:
            yield line.decode("utf-8-sig")
        except UnicodeDecodeError:
            yield line.decode("cp1252", errors="replace")
