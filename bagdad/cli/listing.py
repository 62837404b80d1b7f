"""How the help lists commands, and where a word that is no command leads."""

import re
from collections.abc import Iterator
from typing import Any

from typer.core import TyperGroup

from bagdad.cli.contents import CONTENTS

UNSORTED = "Other commands"
_HOLDINGS = ("list", "ls", "show", "info")  # words that people try in order to see what the bank holds


class ListedGroup(TyperGroup):
    """Lists its commands by task, each with a whole sentence and an example."""

    words = ""  # those that lead to it, such as `analyse surnames`

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        examples = _examples(self.words)
        sections = {
            heading: [line.split()[0] for line in lines] for heading, lines in CONTENTS.get(self.words, {}).items()
        }
        sections[UNSORTED] = [name for name in self.commands if name not in examples]
        for heading, names in sections.items():
            rows = [(name, _first_sentence(self.commands[name].help)) for name in names if name in self.commands]
            if not rows:
                continue
            with formatter.section(heading):
                for name, sentence in rows:
                    formatter.write_dl([(name.ljust(self._longest_name()), sentence)])
                    if name in examples:
                        formatter.write(f"      {examples[name]}\n")  # never wrapped, so that it can be copied

    def resolve_command(self, ctx: Any, args: list[str]) -> Any:
        word = args[0]
        if word == "help":
            return super().resolve_command(ctx, [*args[1:], "--help"])
        if word not in self.commands and (meant := _commands_meant(ctx.find_root().command, word)):
            ctx.fail("\n  ".join([f'There is no command "{word}" here. Try:', *meant]))
        return super().resolve_command(ctx, args)

    def _longest_name(self) -> int:
        return max(map(len, self.commands))


def list_by_task(group: Any, words: str = "") -> None:
    """Make every group below this one a `ListedGroup`, and end each command's help with its example."""
    examples = _examples(words)
    for name, command in group.commands.items():
        if isinstance(command, TyperGroup):
            command.__class__ = ListedGroup  # so that no module of commands need name the class
            command.words = f"{words} {name}".strip()  # type: ignore[attr-defined]
            list_by_task(command, command.words)  # type: ignore[attr-defined]
        elif name in examples:
            command.epilog = f"\b\nExample:\n{examples[name]}"  # \b keeps the lines from being wrapped


def _examples(words: str) -> dict[str, str]:
    lines = [line for section in CONTENTS.get(words, {}).values() for line in section]
    return {line.split()[0]: " ".join(["bagdad", *words.split(), line]) for line in lines}


def _first_sentence(text: str | None) -> str:
    return re.split(r"(?<=\.)\s", (text or "").strip(), maxsplit=1)[0]


def _commands_meant(root: Any, word: str) -> list[str]:
    """Return an example of each command that has this name, in whichever group."""
    examples = [_examples(words).get(word) for words in _groups(root)]
    first = ["bagdad status"] if word in _HOLDINGS else []
    return first + [example for example in examples if example]


def _groups(group: Any) -> Iterator[str]:
    yield group.words
    for command in group.commands.values():
        if isinstance(command, ListedGroup):
            yield from _groups(command)
