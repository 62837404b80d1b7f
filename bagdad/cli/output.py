"""Where a command's table goes, and in which format."""

import shutil
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from bagdad.cli.groups import Group
from bagdad.cli.suggestions import naming_the_bank
from bagdad.cli.terminal import aligned, harmless, note, spelled_for
from bagdad.coding.phrases import counted
from bagdad.coding.tables import PlainTable

if TYPE_CHECKING:
    import pandas as pd

_WITH_ADVICE = ("message", "lacks")  # columns that may suggest a command


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"
    XLSX = "xlsx"
    PARQUET = "parquet"
    STATA = "stata"


FormatOption = Annotated[
    Format | None,
    typer.Option("--format", metavar="WORD", help=f"{', '.join(Format)}. A file's ending also decides."),
]
FileOption = Annotated[Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write to a file.")]
ForceOption = Annotated[bool, typer.Option("--force", help="Overwrite an existing file.")]


@dataclass(frozen=True)
class Output:
    format: Format
    file: Path | None
    force: bool

    @classmethod
    def chosen(cls, form: Format | None, file: Path | None, force: bool, default: Format = Format.TABLE) -> "Output":
        """Settle the output before any work is done, so that none is done for a file that cannot be written."""
        from bagdad.export.formats import format_of
        from bagdad.export.writers import refuse_to_overwrite

        form = Format(format_of(file, form, default))
        if file is not None:
            refuse_to_overwrite(file, force=force)
        return cls(form, file, force)

    @property
    def is_for_reading(self) -> bool:
        return self.format is Format.TABLE and self.file is None

    def show(
        self,
        table: "pd.DataFrame | PlainTable",
        *,
        about: Mapping[str, Any] | None = None,
        decimals: Mapping[str, int] | None = None,
        hide: Sequence[str] = (),
        spare: Sequence[str] = (),
    ) -> None:
        """`about` goes into JSON. The rest is for the `table` format, which drops `spare` columns first if narrow."""
        from bagdad.export.formats import encoded
        from bagdad.export.writers import write_file

        if self.format is Format.TABLE:
            content = self._aligned(table, decimals or {}, hide, spare).encode()
        else:
            content = encoded(table, self.format, about)
        if self.file is not None:
            write_file(self.file, content, force=self.force)
            note(f"Wrote {counted(len(table), 'row')} to {self.file}.")
        else:
            sys.stdout.write(harmless(content.decode()) if sys.stdout.isatty() else content.decode())

    def _aligned(
        self, table: "pd.DataFrame | PlainTable", decimals: Mapping[str, int], hide: Sequence[str], spare: Sequence[str]
    ) -> str:
        from bagdad.export.writers import plain_rows

        def text(name: str, cell: object) -> str:
            if cell is None or isinstance(cell, bool):
                return {None: "", True: "yes", False: "no"}[cell]
            if name in _WITH_ADVICE:
                return naming_the_bank(str(cell))
            return f"{cell:z.{decimals[name]}f}" if name in decimals else str(cell)

        rows = plain_rows(table)
        cells = {name: [row[place] for row in rows] for place, name in enumerate(table.columns) if name not in hide}
        numeric = [name for name, column in cells.items() if not any(isinstance(cell, str | bool) for cell in column)]
        width = shutil.get_terminal_size().columns if self.file is None and sys.stdout.isatty() else None
        texts = {name: [text(name, cell) for cell in column] for name, column in cells.items()}
        if width is not None:
            texts = {name: [spelled_for(sys.stdout, cell) for cell in column] for name, column in texts.items()}
        return aligned(texts, numeric, width, spare)


def _output(form: FormatOption = None, file: FileOption = None, force: ForceOption = False) -> Output:
    return Output.chosen(form, file, force)


OutputOptions = Annotated[Output, Group(_output)]
