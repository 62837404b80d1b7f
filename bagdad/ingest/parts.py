"""A file, read and split into what it gives to each series."""

import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from operator import itemgetter
from pathlib import Path
from typing import Any

from bagdad.coding.codes import Term
from bagdad.coding.column import Column, Positions, combine, smallest_type
from bagdad.coding.headers import event_dated_by, header_meaning
from bagdad.coding.names import event_of, event_term, series_name, slug
from bagdad.coding.schemes import Scheme, default_scheme, standard_scheme
from bagdad.coding.words import fold
from bagdad.ingest.containers.opening import open_tables
from bagdad.ingest.containers.tables import Table
from bagdad.ingest.faults import Faults, cell, ignoring, lines_text, quoted, refusal
from bagdad.ingest.layouts.freereg import is_freereg
from bagdad.ingest.layouts.recognition import read_sheet
from bagdad.ingest.layouts.sheet import Sheet
from bagdad.ingest.mapping import SURNAMES
from bagdad.ingest.options import ImportOptions
from bagdad.ingest.other_names import place_meant
from bagdad.ingest.values.counts import read_counts
from bagdad.ingest.values.figures import Figures
from bagdad.ingest.values.language import header_evidence, language_shown, value_evidence
from bagdad.ingest.values.readings import ValueReader
from bagdad.store.rows import Rows

_DEFAULTS = {"year_start": "january", "age_reckoning": "completed"}


@dataclass(frozen=True, eq=False)
class ReadFile:
    """Held as small codes into lists of distinct values, so that millions of rows take little memory."""

    sheet: Sheet
    readings: dict[str, Column[Any]]
    figures: Figures
    settings: dict[str, Any]
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Part:
    """The rows of one file that belong to one series."""

    source: ReadFile
    name: str
    place: str
    term: str
    scheme: Scheme
    positions: Positions
    label: str | None = None

    @property
    def file(self) -> Table:
        return self.source.sheet.file

    def filled(self, variable: str) -> Column[Any] | None:
        """Return a variable's readings in these rows, or None if they are all blank."""
        column = self.source.readings[variable].take(self.positions)
        return column if variable == "date" or any(map(_says_something, column.values)) else None

    def columns(self) -> dict[str, Column[Any]]:
        """Return the readings to store. `stillborn`, written as the age, also gives the vitality."""
        stored = (name for name in self.source.readings if self.scheme.variable(name))
        columns = {name: column for name in stored if (column := self.filled(name)) is not None}
        ages = columns.get("age")
        if ages and self.scheme.variable("vitality") and any(age and age.stillborn for age in ages.values):
            pairs = combine(columns.get("vitality", Column.constant(None, len(ages))), ages)
            columns["vitality"] = pairs.map(lambda pair: pair[0] or _vitality_in_age(pair[1]))
        return columns | {name: column.take(self.positions) for name, column in self.source.figures.unread.items()}

    def rows(self) -> Rows:
        return self.source.figures.rows(self.positions, self.source.sheet.lines, self.columns())


def read_file(path: Path, options: ImportOptions, faults: Faults) -> list[Part]:
    """Read a file wholly, without touching the bank."""
    return read_tables(*open_tables(path, options), faults)


def read_tables(tables: Sequence[Table], options: ImportOptions, faults: Faults) -> list[Part]:
    """Read a file in its language. If its values show another than its headers did, it is read again in that."""
    if options.language or any(map(is_freereg, tables)):  # FreeREG is in English
        with options.vocabulary.in_force():
            return _read_values(read_sheet(tables, options, faults), options, faults)
    evidence = header_evidence(tables, options)
    language, _ = language_shown(evidence, options) or (None, None)
    at_first = Faults()
    with replace(options, language=language).vocabulary.in_force():
        sheet = read_sheet(tables, options, at_first)
    settled, why = language_shown(evidence | value_evidence(sheet, options), options) or (None, None)
    options = replace(options, language=settled)
    with options.vocabulary.in_force():
        if settled == language:
            faults.found += at_first.found
        else:
            sheet = read_sheet(tables, options, faults)
        return _read_values(sheet.noting(why) if why else sheet, options, faults)


