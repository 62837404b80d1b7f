"""A Data Package that BAGDAD wrote: its table, and the gaps that were settled in it."""

import csv
import hashlib
import io
import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from bagdad.coding.names import event_of, slug
from bagdad.coding.periods import Months
from bagdad.coding.schemes import Scheme
from bagdad.errors import UsageError
from bagdad.ingest.containers.archives import unpacked
from bagdad.ingest.containers.package_readings import ListedReadings
from bagdad.ingest.containers.tables import HeldTable
from bagdad.ingest.containers.text_file import ZIP_START, file_name, first_bytes
from bagdad.ingest.faults import refusal
from bagdad.series.gaps import Gap

DESCRIPTOR, GAPS, TABLES = "datapackage.json", "gaps.csv", ("counts.csv", "records.csv")
READINGS = "readings.csv"


@dataclass(frozen=True)
class PackedSeries:
    place: str
    term: str
    scheme: Scheme


@dataclass(frozen=True, eq=False, kw_only=True)
class Package(HeldTable):
    gaps: dict[str, list[Gap]]  # by the series' name in the package
    series: dict[str, PackedSeries] = field(default_factory=dict)  # of a package of acts
    readings: ListedReadings = field(default_factory=ListedReadings)
    was_edited: bool = False  # so its list of readings no longer holds


def is_package(path: Path) -> bool:
    if path.name == DESCRIPTOR or (path / DESCRIPTOR).is_file():
        return True
    if not first_bytes(path).startswith(ZIP_START):
        return False
    with unpacked(path) as archive:
        return DESCRIPTOR in archive.namelist()


def read_package(path: Path) -> Package:
    wanted = (DESCRIPTOR, GAPS, READINGS, *TABLES)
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
        descriptor = json.loads(files[DESCRIPTOR])
        table = files[descriptor["resources"][0]["path"]]
        of_acts = _about_the_acts(descriptor, files)
        rows = list(csv.reader(_text(table)))
        for row in csv.DictReader(_text(files[GAPS])):
            if row["state"] in ("confirmed", "dismissed"):
                gap = Gap(Months.parse(row["first"], row["last"]), row["state"], 0, reason=row["reason"] or None)
                gaps.setdefault(row["series"], []).append(gap)
    except (LookupError, TypeError, AttributeError, ValueError, RecursionError, csv.Error, UsageError) as error:
        raise refusal(f"{path} is not a Data Package as BAGDAD writes it. Import its table as a CSV file.") from error
    digest = hashlib.sha256(table + files[GAPS] + files.get(READINGS, b"")).hexdigest()
    settings = {"separator": "comma"}
    return Package(name=file_name(path), digest=digest, settings=settings, rows=rows, gaps=gaps, **of_acts)


def file_hash(content: bytes) -> str:
    return f"sha256:{hashlib.sha256(content).hexdigest()}"


def _about_the_acts(descriptor: dict[str, Any], files: dict[str, bytes]) -> dict[str, Any]:
    hashes = {resource["path"]: resource.get("hash") for resource in descriptor["resources"]}
    if READINGS not in hashes:
        return {}
    series = {about["name"]: _packed(about) for about in descriptor["bagdad"]["series"]}
    if any(name not in files or file_hash(files[name]) != hashes[name] for name in (TABLES[1], READINGS)):
        return {"series": series, "was_edited": True}
    schemes = {name: one.scheme for name, one in series.items()}
    return {"series": series, "readings": ListedReadings.of(csv.DictReader(_text(files[READINGS])), schemes)}


def _packed(about: dict[str, Any]) -> PackedSeries:
    scheme = Scheme.model_validate(about["scheme"])
    date = scheme.variable("date")
    if scheme.holds != "records" or event_of(about["term"]) not in scheme.events or not date or date.kind != "date":
        raise ValueError(scheme.name)
    key = about["name"].partition("/")[0]
    return PackedSeries(about["place"] if slug(about["place"]) == key else key, about["term"], scheme)


def _text(content: bytes) -> io.StringIO:
    return io.StringIO(content.decode("utf-8-sig"), newline="")
