"""Importing files as one batch: all of them, or nothing."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeGuard

import numpy as np
from sqlalchemy import Connection

from bagdad.coding.free_text import variables_that_may_name
from bagdad.coding.names import series_name, slug
from bagdad.coding.notes import Note
from bagdad.coding.periods import Months
from bagdad.coding.phrases import counted
from bagdad.coding.progress import as_a_part, reporting
from bagdad.coding.schemes import Scheme
from bagdad.errors import UsageError
from bagdad.ingest.containers.opening import open_tables
from bagdad.ingest.faults import Faults
from bagdad.ingest.layouts.exported import exported_gaps
from bagdad.ingest.mapping import with_mapping
from bagdad.ingest.options import ImportOptions
from bagdad.ingest.other_names import place_meant
from bagdad.ingest.parts import Part, columns_not_stored
from bagdad.ingest.plan import Plan, fit_to_bank, plan_files, year_range
from bagdad.ingest.registers import read_as_its_register
from bagdad.ingest.summary import FileSummary, ImportSummary
from bagdad.ingest.understanding import contents, hidden_total_warnings, sample_rows, unstored_warnings
from bagdad.ingest.values.inferred_sex import with_sexes_inferred
from bagdad.ingest.values.recoding import uncoded
from bagdad.series.coverage import Coverage
from bagdad.series.held import HeldSeries
from bagdad.series.summary import save_coverage
from bagdad.store.database import Database
from bagdad.store.files import FileLink, add_file, coverage_of_replaced, link_files, retire_file
from bagdad.store.history import start_batch
from bagdad.store.links import Register, link_register, register_named
from bagdad.store.places import places_by_other_name
from bagdad.store.row_storage import RowWriter, load_rows
from bagdad.store.rows import Rows
from bagdad.store.schemes import scheme_named
from bagdad.store.series import (
    NewSeries,
    SeriesInfo,
    Summary,
    one_series,
    save_summaries,
    series_called,
    series_numbered,
    start_many_series,
)
from bagdad.validation.act_rules import act_hits
from bagdad.validation.register_rules import register_hits
from bagdad.validation.thresholds import Thresholds

# Checking each row's foreign keys nearly doubles SQLite's time, and every key is an id that this same transaction has
# just read or made. Smaller imports run the same code with the checks on, and `doctor` checks every key.
_ROWS_IN_BULK = 100_000


def import_files(database: Database, author: str, paths: Sequence[Path], options: ImportOptions) -> ImportSummary:
    """Read and check every file first, and only then take the write lock."""
    if not paths:
        raise UsageError("Name at least one file to import.")
    options = (with_mapping(options, Path(options.mapping)) if options.mapping else options).checked()
    faults, bank_exists = Faults(), database.exists()
    register = None
    if options.source is not None:
        with database.read() as connection:
            register = register_named(connection, options.source)
    if bank_exists:
        with database.read() as connection:
            options = replace(options, other_names=places_by_other_name(connection))
    files, fitted = [], False
    for number, path in enumerate(paths):
        own = replace(options, progress=as_a_part(options.progress, number, len(paths)))
        tables, own = open_tables(path, own)  # a template names its own scheme and series
        own = replace(own, stored_scheme=_stored_scheme(database if bank_exists else None, own))
        files.append(read_as_its_register(database if bank_exists else None, tables, own, register, faults))
        fitted = fitted or any(part.scheme == own.stored_scheme for part in files[-1])
    faults.raise_if_any()
    if options.infer_sex:
        files = with_sexes_inferred(files)
    parts = [part for file in files for part in file]
    if options.scheme and not fitted:
        raise UsageError(f"The scheme {options.scheme} fits none of these files. Leave --scheme out.")
    plan = plan_files(parts, options, faults)
    faults.raise_if_any()

    batch = None
    if options.dry_run:
        if bank_exists or options.replace:
            with database.read() as connection:
                fit_to_bank(connection, plan, faults)
            faults.raise_if_any()
    else:
        in_bulk = sum(len(part.positions) for part in parts) >= _ROWS_IN_BULK
        with database.write(create=not options.replace, foreign_keys=not in_bulk) as connection:
            fit_to_bank(connection, plan, faults)
            faults.raise_if_any()
            if plan.parts:
                batch = _write(connection, author, plan, register)
    return ImportSummary(
        batch, tuple(_summarise(file, plan, register) for file in files), batch is not None and not bank_exists
    )


def _stored_scheme(database: Database | None, options: ImportOptions) -> Scheme | None:
    """A series that exists keeps its own version of a scheme. Surnames are stored only when `--scheme` asks."""
    if database is None:
        return scheme_named(None, options.scheme) if options.scheme else None
    with database.read() as connection:
        place = options.place and place_meant(options.place, options.other_names)
        name = place and options.event and series_name(place, options.event, options.label)
        series = series_called(connection, name) if name else None
        if series and slug(options.scheme or "") == series.scheme.name:
            return series.scheme
        if options.scheme:
            return scheme_named(connection, options.scheme)
    if series is None or any(variable.name.endswith("_surname") for variable in series.scheme.variables):
        return None
    return series.scheme


def _write(connection: Connection, author: str, plan: Plan, register: Register | None) -> int:
    parts = [part for chosen in plan.parts.values() for part in chosen]
    sources = list(dict.fromkeys(part.source for part in parts))
    detail = ", ".join(source.sheet.file.name for source in sources)
    action = "import --replace" if plan.replaced else "import"
    batch = start_batch(connection, author, action, sum(len(part.positions) for part in parts), detail)
    writer = RowWriter(connection, batch)

    for file_id in plan.replaced:
        for name in reporting(plan.options.progress, "Retiring the old rows", retire_file(connection, batch, file_id)):
            series = one_series(connection, name)
            writer.retire(series, file_id)
            if name not in plan.parts:
                save_coverage(connection, series, load_rows(connection, series))

    file_ids = {
        source: add_file(connection, batch, source.sheet.file.name, source.sheet.file.digest, source.settings)
        for source in sources
    }
    new = {name: chosen[0] for name, chosen in plan.parts.items() if name not in plan.existing}
    started = start_many_series(
        connection, batch, [NewSeries(p.place, p.term, p.label, p.scheme) for p in new.values()]
    )
    every_series = plan.existing | dict(zip(new, started, strict=True))
    links, summaries = [], []
    for name, chosen in reporting(plan.options.progress, "Storing", plan.parts.items()):
        series = _as_described(connection, batch, every_series[name], register)
        held = [load_rows(connection, series)] if name in plan.existing else []
        added = [plan.rows(part) for part in chosen]
        for part, rows in zip(chosen, added, strict=True):
            writer.add(series, file_ids[part.source], rows)
            link = FileLink(file_ids[part.source], series.id, len(rows), *year_range(rows) or (None, None))
            if covers := _stated_coverage(connection, batch, plan, series, part):
                link = replace(link, stated_first_month=covers.first, stated_last_month=covers.last)
                series = series.covering(covers)
            links.append(link)
        joined = Rows.joined([*held, *added])
        coverage = Coverage.of_series(joined, series)
        summaries.append(Summary(series.id, coverage.months, coverage.years_with_data(joined)))
        for part, rows in zip(chosen, added, strict=True) if series.can_have_gaps else ():
            _settle_exported_gaps(connection, batch, plan, part, rows, HeldSeries(series, joined, coverage, []))
    link_files(connection, links)
    save_summaries(connection, summaries)
    return batch


def _stated_coverage(connection: Connection, batch: int, plan: Plan, series: SeriesInfo, part: Part) -> Months | None:
    """Without `--covers`, a corrected file covers what the one that it replaces did."""
    if plan.options.covers or not plan.replaced:
        return plan.options.covers
    return coverage_of_replaced(connection, batch, series.id, part.file.name)


def _as_described(connection: Connection, batch: int, series: SeriesInfo, register: Register | None) -> SeriesInfo:
    """Store what `--source` says of a series."""
    if register:
        link_register(connection, batch, series.id, register)
    # Read again if a file was replaced, since what was stated for that one has gone with it.
    return series_numbered(connection, series.id) if register or series.stated_spans else series


def _settle_exported_gaps(
    connection: Connection, batch: int, plan: Plan, part: Part, rows: Rows, held: HeldSeries
) -> None:
    for gap in exported_gaps(part.source.sheet, part.positions, rows, held.coverage.months):
        from bagdad.validation.decisions import store_gap_decision  # it loads SciPy, which no other import needs

        store_gap_decision(
            connection, batch, held, gap.months, gap.state, gap.reason, declared=gap.state == "confirmed"
        )
        plan.note(part, "The gaps that it marks are settled here too. `bagdad gap list` lists them.")


def _flags(parts: list[Part], plan: Plan, register: Register | None) -> tuple[Counter[str], int]:
    """Return how often each rule fires in a file, and on how many rows. Series that are checked alike go together."""
    alike: dict[tuple[Scheme, Thresholds, tuple[Register, ...]], list[Part]] = {}
    for part in parts:
        limits = Thresholds(**plan.existing[part.name].thresholds if part.name in plan.existing else {})
        linked = plan.existing[part.name].registers if part.name in plan.existing else ()
        alike.setdefault((part.scheme, limits, (*linked, register) if register else linked), []).append(part)
    findings: Counter[str] = Counter()
    flagged = 0
    for (scheme, limits, registers), group in alike.items():
        together = replace(group[0], positions=np.concatenate([part.positions for part in group]))
        hits = list(act_hits(together.columns(), scheme, limits))
        hits += register_hits(together.rows(), registers) if registers else ()
        findings.update(hit.check.code for hit in hits)
        flagged += len({hit.row for hit in hits})
    return findings, flagged


def _is_warning(note: str) -> TypeGuard[Note]:
    return isinstance(note, Note) and note.is_warning


def _free_text_notes(parts: list[Part]) -> list[Note]:
    """The readings are the whole file's, so each scheme need be looked at only once."""
    schemes = dict.fromkeys(part.scheme for part in parts if part.scheme.holds == "records")
    names = dict.fromkeys(name for one in schemes for name in variables_that_may_name(one, parts[0].source.readings))
    if not names:
        return []
    advice = "Leave a column out with --ignore-column, or erase it later with `bagdad redact`."
    return [Note("may-hold-names", f"Free text may hold names in: {', '.join(names)}. {advice}")]


