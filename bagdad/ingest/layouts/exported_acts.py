"""BAGDAD's own export of acts. Its columns are known, so nothing in it is guessed from headers or words."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from bagdad.coding.codes import Term
from bagdad.coding.column import Column, combine
from bagdad.coding.formulas import unguarded
from bagdad.coding.schemes import Scheme, Variable
from bagdad.errors import UnreadableError
from bagdad.ingest.containers.package import Package
from bagdad.ingest.containers.package_readings import ListedReadings
from bagdad.ingest.containers.tables import Table
from bagdad.ingest.faults import Faults, refusal
from bagdad.ingest.layouts.sheet import Sheet
from bagdad.ingest.options import ImportOptions
from bagdad.ingest.parts import ReadFile
from bagdad.ingest.values.exported_values import ExportedDates, exported_age, exported_term
from bagdad.ingest.values.figures import Figures

_DATE_PARTS = ("year", "month", "day")
_TELLING = {"series", "id", "date_written", *_DATE_PARTS, "calendar"}
_DERIVED = {*_TELLING, "doubtful", "status"}
_REMEDY = "Correct it, or export the acts again."
# With any of these she asks for the text to be read afresh.
_OTHER_READINGS = ("mapping", "calendar", "year_start", "date_order", "century", "age_reckoning", "language")


def read_exported_acts(tables: Sequence[Table], options: ImportOptions, faults: Faults) -> ReadFile | None:
    """Return None if the file is no such export."""
    table = next((table for table in tables if table.head and set(table.head[0].cells) >= _TELLING), None)
    if table is None or options.layout not in (None, "records"):
        return None
    if any(getattr(options, name) for name in _OTHER_READINGS):
        return None
    sheet = _sheet(table, options, faults)
    reader = _Reader(sheet, options, faults)
    readings = {name: column for name in reader.names if (column := reader.column(name)) is not None}
    texts = {name: column.map(lambda one: one.written if one else "") for name, column in readings.items()}
    texts |= {"series": sheet.texts["series"]} | _places_and_terms(sheet)
    notes: tuple[str, ...] = ()
    if isinstance(table, Package) and table.was_edited:
        notes = ("It was edited after the export, so its values are read from the columns of records.csv.",)
    sheet = replace(
        sheet,
        texts=texts,
        headers={name: name for name in texts},
        not_stored=tuple(label for label in table.head[0].cells if label and label not in reader.used),
        schemes=reader.schemes,
    )
    settings = {"layout": "records", **table.settings, **reader.dates.settings}
    settings |= {"covers": str(options.covers)} if options.covers else {}
    return ReadFile(sheet, readings, Figures.of_records(readings, len(sheet.lines)), settings, notes)


def _sheet(table: Table, options: ImportOptions, faults: Faults) -> Sheet:
    labels = table.head[0].cells
    positions = {label: at for at, label in enumerate(labels) if label in _TELLING or not options.ignores(label)}
    cells = table.cells(table.head[0].last_line, set(positions.values()), len(labels))
    if len(cells.too_long):
        faults.add(f"{table.name}, line {cells.too_long[0]}: there are more cells than columns.", _REMEDY)
    texts = {label: cells.columns[at] for label, at in positions.items()}
    if "sheet" not in table.settings:
        texts = {label: column.map(unguarded) for label, column in texts.items()}
    sheet = Sheet(
        file=table,
        layout="records",
        separator=getattr(table, "separator", ""),
        calendar="gregorian",
        event=None,
        lines=cells.lines,
        texts=texts,
        headers={},
        not_stored=(),
    )
    sheet = sheet.keeping(sheet.has_text(*texts))
    if not len(sheet.lines):
        raise refusal(f"{table.name} has a header but no rows. Check that it is the right file.")
    return sheet


def _places_and_terms(sheet: Sheet) -> dict[str, Column[str]]:
    """A package knows how a place is spelled, and that its deaths are burials. A series' name does not."""
    names = sheet.texts["series"]
    if not isinstance(sheet.file, Package) or not set(names.values) <= set(sheet.file.series):
        return {}
    about = names.map(sheet.file.series.__getitem__)
    return {"place": about.map(lambda one: one.place), "event": about.map(lambda one: one.term)}


