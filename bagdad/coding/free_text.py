"""Stored text that may hold a name. No list of names could be complete, so any word that is not a code counts."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from bagdad.coding.column import Column
from bagdad.coding.schemes import Scheme, Variable
from bagdad.coding.vocabulary import LANGUAGES, USUAL_WORDS, Vocabulary
from bagdad.coding.words import is_unknown_text

ERASED = "[...]"  # every reader takes it for a value that is not known
WITHHELD = "(withheld)"  # stands for a text that was never stored

_WORD = re.compile(r"[^\W\d_]{3}")
_TWO_WORDS = re.compile(r"[^\W\d_]{3}\W+(?:\w+\W+)*?[^\W\d_]{3}")


def may_name(variable: Variable, reading: Any) -> bool:
    """Whether a value is free text, or text that stands where a date, an age or a code belongs."""
    if reading is None or reading.written == WITHHELD:
        return False
    if variable.kind == "text" or reading.problem == "unread":
        return bool(_WORD.search(reading.written)) and not is_unknown_text(reading.written)
    # A mapping's pattern, such as "wife of *", codes a text and keeps all of it.
    return variable.kind != "date" and bool(_TWO_WORDS.search(reading.written)) and _is_own(variable, reading.written)


def variables_that_may_name(scheme: Scheme, columns: Mapping[str, Column[Any]]) -> list[str]:
    return [
        variable.name
        for variable in scheme.variables
        if variable.name in columns and any(may_name(variable, reading) for reading in columns[variable.name].values)
    ]


@lru_cache(maxsize=4096)
def _is_own(variable: Variable, text: str) -> bool:
    """Whether no language has these words for an age or a code."""
    vocabularies = (USUAL_WORDS, *(Vocabulary((code,)) for code in LANGUAGES))
    return all(one.applied_to(variable.read)(text).problem == "unread" for one in vocabularies)
