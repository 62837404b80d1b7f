"""How arguments are named in the help, whatever the release of Typer."""

from typing import Any

from typer.core import TyperArgument


class _PlainArgument(TyperArgument):
    """Newer releases show `{ID}... <list[int]>` for `ID...`, and have no setting for it."""

    def get_usage_pieces(self, ctx: Any) -> list[str]:
        name = str(self.metavar or self.name)
        if "[" in name:  # it says for itself what may be left out
            return [name]
        name = name.removesuffix("...")
        return [(name if self.required else f"[{name}]") + ("" if self.nargs == 1 else "...")]

    def get_help_record(self, ctx: Any) -> tuple[str, str]:
        return self.get_usage_pieces(ctx)[0], self.help or ""


def name_arguments_plainly(command: Any) -> None:
    for parameter in command.params:
        if isinstance(parameter, TyperArgument):
            parameter.__class__ = _PlainArgument  # Typer has no way to name a class for them
    for subcommand in getattr(command, "commands", {}).values():
        name_arguments_plainly(subcommand)
