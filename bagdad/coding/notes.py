"""What a result says about itself."""

from typing import Self

from bagdad.keywords import as_the_caller_spells


class Note(str):
    """A sentence, with a `code` such as `filled`. Programs should test the code, and never the words."""

    code: str
    is_warning: bool

    def __new__(cls, code: str, text: str, is_warning: bool = False) -> Self:
        note = super().__new__(cls, text)
        note.code = code
        note.is_warning = is_warning
        return note

    def __getnewargs__(self) -> tuple[str, str, bool]:  # type: ignore[override]
        return self.code, str(self), self.is_warning

    @classmethod
    def warning(cls, code: str, text: str) -> Self:
        """Return a note that the result may be wrong."""
        return cls(code, f"Warning: {text}", is_warning=True)

    def about(self, subject: str) -> Self:
        """Return the same note, saying first which of several tables it is true of."""
        return type(self)(self.code, f"{subject}: {self}", self.is_warning)


def spell_for_the_caller(result: object, *fields: str) -> None:
    """Respell the options in the notes of a frozen result, as it is made."""
    for field in fields:
        object.__setattr__(result, field, tuple(map(_respelled, getattr(result, field))))


def _respelled(note: str) -> str:
    text = as_the_caller_spells(note)
    return Note(note.code, text, note.is_warning) if isinstance(note, Note) else text