def _summarise(parts: list[Part], plan: Plan, register: Register | None) -> FileSummary:
    source = parts[0].source
    written = [part for part in parts if part in plan.parts.get(part.name, [])]
    findings, flagged = _flags(written, plan, register)
    sheet, notes = source.sheet, [*plan.notes.get(source, {}), *source.notes]
    if sheet.title_lines:
        notes.append(f"Passed over {counted(sheet.title_lines, 'line')} above the header.")
    if plan.options.absent_is_zero and sheet.holds == "counts":
        notes.append("Absent and blank periods are stored as zeros.")
    notes += _free_text_notes(written)
    return FileSummary(
        name=sheet.file.name,
        series=tuple(part.name for part in parts),
        read=len(sheet.lines) + sheet.skipped,
        stored=sum(len(part.positions) for part in written),
        skipped=sheet.skipped,
        flagged=flagged,
        findings=dict(findings),
        settings=source.settings,
        not_stored=columns_not_stored(parts),
        notes=tuple(note for note in notes if not _is_warning(note)),
        warnings=(*filter(_is_warning, notes), *unstored_warnings(parts), *hidden_total_warnings(parts)),
        samples=sample_rows(parts),
        contents=contents(parts),
        uncoded={name: found for name, column in source.readings.items() if written and (found := uncoded(column))},
    )