def _read_values(sheet: Sheet, options: ImportOptions, faults: Faults) -> list[Part]:
    options.report(f"Checking {sheet.file.name}", 0)
    reader = ValueReader(sheet, options, faults, {"layout": sheet.layout, **sheet.file.settings})
    readings = reader.variables()
    figures = (
        read_counts(reader, readings) if sheet.holds == "counts" else Figures.of_records(readings, len(sheet.lines))
    )
    given: dict[str, Any] = {
        "century": options.century,
        "periods": options.periods,
        "across": options.across,
        "covers": options.covers and str(options.covers),
    }
    given |= {"absent_is_zero": options.absent_is_zero, "ignore_columns": ", ".join(options.ignore_columns)}
    given |= {"year_start": options.year_start, "year_start_until": options.year_start_until}
    given |= {"language": options.language, "words": dict(options.words)}
    given |= {"age_reckoning": options.age_reckoning, "age_words": dict(options.age_words)}
    given |= {"columns": {name: list(keys) for name, keys in options.columns.items()}}
    given |= {"constants": dict(options.constants), "header": options.header is False and "none"}
    given |= {"codes": {name: dict(table) for name, table in options.codes.items()} | reader.settings.get("codes", {})}
    # Defaults are left out, so that a file that was stored before an option existed is still the same file.
    settings = {
        name: value for name, value in (reader.settings | given).items() if value and value != _DEFAULTS.get(name)
    }
    source = ReadFile(sheet, readings, figures, settings, (*sheet.notes, *reader.notes))
    return parts_of(source, options, faults)


def parts_of(source: ReadFile, options: ImportOptions, faults: Faults) -> list[Part]:
    parts = list(_split(source, options, faults))
    if source.sheet.books:
        source.settings["books"] = {part.name: list(source.sheet.books[part.positions[0]]) for part in parts}
    _refuse_columns_that_do_not_fit(source, parts, options, faults)
    return parts


def columns_not_stored(parts: list[Part]) -> tuple[str, ...]:
    sheet = parts[0].source.sheet
    left_out = [
        name for name in SURNAMES if name in sheet.headers and not any(part.scheme.variable(name) for part in parts)
    ]
    return (*sheet.not_stored, *(sheet.headers[name] for name in left_out))


def _split(source: ReadFile, options: ImportOptions, faults: Faults) -> Iterator[Part]:
    sheet, labels = _with_series_column_split(source.sheet, options)
    targets = combine(_places(sheet, options, faults), _terms(sheet, options, faults), labels)
    named = targets.map(lambda target: series_name(*target) if all(target[:2]) else "")
    first_spelling: dict[str, tuple[str, str, str | None]] = {}
    for name, target in zip(named.values, targets.values, strict=True):
        first_spelling.setdefault(name, target)
    numbers = {name: number for number, name in enumerate(first_spelling)}
    groups = Column(named.array(numbers.__getitem__, smallest_type(len(numbers))), list(numbers)).groups()
    for (name, (place, term, label)), positions in zip(first_spelling.items(), groups, strict=True):
        if name:
            own = sheet.schemes.get(sheet.texts["series"][positions[0]]) if sheet.schemes else None
            yield Part(source, name, place, term, own or _scheme(sheet, event_of(term), options), positions, label)


def _with_series_column_split(sheet: Sheet, options: ImportOptions) -> tuple[Sheet, Column[str | None]]:
    """Return the sheet and each row's label. An export names its series; an option wins where it merges none."""
    labels = Column.constant(options.label, len(sheet.lines))
    if "label" in sheet.texts:
        labels = sheet.texts["label"].map(lambda text: slug(f"{text} {options.label or ''}") or None)
    if "series" not in sheet.texts:
        return sheet, labels
    names = sheet.texts["series"].map(lambda text: [*text.split("/"), "", ""])
    place, event, label = (names.map(itemgetter(part)) for part in range(3))
    named = {"place": place} | ({"event": event} if not options.event or len(set(event.values)) > 1 else {})
    sheet = replace(sheet, texts=named | sheet.texts, headers=dict.fromkeys(named, "series") | sheet.headers)
    if len(set(label.values)) > 1 or not (options.place or options.label):
        labels = label.map(lambda text: slug(f"{text} {options.label or ''}") or None)
    return sheet, labels


def _places(sheet: Sheet, options: ImportOptions, faults: Faults) -> Column[str]:
    """`--place` names the file's place, however the file spells it; but it never merges several."""
    texts = sheet.texts.get("place", Column.constant(sheet.place or "", len(sheet.lines)))
    if options.place is not None:
        if len(places := sorted({slug(text) for text in texts.values} - {""})) > 1:
            if options.across == "place":
                raise refusal(f"{sheet.file.name} has {len(places)} places across. Leave --place out.")
            raise refusal(
                f"{sheet.file.name} has rows of {len(places)} places ({', '.join(places[:3])}), which --place would "
                f'merge. Leave --place out; or, to merge them, add --ignore-column "{sheet.headers["place"]}".'
            )
        return Column.constant(place_meant(options.place.strip(), options.other_names), len(sheet.lines))
    _refuse_names_alike(sheet, texts, faults)
    nameless = texts.where(lambda text: not slug(text))
    if nameless.any():
        where = "" if nameless.all() else f", {lines_text(sheet.lines[nameless])}"
        faults.add(
            f"{sheet.file.name}{where}: no place is named.", 'Give it with --place, or in a column headed "place".'
        )
    return texts.map(lambda text: text if slug(text) else "")


