"""A Data Package that BAGDAD wrote: its table, and the gaps that were settled in it."""

import csv
import hashlib
import io
import json
from dataclasses import dataclass
from pathlib import Path

from bagdad.coding.periods import Months
from bagdad.errors import UsageError
from bagdad.ingest.containers.archives import unpacked
from bagdad.ingest.containers.tables import HeldTable
from bagdad.ingest.containers.text_file import ZIP_START, file_name, first_bytes
from bagdad.ingest.faults import refusal
from bagdad.series.gaps import Gap

DESCRIPTOR, GAPS, TABLES = "datapackage.json", "gaps.csv", ("counts.csv", "records.csv")


@dataclass(frozen=True, eq=False, kw_only=True)
class Package(HeldTable):
    gaps: dict[str, list[Gap]]  # by the series' name in the package


def is_package(path: Path) -> bool:
    if path.name == DESCRIPTOR or (path / DESCRIPTOR).is_file():
        return True
    if not first_bytes(path).startswith(ZIP_START):
        return False
    with unpacked(path) as archive:
        return DESCRIPTOR in archive.namelist()


def read_package(path: Path) -> Package:
    wanted = (DESCRIPTOR, GAPS, *TABLES)
    if path.name == DESCRIPTOR or path.is_dir():
        path = (path if path.is_dir() else path.parent).resolve()
        files = {
            name: (path / name).read_bytes() for name in wanted if (path / name).exists() and first_bytes(path / name)
        }
    else:
        with unpacked(path) as archive:
            files = {name: archive.read(name) for name in wanted if name in archive.namelist()}
    gaps: dict[str, list[Gap]] = {}
    try:
        table = files[json.loads(files[DESCRIPTOR])["resources"][0]["path"]]
        rows = list(csv.reader(_text(table)))
        for row in csv.DictReader(_text(files[GAPS])):
            if row["state"] in ("confirmed", "dismissed"):
                gap = Gap(Months.parse(row["first"], row["last"]), row["state"], 0, reason=row["reason"] or None)
                gaps.setdefault(row["series"], []).append(gap)
    except (LookupError, TypeError, ValueError, RecursionError, csv.Error, UsageError) as error:
        raise refusal(f"{path} is not a Data Package as BAGDAD writes it. Import its table as a CSV file.") from error
    digest = hashlib.sha256(table + files[GAPS]).hexdigest()
    return Package(name=file_name(path), digest=digest, settings={"separator": "comma"}, rows=rows, gaps=gaps)


def _text(content: bytes) -> io.StringIO:
    return io.StringIO(content.decode("utf-8-sig"), newline="")
