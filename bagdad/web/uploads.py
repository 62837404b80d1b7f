"""Keeping dropped files until they are imported. Their names are kept, since the bank traces each act to its file."""

import re
from collections.abc import Sequence
from pathlib import Path

from werkzeug.datastructures import FileStorage

from bagdad.errors import UsageError
from bagdad.web.desk import desk

_FORBIDDEN = re.compile(r'[\x00-\x1f<>:"|?*]')  # by Windows
_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\..*)?", re.IGNORECASE)
_LONGEST_NAME = 200  # bytes


def keep(files: Sequence[FileStorage]) -> str:
    """Return the name under which `kept` finds them."""
    named = [(plain_name(file.filename), file) for file in files if file.filename]
    if not named:
        raise UsageError("Choose a file first.", code="no-file")
    if len({name.casefold() for name, _ in named}) < len(named):
        raise UsageError("Two of these files have the same name. Rename one, or import them one after the other.")
    folder = desk().new_folder()
    (folder / "files").mkdir()
    try:
        for name, file in named:
            file.save(folder / "files" / name)
    except OSError as error:
        desk().discard(folder.name)
        raise UsageError(f"The file could not be taken in: {error.strerror}. Nothing was imported.") from error
    return folder.name


def kept(upload: str) -> list[Path]:
    return sorted((desk().folder_called(upload) / "files").glob("*")) or desk().refuse_as_gone()


def plain_name(given: str) -> str:
    """Return a name that can only mean a file in the folder, on any system."""
    name = _FORBIDDEN.sub("_", re.split(r"[/\\]", given)[-1])
    name = name.encode(errors="replace")[-_LONGEST_NAME:].decode(errors="ignore").strip(". ") or "file"
    return f"_{name}" if _DEVICE.fullmatch(name) else name
