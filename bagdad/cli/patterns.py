"""Names such as `*.csv`, which the shells of Windows leave to the program."""

import glob
from collections.abc import Iterable
from os.path import lexists
from pathlib import Path

_OPEN_IN_EXCEL = "~$"  # how the lock beside an open workbook starts


def input_files(names: Iterable[Path]) -> list[Path]:
    """Expand `~`, `*` and `?` in the names that no file has. Brackets stand for themselves, as they do on Windows."""
    from bagdad.store.locations import from_home

    files = []
    for name in names:
        if lexists(name):
            files.append(name)
            continue
        pattern = str(from_home(name)).replace("[", "[[]")
        found = map(Path, sorted(glob.glob(pattern)))  # noqa: PTH207, since Path.glob takes no absolute pattern
        files += [path for path in found if not path.name.startswith(_OPEN_IN_EXCEL)] or [name]
    return files