def _refuse_names_alike(sheet: Sheet, places: Column[str], faults: Faults) -> None:
    """Series are named without accents, so Kylä and Kyla would be added together."""
    spellings: dict[str, dict[str, str]] = {}
    for name in places.values:
        letters = "".join(filter(str.isalnum, unicodedata.normalize("NFC", name).casefold()))
        spellings.setdefault(slug(name), {}).setdefault(letters, name)
    for names in (list(found.values()) for found in spellings.values() if len(found) > 1):
        faults.add(
            f"{sheet.file.name}: the places {quoted(names)} differ only in their accents.",
            "If they are one place, spell it in one way; if two, add a word to one name. A --mapping can do either, "
            "under [codes.place].",
        )


def _terms(sheet: Sheet, options: ImportOptions, faults: Faults) -> Column[str | None]:
    name, given = sheet.file.name, options.event
    if sheet.event and given and event_of(sheet.event) != event_of(given):
        raise refusal(f"{name} says that it holds {sheet.event}, not {given}. Leave --event out.")
    default = (
        sheet.event or given or ("indicator" if header_meaning(sheet.headers.get("count", "")) == "value" else None)
    )
    texts = sheet.texts.get("event", Column.constant("", len(sheet.lines)))
    terms = texts.map(lambda text: event_term(text) if text else default)
    problems = {}
    for position, (text, term) in enumerate(zip(texts.values, terms.values, strict=True)):
        if term is None and not text:
            blank = texts.codes == position
            where = "" if blank.all() else f", {lines_text(sheet.lines[blank])}"
            faults.add(
                f"{name}{where}: no event is named.", 'Give it, as in --event burials, or in a column headed "event".'
            )
        elif term is None or (given and event_of(term) != event_of(given)):
            problems[position] = f"is not {given}, which --event says" if term else "is no event"
    remedy = "Write births, baptisms, deaths, burials, marriages, population or indicator, and leave --event out."
    faults.add_cells(name, sheet.headers.get("event", ""), sheet.lines, texts, problems, remedy)
    return terms


def _scheme(sheet: Sheet, event: str, options: ImportOptions) -> Scheme:
    """`--scheme` applies to the rows that it can hold, so that one command can import all of a parish's files."""
    scheme = options.stored_scheme
    if scheme is None or event not in scheme.events or scheme.holds != sheet.holds:
        scheme = default_scheme(event, sheet.holds)
        if (event, sheet.holds) == ("births", "counts") and "legitimacy" in sheet.texts:
            scheme = standard_scheme("counts-sex-legitimacy")
    if scheme.holds != sheet.holds:
        raise refusal(f'{sheet.file.name}: an indicator needs the columns "year" and "value". Rename them.')
    return scheme


def _refuse_columns_that_do_not_fit(
    source: ReadFile, parts: list[Part], options: ImportOptions, faults: Faults
) -> None:
    """A bride's age among burials more likely means a wrong event than a spare column."""
    sheet, reported = source.sheet, set(SURNAMES)
    date_header = "" if options.columns else sheet.headers.get("date", "")
    dated_events = {
        event_of(term) for term in (*map(event_term, fold(date_header).split()), event_dated_by(date_header)) if term
    }
    if other := next((part for part in parts if dated_events - {event_of(part.term)}), None):
        what = f'{sheet.file.name}, column "{date_header}" does not date {other.term}.'
        faults.add(what, 'Check the event; or, if it is right, rename the column "date".')
    unfit = []
    for part in parts:
        for name in source.readings:
            if name in reported or part.scheme.variable(name) or part.filled(name) is None:
                continue
            rows = part.positions[source.readings[name].where(_says_something)[part.positions]]
            where = cell(sheet.file.name, sheet.lines[rows], sheet.headers[name], sheet.texts[name][rows[0]])
            unfit.append((name, f"{where} does not fit {part.term}, which have no {name.replace('_', ' ')}."))
            reported.add(name)
    headers = [sheet.headers[name] for name, _ in unfit]
    for _, what in unfit:
        faults.add(what, f"Check the event; or leave the column{'s' * (len(unfit) > 1)} out with {ignoring(headers)}.")


def _says_something(reading: Any) -> bool:
    """A mapping can give a blank cell a meaning."""
    return bool(reading and (reading.written or getattr(reading, "code", None) not in (None, "unknown")))


def _vitality_in_age(age: Any) -> Term | None:
    return Term(age.written, "stillborn") if age and age.stillborn else None
