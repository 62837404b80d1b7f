"""The folder of a dataset. It appears whole or not at all, and replaces nothing but an earlier dataset."""

import json
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from bagdad.errors import BagdadError, UsageError
from bagdad.export.writers import draft_of, not_written

# Spark and Arrow pass over a name that starts with an underscore, and DuckDB over one that does not end in .parquet.
MANIFEST, SERIES_LIST = "_bagdad.json", "_series.jsonl"

_FORMAT = "bagdad-dataset"
_LEFT_BY_FILE_MANAGERS = (".DS_Store", "Thumbs.db", "desktop.ini")
_ENDINGS_OF_FILES = (".csv", ".json", ".xlsx", ".dta", ".zip")


def refuse_to_overwrite_dataset(folder: Path, *, force: bool) -> None:
    try:
        if not folder.is_dir():
            if folder.suffix.lower() in _ENDINGS_OF_FILES:
                raise UsageError(
                    f"A dataset is a folder of Parquet files, and cannot be {folder}. "
                    "Name a folder, or name series to export them to one file."
                )
            if folder.exists() or folder.is_symlink() or not folder.parent.is_dir():
                raise BagdadError(f"{folder} cannot be a folder. Name another, inside one that exists.")
        elif Path.cwd().is_relative_to(folder.resolve()):
            raise BagdadError(f"The dataset cannot take the place of {folder}, where you are. Name a new folder.")
        elif stranger := _first_stranger(folder):
            raise BagdadError(
                f"{folder} holds {stranger}, which is no part of a dataset, so it is never overwritten. "
                "Name a new folder."
            )
        elif (folder / MANIFEST).exists() and not force:
            raise BagdadError(f"{folder} holds a dataset already. Choose another name, or add --force to replace it.")
    except OSError as error:
        raise not_written(folder, error) from error


@contextmanager
def drafted(folder: Path, *, force: bool) -> Iterator[Path]:
    """Give a folder to write in, which takes the place of `folder` if all goes well."""
    refuse_to_overwrite_dataset(folder, force=force)
    target = folder.resolve()
    draft = draft_of(target)
    try:
        draft.mkdir()
        try:
            yield draft
            refuse_to_overwrite_dataset(folder, force=force)  # something may have been put there since
            _put_in_place(draft, target)
        finally:
            shutil.rmtree(draft, ignore_errors=True)
    except OSError as error:
        raise not_written(folder, error) from error


def write_manifest(draft: Path, about: Mapping[str, Any]) -> None:
    """List the files written, so that a later export knows what it may replace."""
    files = sorted(path.relative_to(draft).as_posix() for path in draft.rglob("*") if path.is_file())
    manifest = {"format": _FORMAT, **about, "files": files}
    text = json.dumps(manifest, ensure_ascii=False, indent=1, default=int)  # a caller's year may be NumPy's
    (draft / MANIFEST).write_text(text + "\n", encoding="utf-8")


def _put_in_place(draft: Path, target: Path) -> None:
    if not target.exists():
        draft.rename(target)
        return
    earlier = target.rename(draft.with_suffix(".old"))
    try:
        draft.rename(target)
    except BaseException:
        earlier.rename(target)
        raise
    shutil.rmtree(earlier, ignore_errors=True)


def _first_stranger(folder: Path) -> str | None:
    """Return something in the folder that no export put there."""
    try:
        manifest = json.loads((folder / MANIFEST).read_bytes())
        own = {MANIFEST, *manifest["files"]} if manifest["format"] == _FORMAT else set()
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        own = set()
    partitions = {str(name).rpartition("/")[0] for name in own}
    for path in folder.rglob("*"):
        name = path.relative_to(folder).as_posix()
        expected = name in partitions if path.is_dir() else name in own or path.name in _LEFT_BY_FILE_MANAGERS
        if not expected:
            return name
    return None
