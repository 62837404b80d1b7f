"""Windows saves Polish, Czech and Russian in code pages of their own, which no byte gives away. Their words do."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from bagdad.coding.vocabulary import LANGUAGES, language_file
from bagdad.ingest.containers.text_file import TextFile
from bagdad.ingest.options import ImportOptions

_WESTERN = "cp1252"
_BYTES_READ = 1 << 16
_WORD = re.compile(r"[^\W\d_]{2,}")


def in_its_code_page(file: TextFile, options: ImportOptions) -> TextFile:
    """Return a file that is not UTF-8 in the code page of its language; or else of the most words that are known."""
    if file.encoding_is_sure or file.encoding != _WESTERN:
        return file
    if named := options.vocabulary.named:
        return replace(file, encoding=language_file(named[0]).get("encoding", _WESTERN))
    with file.path.open("rb") as stream:
        start = stream.read(_BYTES_READ)
    known = Counter({_WESTERN: 0})  # so that it wins a tie
    for code in LANGUAGES:
        words = language_file(code)
        encoding = words.get("encoding", _WESTERN)
        found = {word for word in _WORD.findall(start.decode(encoding, "replace").lower()) if not word.isascii()}
        known[encoding] = max(known[encoding], len(found.intersection(_listed(words))))
    return replace(file, encoding=known.most_common(1)[0][0])


def _listed(section: Any) -> Iterator[str]:
    if isinstance(section, str):
        yield from section.lower().split()
    else:
        for entry in section.values() if isinstance(section, dict) else section:
            yield from _listed(entry)
