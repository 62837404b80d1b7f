"""A Frictionless Data Package: the table, with its schema, its sources, its gaps and the rules that it passed."""

import io
import json
import zipfile
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from bagdad.coding.periods import month_text
from bagdad.errors import BagdadError, UsageError
from bagdad.export.formats import column_types
from bagdad.export.meanings import GAP_MEANINGS, meanings_of
from bagdad.export.provenance import Provenance
from bagdad.export.writers import refuse_to_overwrite, to_csv, write_file, write_files
from bagdad.ingest.containers.package import DESCRIPTOR, GAPS, READINGS, TABLES, file_hash
from bagdad.ingest.containers.package_readings import MEANINGS, reading_rows
from bagdad.series.gaps import Gap
from bagdad.validation.checks import CHECKS
from bagdad.validation.thresholds import Thresholds

_FILES = (DESCRIPTOR, GAPS, READINGS, *TABLES)


def is_package_path(path: Path) -> bool:
    return path.suffix.lower() == ".zip" or path.name == DESCRIPTOR


def refuse_to_overwrite_package(path: Path, *, force: bool) -> None:
    if path.suffix.lower() == ".zip":
        refuse_to_overwrite(path, force=force)
        return
    folder = _folder(path)
    if folder.suffix.lower() in (".csv", ".json", ".xlsx", ".parquet", ".dta") and not folder.is_dir():
        raise UsageError(f"A Data Package is several files, and cannot be {path}. Name a folder or a .zip file.")
    if folder.is_file() or not folder.parent.is_dir():
        raise BagdadError(f"{folder} cannot be a folder. Name another, inside one that exists.")
    for name in _FILES if folder.is_dir() else ():
        refuse_to_overwrite(folder / name, force=force)


def write_package(
    path: Path, table: pd.DataFrame, sources: Sequence[Provenance], notes: Sequence[str], *, force: bool
) -> None:
    """Write a zip file; or a folder, which `path` names by itself or by its descriptor."""
    refuse_to_overwrite_package(path, force=force)
    files = _files(table, sources, notes)
    if path.suffix.lower() != ".zip":
        folder = _folder(path)
        stale = _files_of_the_package_in(folder) - set(files)
        write_files(folder, files)
        for name in stale:
            try:
                (folder / name).unlink(missing_ok=True)
            except OSError as error:
                raise BagdadError(
                    f"The package is written, but {folder / name} of the earlier one cannot be removed: "
                    f"{error.strerror}. Delete it before you share the folder."
                ) from error
        return
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    write_file(path, packed.getvalue(), force=force)


def _folder(path: Path) -> Path:
    return path.parent if path.name == DESCRIPTOR else path


def _files_of_the_package_in(folder: Path) -> set[str]:
    """A file that no descriptor lists is the user's own, whatever it is called."""
    try:
        resources = json.loads((folder / DESCRIPTOR).read_bytes())["resources"]
        return {resource["path"] for resource in resources} & set(_FILES)
    except (OSError, ValueError, LookupError, TypeError):
        return set()


def _files(table: pd.DataFrame, sources: Sequence[Provenance], notes: Sequence[str]) -> dict[str, bytes]:
    meanings = meanings_of(table.columns, [source.series.scheme for source in sources])
    tables = {TABLES["date_written" in table]: (table, meanings), GAPS: (gap_table(sources), GAP_MEANINGS)}
    if any(source.acts is not None for source in sources):
        tables[READINGS] = _readings(sources), MEANINGS
    files = {name: to_csv(rows).encode() for name, (rows, _) in tables.items()}
    names = [source.series.name.replace("/", "-").encode("ascii", "ignore").decode() for source in sources]
    descriptor = {
        "profile": "tabular-data-package",
        "name": names[0] if len(names) == 1 else "bagdad-export",
        "title": title_of(sources),
        "sources": [{"title": source.citation} for source in sources],
        "resources": [_resource(name, files[name], *tables[name]) for name in tables],
        "bagdad": {
            "notes": list(notes),
            "rules": rules(),
            "series": [described(source) | _for_another_bank(source) for source in sources],
        },
    }
    return files | {DESCRIPTOR: (json.dumps(descriptor, ensure_ascii=False, indent=1) + "\n").encode()}


def title_of(sources: Sequence[Provenance]) -> str:
    return "; ".join(f"{source.series.term.capitalize()} of {source.series.place}" for source in sources)


def _for_another_bank(source: Provenance) -> dict[str, Any]:
    series = source.series
    if source.acts is None:
        return {}
    return {"place": series.place, "term": series.term, "scheme": series.scheme.model_dump(mode="json")}


def _readings(sources: Sequence[Provenance]) -> pd.DataFrame:
    rows = [
        row
        for source in sources
        if source.acts is not None
        for row in reading_rows(source.series.name, source.series.scheme, source.acts)
    ]
    numbers = dict.fromkeys(("id", "year", "month", "day", "earliest", "latest"), "Int64")
    return pd.DataFrame(rows, columns=list(MEANINGS), dtype=object).astype(numbers)


def described_gap(gap: Gap) -> dict[str, Any]:
    months = {"first": month_text(gap.months.first), "last": month_text(gap.months.last)}
    figures = {"recorded": gap.recorded, "expected": gap.expected and round(gap.expected, 1)}
    return months | {"state": gap.state, "reason": gap.reason} | figures


def gap_table(sources: Sequence[Provenance]) -> pd.DataFrame:
    rows = [{"series": source.series.name} | described_gap(gap) for source in sources for gap in source.gaps]
    table = pd.DataFrame(rows, columns=["series", "first", "last", "state", "reason", "recorded", "expected"])
    return table.astype({"recorded": "float64", "expected": "float64"})


def _resource(name: str, content: bytes, table: pd.DataFrame, meanings: Mapping[str, str]) -> dict[str, Any]:
    fields = [
        {"name": column, "type": kind} | ({"description": meanings[column]} if column in meanings else {})
        for column, (kind, _) in column_types(table).items()
    ]
    return {
        "profile": "tabular-data-resource",
        "name": name.removesuffix(".csv"),
        "path": name,
        "format": "csv",
        "mediatype": "text/csv",
        "encoding": "utf-8",
        "dialect": {"delimiter": ",", "doubleQuote": True, "lineTerminator": "\n"},
        "hash": file_hash(content),
        "schema": {"fields": fields, "missingValues": [""]},
    }


def rules() -> list[dict[str, str]]:
    return [{"code": check.code, "severity": check.severity, "meaning": check.meaning} for check in CHECKS]


def described(source: Provenance) -> dict[str, Any]:
    """Who accepted a finding is left out, since a package is made to be published."""
    series = source.series
    findings = Counter((found.code, found.severity, found.reason) for found in source.findings)
    return {
        "name": series.name,
        "citation": source.citation,
        "coverage": series.coverage and [month_text(series.coverage.first), month_text(series.coverage.last)],
        "status": series.status,
        "rules_version": series.rules_version,
        "thresholds": Thresholds(**series.thresholds).model_dump(),
        "findings": [
            {"code": code, "severity": severity, "accepted_because": reason, "number": number}
            for (code, severity, reason), number in findings.items()
        ],
    }
