"""Reading the TOML that people write by hand."""

import codecs
import tomllib
from pathlib import Path
from typing import Any

from bagdad.errors import BagdadError

_LARGEST_FILE = 200 << 20


def read_text(path: Path) -> str:
    """Notepad saves UTF-8 with or without a mark, UTF-16, or Windows-1252."""
    try:
        with path.open("rb") as file:
            content = file.read(_LARGEST_FILE + 1)
    except OSError as error:
        raise BagdadError(f"{path} cannot be read: {error.strerror}. Check its name.") from error
    if len(content) > _LARGEST_FILE:
        raise BagdadError(f"{path} has more than {_LARGEST_FILE >> 20} MB. Split it.")
    marked = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    for encoding in ("utf-16",) if marked else ("utf-8-sig", "cp1252"):
        try:
            return content.decode(encoding)
        except UnicodeError:
            continue
    raise BagdadError(f"{path} is not text. Save it as UTF-8.")


def read_toml(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(read_text(path))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise BagdadError(f"{path} is not valid TOML: {error}. Text needs quotation marks around it.") from None
