"""A Frictionless Data Package: the table, with its schema, its sources, its gaps and the rules that it passed."""

import hashlib
import io
import json
import zipfile
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from bagdad.coding.periods import month_text
from bagdad.errors import BagdadError, UsageError
from bagdad.export.formats import column_types
from bagdad.export.provenance import Provenance
from bagdad.export.writers import refuse_to_overwrite, to_csv, write_file, write_files
from bagdad.ingest.containers.package import DESCRIPTOR, GAPS, TABLES
from bagdad.series.gaps import Gap
from bagdad.validation.checks import CHECKS
from bagdad.validation.thresholds import Thresholds

_DESCRIPTIONS = {
    "series": "place/event, and a label if the place has several.",
    "year": "From 1 January. In a span of years, the first.",
    "last_year": "The last year of a span.",
    "month": "Of the register's own calendar. Empty if unknown.",
    "count": "The figure to use. Empty where the period is not wholly observed, which is not zero.",
    "recorded": "What the register holds, even inside a gap.",
    "status": "Whether the period was observed.",
    "low": "The lower end of a filled count's 95% interval.",
    "high": "The upper end of a filled count's 95% interval.",
    "date_written": "The date as the register gives it.",
    "age_years": "Completed years.",
    "age_start": "The first completed year of the age class.",
    "age_width": "The years in the age class. Empty if it is open.",
    "first": "The gap's first month, as YYYY-MM.",
    "last": "The gap's last month.",
    "state": "confirmed: events are missing. dismissed: the figures stand. suspected: not yet decided.",
    "expected": "The events that the surrounding years would lead one to expect.",
}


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
    for name in (DESCRIPTOR, GAPS, *TABLES) if folder.is_dir() else ():
        refuse_to_overwrite(folder / name, force=force)


def write_package(
    path: Path, table: pd.DataFrame, sources: Sequence[Provenance], notes: Sequence[str], *, force: bool
) -> None:
    """Write a zip file; or a folder, which `path` names by itself or by its descriptor."""
    refuse_to_overwrite_package(path, force=force)
    files = _files(table, sources, notes)
    if path.suffix.lower() != ".zip":
        write_files(_folder(path), files)
        return
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    write_file(path, packed.getvalue(), force=force)


def _folder(path: Path) -> Path:
    return path.parent if path.name == DESCRIPTOR else path


def _files(table: pd.DataFrame, sources: Sequence[Provenance], notes: Sequence[str]) -> dict[str, bytes]:
    tables = {TABLES["date_written" in table]: table, GAPS: _gaps(sources)}
    files = {name: to_csv(rows).encode() for name, rows in tables.items()}
    names = [source.series.name.replace("/", "-").encode("ascii", "ignore").decode() for source in sources]
    descriptor = {
        "profile": "tabular-data-package",
        "name": names[0] if len(names) == 1 else "bagdad-export",
        "title": "; ".join(f"{source.series.term.capitalize()} of {source.series.place}" for source in sources),
        "sources": [{"title": source.citation} for source in sources],
        "resources": [_resource(name, rows, files[name]) for name, rows in tables.items()],
        "bagdad": {
            "notes": list(notes),
            "rules": rules(),
            "series": [described(source) for source in sources],
        },
    }
    return files | {DESCRIPTOR: (json.dumps(descriptor, ensure_ascii=False, indent=1) + "\n").encode()}


def described_gap(gap: Gap) -> dict[str, Any]:
    months = {"first": month_text(gap.months.first), "last": month_text(gap.months.last)}
    figures = {"recorded": gap.recorded, "expected": gap.expected and round(gap.expected, 1)}
    return months | {"state": gap.state, "reason": gap.reason} | figures


def _gaps(sources: Sequence[Provenance]) -> pd.DataFrame:
    rows = [{"series": source.series.name} | described_gap(gap) for source in sources for gap in source.gaps]
    table = pd.DataFrame(rows, columns=["series", "first", "last", "state", "reason", "recorded", "expected"])
    return table.astype({"recorded": "float64", "expected": "float64"})


def _resource(name: str, table: pd.DataFrame, content: bytes) -> dict[str, Any]:
    fields = [
        {"name": column, "type": kind} | ({"description": _DESCRIPTIONS[column]} if column in _DESCRIPTIONS else {})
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
        "hash": f"sha256:{hashlib.sha256(content).hexdigest()}",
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
