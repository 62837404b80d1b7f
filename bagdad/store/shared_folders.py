"""Folders in which an SQLite bank is not safe: those that a program synchronises, and those on a network."""

import logging
import os
import re
from contextlib import suppress
from pathlib import Path, PurePath

_SYNCHRONISED = {
    "OneDrive": r"OneDrive( ?-.+)?",
    "Dropbox": r"Dropbox( \(.+\)|-.+)?|.+ Dropbox",
    "Google Drive": r"Google ?Drive(-.+)?|My Drive|Il mio Drive",
    "iCloud": r"iCloud ?Drive|Mobile Documents",
}
_NETWORK_SHARE = re.compile(r"\\\\(\?\\UNC\\|[^?.])", re.IGNORECASE)  # \\?\C: is a local disk
_NETWORK_SYSTEMS = ("nfs", "nfs4", "cifs", "smb3", "smbfs", "fuse.sshfs")
_MOUNTS = Path("/proc/mounts")


def warn_of_shared_folder(path: Path | None) -> None:
    """Log a warning if a bank is in such a folder. A bank on a server has no path."""
    if path is None:
        return
    # This follows links, and on Windows gives the share behind a drive's letter.
    if kind := shared_folder(Path(os.path.realpath(path))):
        logging.getLogger(__name__).warning(
            f"{path.name} is in {kind}, where a bank can be damaged or lose changes, above all if two computers "
            "open it. Keep it in a folder of this computer alone, and put backups here with `bagdad backup FILE`."
        )


def shared_folder(path: PurePath) -> str | None:
    """Say which kind of shared folder a file is in. Synchronised ones are known by their usual names."""
    for service, pattern in _SYNCHRONISED.items():
        if any(re.fullmatch(pattern, folder, re.IGNORECASE) for folder in path.parent.parts):
            return f"a folder that {service} synchronises"
    if _NETWORK_SHARE.match(path.drive) or _file_system(path) in _NETWORK_SYSTEMS:
        return "a network folder"
    return None


def _file_system(path: PurePath) -> str | None:
    """Only Linux lists its mounts in a file."""
    systems = {}
    with suppress(OSError):
        for line in _MOUNTS.read_text(encoding="utf-8", errors="replace").splitlines():
            _, folder, system, *_ = line.split()
            systems[folder.replace(r"\040", " ")] = system
    return next((systems[folder.as_posix()] for folder in path.parents if folder.as_posix() in systems), None)
