"""`export`."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from bagdad.cli.common import open_calls
from bagdad.cli.filling import FilledSelection
from bagdad.cli.groups import Keywords, expand_groups
from bagdad.cli.output import FileOption, ForceOption, Format, Output
from bagdad.cli.progress import progress_shown
from bagdad.cli.terminal import harmless, note
from bagdad.coding.phrases import counted
from bagdad.errors import UsageError


class ExportFormat(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"
    XLSX = "xlsx"
    PARQUET = "parquet"
    STATA = "stata"
    DATAPACKAGE = "datapackage"
    HMD = "hmd"
    GRID = "grid"
    DATASET = "dataset"


@expand_groups
def export(
    context: typer.Context,
    names: Annotated[
        list[str] | None, typer.Argument(metavar="SERIES", help="Series, or a place for all of its series.")
    ] = None,
    by: Annotated[
        str, typer.Option(metavar="LIST", help="Variables to count by, such as year,month,sex,age.")
    ] = "year",
    age_classes: Annotated[
        str | None, typer.Option(metavar="LIST", help="First ages of the classes, such as 0,1,5.")
    ] = None,
    *,
    selection: FilledSelection,
    form: Annotated[
        ExportFormat | None,
        typer.Option("--format", metavar="WORD", help=f"{', '.join(ExportFormat)}. A file's ending also decides."),
    ] = None,
    file: FileOption = None,
    force: ForceOption = False,
    records: Annotated[bool, typer.Option("--records", help="The anonymous acts, not their counts.")] = False,
    everything: Annotated[
        bool, typer.Option("--all", help="The whole bank, as a Parquet dataset in the folder that -o names.")
    ] = False,
    leave_out: Annotated[
        str | None, typer.Option(metavar="LIST", help="With --records: free-text, or variables such as note,origin.")
    ] = None,
) -> None:
    """Write validated counts or acts, as CSV by default. Missing periods stay empty."""
    try:
        classes = None if age_classes is None else [int(age) for age in age_classes.split(",")]
    except ValueError:
        raise UsageError(
            f'"{age_classes}" is no list of ages. Give the first age of each class, as in 0,1,5.'
        ) from None
    if bool(names) == everything:
        advice = "but not both." if names else "for the whole bank. `bagdad catalogue search` lists the series."
        raise UsageError(f"Name series or places, or give --all, {advice}")
    from bagdad.calls.exporting import ExportCalls

    options: Keywords = selection | {"by": by, "age_classes": classes, "records": records, "leave_out": leave_out or ()}
    if everything or form is ExportFormat.DATASET:
        if file is None or form not in (None, ExportFormat.PARQUET, ExportFormat.DATASET):
            raise UsageError(
                "A dataset is a folder of Parquet files. Name the folder with -o, or name series for another format."
            )
        with progress_shown("Checking") as progress:
            dataset = open_calls(context, ExportCalls).export_dataset(
                file, *names or (), force=force, progress=progress, **options
            )
        rows, files = counted(dataset.rows, "row"), counted(len(dataset.files), "Parquet file")
        note("\n".join([f"Wrote {rows} of {len(dataset.series):,} series to {file}, in {files}.", *dataset.notes]))
        return
    layout = form.value if form in (ExportFormat.GRID, ExportFormat.HMD) else None
    output = _output(form, file, force)
    result = open_calls(context, ExportCalls).export(*names or (), layout=layout, **options)
    if output and output.file and output.format in (Format.XLSX, Format.PARQUET, Format.STATA):
        result.write(output.file, output.format, force=force)  # these have room for the notes
        note(f"Wrote {counted(len(result.table), 'row')} to {file}.")
    elif output:
        output.show(result.table, decimals=dict.fromkeys(("count", "low", "high"), 1) if selection["fill"] else {})
    elif file:
        result.write(file, form or ExportFormat.DATAPACKAGE, force=force)
        note(f"Wrote {counted(len(result.table), 'row')} to {file}.")
    else:
        sys.stdout.write(harmless(result.as_hmd()))
    for text in result.notes:
        note(text)


def _output(form: ExportFormat | None, file: Path | None, force: bool) -> Output | None:
    """Refuse a file that cannot be written. Return None for the formats that only an export has."""
    from bagdad.export.formats import format_of
    from bagdad.export.package import is_package_path, refuse_to_overwrite_package
    from bagdad.export.writers import refuse_to_overwrite

    if form is ExportFormat.DATAPACKAGE or (form is None and file and is_package_path(file)):
        if file is None:
            raise UsageError("A Data Package is several files. Name a folder or a .zip file with -o.")
        refuse_to_overwrite_package(file, force=force)
    elif form is not ExportFormat.HMD:
        return Output.chosen(None if form in (None, ExportFormat.GRID) else Format(str(form)), file, force, Format.CSV)
    elif file:
        format_of(file, form, form)
        refuse_to_overwrite(file, force=force)
    return None
