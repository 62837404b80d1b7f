"""What a result says about itself."""

from typing import Self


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
