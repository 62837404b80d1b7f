"""Every refusal that BAGDAD raises. Each message says where, what, and what to do next."""

import re
from collections.abc import Iterable
from difflib import get_close_matches

from bagdad.keywords import as_the_caller_spells


class BagdadError(Exception):
    """The base of all refusals. The command line prints it and exits with status 1.

    `code` names the cause in a word or two, such as `no-series`. Programs should test it, and never the message.
    `advice` ends the message, and `cause` is the rest, for a caller that has a way round the refusal.
    """

    def __init__(self, *args: object, code: str | None = None, advice: str = "") -> None:
        self.cause = without_passwords(str(args[0])) if args else ""
        if advice:
            args = (f"{self.cause} {advice}",)
        self.code = code or _code_of(type(self))
        # A URL typed where a file or a name belongs comes back in the message.
        super().__init__(*(without_passwords(one) if isinstance(one, str) else one for one in args))

    def __str__(self) -> str:
        return as_the_caller_spells(super().__str__())


class UsageError(BagdadError):
    """An argument makes no sense, whatever the data. The command line exits with status 2."""


class BankError(BagdadError):
    """The bank is absent, busy, damaged, or of another format."""


class BankBusyError(BankError):
    """Another writer holds the bank. The same call may succeed later."""


class BankReadOnlyError(BankError):
    """The bank may be read, but not changed."""


class BankDamagedError(BankError):
    """The database cannot read its own file."""


class ConflictError(BagdadError):
    """A change would contradict what the bank holds, and nothing was written."""


class NotFoundError(BagdadError):
    """A named series, place, finding or gap does not exist."""


class UnreadableError(BagdadError):
    """A text is no date, number or period. The message continues a sentence that starts with the text."""


class ImportRefusedError(BagdadError):
    """The files have faults, and nothing was written."""


class AnswerRefusedError(BagdadError):
    """A line given to a form cannot be used. What the form had stored before it stays."""


class CardError(BagdadError):
    """Cards of the catalogue have faults, and were not stored."""


class SchemeError(BagdadError):
    """A scheme has faults, and was not stored."""


class NotValidatedError(BagdadError):
    """An error or a suspected gap in the years asked for awaits a decision."""


class MethodError(BagdadError):
    """An estimation method cannot work on the figures it was given."""


def _code_of(kind: type[BagdadError]) -> str:
    """Return `not-validated` for `NotValidatedError`."""
    return "-".join(re.findall("[A-Z][a-z]*", kind.__name__.removesuffix("Error"))).lower()


def without_passwords(text: str) -> str:
    """Hide the password of any PostgreSQL URL in a text, even one whose slashes a path has changed."""
    text = re.sub(r"(?i)(postgres[\w+]*(?::[/\\]*|[/\\]{2})[^\s:/\\]*:)(?!\d+/[^\s@]*\s).*@", r"\1***@", text)
    return re.sub(r"(?i)(password=)\S+", r"\1***", text)


def did_you_mean(word: str, choices: Iterable[str], *, cutoff: float = 0.6) -> str:
    """Return a sentence, with a leading space, that suggests the nearest choice; or nothing."""
    near = get_close_matches(word, list(choices), n=1, cutoff=cutoff)
    return f' Did you mean "{near[0]}"?' if near else ""


def one_of(word: str, choices: Iterable[str], what: str) -> str:
    """Return `word` in lower case if it is one of the choices, and refuse it otherwise."""
    allowed = list(choices)
    if word.lower() not in allowed:
        raise UsageError(f'There is no {what} "{word}". Choose from: {", ".join(allowed)}.')
    return word.lower()