class _Reader:
    def __init__(self, sheet: Sheet, options: ImportOptions, faults: Faults) -> None:
        self._sheet = sheet
        self._options = options
        self._faults = faults
        self.dates = ExportedDates()
        self.used = set(_DERIVED)
        self.schemes: Mapping[str, Scheme] = {}
        self._listed = ListedReadings()
        if isinstance(sheet.file, Package):
            own = {name: one.scheme for name, one in sheet.file.series.items()}
            if options.stored_scheme in (None, *own.values()):
                self.schemes = own
                self._listed = sheet.file.readings
        variables = {one.name: one for scheme in self.schemes.values() for one in scheme.variables}
        self._variables = options.variables | variables
        self.names = [name for name in self._variables if name != "birth_year" or name in variables]

    def column(self, name: str) -> Column[Any] | None:
        """Return a variable's readings, or None if the export lacks it."""
        labels = _labels(self._variables[name])
        texts = self._sheet.texts
        if not {name, labels[0]} & set(texts) or (name != "date" and self._options.ignores(name)):
            return None
        self.used |= {*labels, f"{name}_years"}
        blank = Column.constant("", len(self._sheet.lines))
        cells = combine(texts["series"], *(texts.get(label, blank) for label in labels))
        problems: dict[int, str] = {}
        values = []
        for position, (series, *own) in enumerate(cells.values):
            try:
                values.append(self._value(series, name, own))
            except UnreadableError as error:
                problems[position] = str(error)
                values.append(self._value(series, name, [""] * len(own)))
        shown = cells.map(lambda own: ", ".join(filter(None, own[1:])))
        self._faults.add_cells(self._sheet.file.name, labels[0], self._sheet.lines, shown, problems, _REMEDY)
        return self._with_single_acts(name, Column(cells.codes, values))

    def _value(self, series: str, name: str, cells: list[str]) -> Any:
        scheme = self.schemes.get(series)
        variable = (scheme and scheme.variable(name)) or self._variables[name]
        text = cells[0]
        listed = self._listed.by_text.get((series, name), {}).get(text)
        if variable.kind == "date":
            if name != "date" and not any([text, *cells[2:]]):
                return None
            calendar = "" if "calendar" in self._variables else cells[1]
            date = self.dates.read(text, calendar, cells[2:])  # in any case, since that tells the conventions
            return listed or date
        if listed or (self._listed.by_text and not text):
            return listed
        if variable.kind == "text":
            return Term(text) if text else None
        return exported_age(variable, *cells) if variable.kind == "age" else exported_term(variable, *cells)

    def _with_single_acts(self, name: str, column: Column[Any]) -> Column[Any]:
        """Two acts can have one text and two readings, as when their books differ in calendar."""
        own = {key[0]: acts for key, acts in self._listed.by_act.items() if key[1] == name}
        if not own:
            return column
        acts = combine(self._sheet.texts["series"], self._sheet.texts["id"])
        single = acts.map(lambda act: own.get(act[0], {}).get(act[1]))
        return Column.of(single[row] or column[row] for row in range(len(column)))


def _labels(variable: Variable) -> list[str]:
    """Return the columns that give a variable. The first has its text."""
    name = variable.name
    if name == "date":
        return ["date_written", "calendar", *_DATE_PARTS]
    if variable.kind == "date":
        return [name, "calendar", *(f"{name.removesuffix('_date')}_{part}" for part in _DATE_PARTS)]
    if variable.kind == "age":
        return [f"{name}_written", f"{name}_start", f"{name}_width"]
    return [f"{name}_written", name, f"{name}_local"] if variable.kind == "code" else [name]
