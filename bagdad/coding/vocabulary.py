"""Which languages' words are in force. The lists are in `schemas/words/`, and a mapping can teach more."""

import json
import re
import tomllib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, lru_cache, wraps
from typing import Any, NamedTuple, ParamSpec, TypeVar

from bagdad.bundled import SCHEMAS
from bagdad.errors import UsageError, did_you_mean

P = ParamSpec("P")
T = TypeVar("T")

LANGUAGES = {
    "cs": "Czech",
    "da": "Danish or Norwegian",
    "de": "German",
    "en": "English",
    "es": "Spanish",
    "fr": "French",
    "it": "Italian",
    "la": "Latin",
    "nl": "Dutch",
    "pl": "Polish",
    "pt": "Portuguese",
    "ru": "Russian",
    "sv": "Swedish",
}
# These give no word two meanings, so they are read together where no language is settled.
USUAL_LANGUAGES = ("de", "en", "es", "fr", "it", "la")
# The codes are English, and registers of every country lapse into Latin.
BESIDE_ANY_LANGUAGE = ("la", "en")

_CODE_OF = (
    {code: code for code in LANGUAGES}
    | {word.lower(): code for code, name in LANGUAGES.items() for word in name.split(" or ")}
    | dict.fromkeys(("no", "nb", "nn"), "da")
)


class Vocabulary(NamedTuple):
    """`named` are the settled languages, of which the first wins. `taught` is a mapping's words, as JSON."""

    named: tuple[str, ...] = ()
    taught: str = ""

    @classmethod
    def of(cls, language: str | None = None, words: Mapping[str, Any] | None = None) -> "Vocabulary":
        """Take the `language` and the `words` of an import's options, or of a stored file's settings."""
        return cls(language_codes(language) if language else (), json.dumps(words, sort_keys=True) if words else "")

    @property
    def files(self) -> list[dict[str, Any]]:
        """The word lists, of which the last wins."""
        if self.named:
            files = [language_file(code) for code in (*BESIDE_ANY_LANGUAGE, *reversed(self.named))]
            files += [language_file(self.named[0]).get("when_named", {})]
        else:
            files = [language_file(code) for code in USUAL_LANGUAGES]
        return [*files, json.loads(self.taught)] if self.taught else files

    @contextmanager
    def in_force(self) -> Iterator[None]:
        """Read every date, age, code and header in these words meanwhile."""
        token = _in_force.set(self)
        try:
            yield
        finally:
            _in_force.reset(token)

    def applied_to(self, read: Callable[P, T]) -> Callable[P, T]:
        """Return a reader that keeps these words, whenever it is called."""
        return self.in_force()(read)


USUAL_WORDS = Vocabulary()

_in_force = ContextVar("vocabulary", default=USUAL_WORDS)
vocabulary_in_force = _in_force.get


def for_each_vocabulary(function: Callable[P, T]) -> Callable[P, T]:
    """Cache a function whose result depends on the words in force."""
    plain: Callable[..., T] = function

    @lru_cache(maxsize=16_384)
    def cached(_: Vocabulary, *arguments: Any, **keywords: Any) -> T:
        return plain(*arguments, **keywords)

    @wraps(function)
    def looked_up(*arguments: P.args, **keywords: P.kwargs) -> T:
        return cached(vocabulary_in_force(), *arguments, **keywords)  # type: ignore[arg-type]

    return looked_up


def language_codes(text: str) -> tuple[str, ...]:
    """Read `nl`, `Dutch`, `pt-BR` or `nl,fr`."""
    codes = []
    for word in re.split(r"\s*[,+]\s*", text.strip().lower()):
        code = _CODE_OF.get(re.sub(r"[-_][a-z]{2}$", "", word))
        if code is None:
            choices = ", ".join(f"{code} ({name})" for code, name in LANGUAGES.items())
            raise UsageError(
                f'There is no language "{word}".{did_you_mean(word, _CODE_OF)} Choose from: {choices}. '
                "A mapping can teach any other, under [words]."
            )
        codes.append(code)
    return tuple(dict.fromkeys(codes))


@cache
def language_file(code: str) -> dict[str, Any]:
    return tomllib.loads((SCHEMAS / "words" / f"{code}.toml").read_text(encoding="utf-8"))
