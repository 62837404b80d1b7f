"""Deciding what to do with each part of an import, given what the bank already holds."""

from dataclasses import dataclass, field
from typing import Any

from sqlalchemy import Connection

from bagdad.coding.names import FLOW_EVENTS, event_of
from bagdad.coding.progress import reporting
from bagdad.ingest.containers.tables import Table
from bagdad.ingest.faults import Faults
from bagdad.ingest.layouts.books import Book
from bagdad.ingest.options import ImportOptions
from bagdad.ingest.parts import Part, ReadFile
from bagdad.ingest.values.count_rules import refuse_clashes, refuse_impossible_counts, with_absent_as_zero
from bagdad.store.files import StoredFile, corrections_of_file, files_of
from bagdad.store.row_storage import load_rows
from bagdad.store.rows import Rows
from bagdad.store.series import SeriesInfo, series_by_name


@dataclass
class Plan:
    """The parts to write, by series, and the earlier files that they replace."""

    options: ImportOptions
    parts: dict[str, list[Part]] = field(default_factory=dict)
    existing: dict[str, SeriesInfo] = field(default_factory=dict)
    replaced: dict[int, StoredFile] = field(default_factory=dict)
    notes: dict[ReadFile, dict[str, None]] = field(default_factory=dict)

    def rows(self, part: Part) -> Rows:
        """Build a part's rows. They are built when needed and not kept, since in full they take much memory."""
        rows, event = part.rows(), event_of(part.term)
        if self.options.absent_is_zero and part.scheme.holds == "counts" and event in FLOW_EVENTS:
            return with_absent_as_zero(rows, event, self.options.covers)
        return rows

    def note(self, part: Part, text: str) -> None:
        self.notes.setdefault(part.source, {})[text] = None


def plan_files(parts: list[Part], options: ImportOptions, faults: Faults) -> Plan:
    """Check the files against each other. This needs no bank, so a refusal leaves none behind."""
    plan = Plan(options)
    for part in parts:
        others = plan.parts.setdefault(part.name, [])
        if twin := next((other for other in others if other.file.digest == part.file.digest), None):
            plan.note(part, f"It is the same as {twin.file.name}, so it is not imported twice.")
        elif others and others[0].scheme != part.scheme:
            _refuse_other_scheme(part, others[0].scheme.name, others[0].scheme.holds, faults)
        else:
            for other in others if "books" in part.source.settings else ():
                _compare_books(plan, part, other.file.name, other.source.settings, year_range(other.rows()), faults)
            others.append(part)
    of_counts = {name: chosen for name, chosen in plan.parts.items() if chosen[0].scheme.holds == "counts"}
    for name, chosen in reporting(options.progress, "Checking the counts", of_counts.items()):
        event, sources = event_of(chosen[0].term), [(part.file.name, plan.rows(part)) for part in chosen]
        for file, rows in sources:
            refuse_impossible_counts(file, rows, event, faults)
        refuse_clashes(name, event, sources, faults)
    return plan


def fit_to_bank(connection: Connection, plan: Plan, faults: Faults) -> None:
    """Drop the parts that the bank has already, find the files to replace, and check the rest against what stays."""
    plan.existing = series_by_name(connection, list(plan.parts))
    earlier = {name: files_of(connection, series.id) for name, series in plan.existing.items()}
    if plan.options.replace:
        _find_replaced(connection, plan, earlier, faults)
    for name, series in reporting(plan.options.progress, "Comparing with the bank", plan.existing.items()):
        if series.estimated:
            faults.add(
                f"{name} is an estimate, so {plan.parts[name][0].file.name} cannot be added to it.",
                "Import it as a series of its own with --label.",
            )
            continue
        if plan.parts[name][0].scheme != series.scheme:
            _refuse_other_scheme(plan.parts[name][0], series.scheme.name, series.holds, faults)
            continue
        staying = {file.id: file for file in earlier[name] if file.id not in plan.replaced}
        new = plan.parts[name] = [
            part for part in plan.parts[name] if _is_new(plan, part, list(staying.values()), faults)
        ]
        if not new:
            del plan.parts[name]
        elif series.holds == "counts":
            held = load_rows(connection, series)
            sources = [
                (f"{file.name} (batch {file.batch})", held.take(held.file_id == file.id)) for file in staying.values()
            ]
            refuse_clashes(name, series.event, [*sources, *((part.file.name, plan.rows(part)) for part in new)], faults)


def year_range(rows: Rows) -> tuple[int, int] | None:
    dated = rows.dated
    return (int(rows.year[dated].min()), int(rows.last_year[dated].max())) if dated.any() else None


