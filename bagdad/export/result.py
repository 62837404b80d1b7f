"""What an export gives, and writing it to a file."""

import os
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from bagdad.coding.display import Displayed
from bagdad.coding.notes import spell_for_the_caller
from bagdad.errors import UsageError, one_of
from bagdad.export.about import annotations_of
from bagdad.export.formats import FORMATS, encoded, format_of
from bagdad.export.layouts import hmd_text
from bagdad.export.package import is_package_path, write_package
from bagdad.export.provenance import Provenance
from bagdad.export.writers import write_file


@dataclass(frozen=True)
class Export(Displayed):
    """The counts or the acts, what was assumed or left out, and where each series comes from."""

    table: pd.DataFrame
    notes: tuple[str, ...]
    sources: tuple[Provenance, ...] = field(default=(), repr=False)
    layout: str | None = None

    def __post_init__(self) -> None:
        spell_for_the_caller(self, "notes")

    def as_hmd(self) -> str:
        """Return the text of a table that was exported in the layout `hmd`."""
        if self.layout != "hmd":
            raise UsageError('This table is not laid out as HMD\'s are. Export it with layout="hmd".')
        return hmd_text(self.table, self.sources[0].series)

    def write(self, path: str | os.PathLike[str], form: str | None = None, *, force: bool = False) -> None:
        """Write the file whole or not at all. Without `form`, its ending decides; .zip is a Data Package."""
        path, form = Path(path), form and one_of(form, (*FORMATS, "datapackage", "hmd"), "format")
        if form == "datapackage" or (form is None and is_package_path(path)):
            write_package(path, self.table, self.sources, self.notes, force=force)
            return
        form = format_of(path, form, "hmd" if self.layout == "hmd" else "csv")
        if form == "hmd":
            content = self.as_hmd().encode()
        else:
            content = encoded(self.table, form, annotations=annotations_of(self.table, self.sources, self.notes))
        write_file(path, content, force=force)