def _find_replaced(connection: Connection, plan: Plan, earlier: dict[str, list[StoredFile]], faults: Faults) -> None:
    """A file replaces the one of its name in the same series."""
    by_file: dict[ReadFile, list[Part]] = {}
    for part in (part for parts in plan.parts.values() for part in parts):
        by_file.setdefault(part.source, []).append(part)
    for source, parts in by_file.items():
        file = source.sheet.file
        candidates = {old.id: old for part in parts for old in earlier.get(part.name, [])}.values()
        namesakes = [old for old in candidates if old.digest == file.digest] or [
            old for old in candidates if _is_version_of(old, file)
        ]
        if len(namesakes) > 1:  # files of one name from several folders
            namesakes = [old for old in namesakes if any(_share_years(old, plan.rows(part)) for part in parts)]
        if len(namesakes) != 1:
            names = ", ".join(sorted({old.name for old in candidates})) or "no file"
            faults.add(
                f"{file.name}: it is not clear which file to replace. {parts[0].name} has rows from {names}.",
                "Give the corrected file the name of the one that it replaces; or, if it is new, leave --replace out.",
            )
        elif (namesakes[0].digest, namesakes[0].settings) != (file.digest, source.settings):
            plan.replaced[namesakes[0].id] = namesakes[0]
            plan.note(parts[0], f"It replaces {namesakes[0].name} of batch {namesakes[0].batch}.")
            if corrections := ", ".join(map(str, corrections_of_file(connection, namesakes[0].id))):
                plan.note(
                    parts[0],
                    f"The corrections of batch {corrections} go with the old rows, so make sure that the file has "
                    "them too. `bagdad history BATCH` lists them, and `bagdad undo` takes this import back.",
                )


def _is_new(plan: Plan, part: Part, staying: list[StoredFile], faults: Faults) -> bool:
    for old in staying:
        if old.digest == part.file.digest:
            advice = "" if old.settings == part.source.settings else " To read it with these options, add --replace."
            plan.note(part, f"It was imported already, in batch {old.batch}, so nothing changes.{advice}")
            return False
    for old in staying:
        years = (old.first_year, old.last_year) if old.first_year and old.last_year else None
        _compare_books(plan, part, old.name, old.settings, years, faults)
        # Counts that clash are found cell by cell; acts cannot be, since two may be alike.
        if _is_version_of(old, part.file) and part.scheme.holds == "records" and _share_years(old, plan.rows(part)):
            faults.add(
                f"{old.name}: {part.name} has acts of the same years from another version of it, in batch {old.batch}.",
                "If this one corrects it, add --replace. If these are other acts, give the file another name.",
            )
    return True


def _compare_books(
    plan: Plan, part: Part, name: str, settings: dict[str, Any], years: tuple[int, int] | None, faults: Faults
) -> None:
    """Refuse to add another church to a series. A copy of its register may only fill other years."""
    books = [one.get("books", {}).get(part.name) for one in (part.source.settings, settings)]
    if not all(books):
        return
    ours, theirs = (Book(*book) for book in books)
    difference = ours.differs_in(theirs)
    if difference is None:
        return
    own = year_range(part.rows())
    if difference == "register_type" and own and years and (own[0] >= years[1] or years[0] >= own[1]):
        plan.note(part, f"It is from {ours}, and {name} from {theirs}. They cover other years, so they are one series.")
        return
    faults.add(
        f"{part.file.name} is from {ours}, but {part.name} has {name}, from {theirs}: the "
        f"{difference.replace('_', ' ')} differs.",
        f'Import it alone, with another --place or a --label; or, to add them, with --ignore-column "{difference}".',
    )


def _is_version_of(old: StoredFile, file: Table) -> bool:
    """Each sheet of a workbook is a file of its own, whatever it may have been renamed to."""
    return old.name == file.name and old.settings.get("sheet") not in file.other_sheets


def _share_years(old: StoredFile, rows: Rows) -> bool:
    years = year_range(rows)
    if years is None or old.first_year is None or old.last_year is None:
        return True
    return years[0] <= old.last_year and old.first_year <= years[1]


def _refuse_other_scheme(part: Part, scheme: str, holds: str, faults: Faults) -> None:
    if scheme == part.scheme.name:
        faults.add(
            f"{part.name} has an earlier version of the scheme {scheme}.",
            f"Bring it up to date with `bagdad scheme apply {scheme} {part.name}`, and import {part.file.name} again.",
        )
        return
    same_kind = f", or add --scheme {scheme}" if holds == part.scheme.holds else ""
    faults.add(
        f"{part.file.name} has {part.scheme.holds} of the scheme {part.scheme.name}, "
        f"but {part.name} holds {holds} of the scheme {scheme}.",
        f"Import it as a series of its own with --label{same_kind}.",
    )
