"""Columns of text become columns of readings. Each distinct text is read once."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np

from bagdad.coding.ages import class_made_a_date
from bagdad.coding.codes import sex_letters
from bagdad.coding.column import Column, combine
from bagdad.coding.date_pieces import UnknownMonthError
from bagdad.coding.dates import CenturyNeededError, DateReader, WrittenDate, date_order_shown
from bagdad.coding.headers import DATE_PARTS
from bagdad.coding.notes import Note
from bagdad.coding.vocabulary import language_file
from bagdad.coding.words import fold
from bagdad.errors import UnreadableError
from bagdad.ingest.faults import Faults, cell
from bagdad.ingest.layouts.sheet import Sheet
from bagdad.ingest.options import ImportOptions
from bagdad.ingest.values.age_classes import classes_meant
from bagdad.ingest.values.recoding import spelling_table, value_reader

T = TypeVar("T")

_DATE_REMEDY = "Write dates as 14 May 1724, 1724-05-14 or May 1724, or keep such rows aside with --keep-unread."
_MONTH_REMEDY = (
    "Correct the month, or name the file's language with --language. For a language that has no word list, "
    "give its twelve months in a --mapping, under [words]."
)
_MOST_ODD_DATES = 0.05  # the share of a second date's values that can be slips, and no other order
_DATE_ORDERS = {"dmy": "is day-first", "mdy": "is month-first", "either": "could be day-first or month-first"}


@dataclass
class ValueReader:
    """Reads the columns of one sheet. `settings` gathers what was settled for them, for the summary."""

    sheet: Sheet
    options: ImportOptions
    faults: Faults
    settings: dict[str, Any] = field(default_factory=dict)
    notes: dict[str, None] = field(default_factory=dict)

    def variables(self) -> dict[str, Column[Any]]:
        """Return the readings of each variable. A blank cell is None, except in the date."""
        sheet, variables = self.sheet, self.options.variables
        names = [name for name in sheet.texts if name in variables]
        dates = self._date_reader([name for name in names if variables[name].kind == "date"])
        columns: dict[str, Column[Any]] = {}
        if "date" not in names and sheet.holds == "records":
            columns["date"] = self._dates_from_parts(dates)
        for name in names:
            variable, texts = variables[name], sheet.texts[name]
            if variable.kind == "date":
                # A cohort is a year of ours, whatever the register's year start.
                readings: Column[Any] = self._dates(
                    name, replace(dates, year_start="january") if name == "birth_year" else dates
                )
            else:
                if variable.kind == "age":
                    self._refuse_classes_made_dates(name)
                readings = texts.map(value_reader(variable, self._spellings(name), self.options))
            keep_blanks = name == "date" or sheet.holds == "counts"
            keep_blanks = keep_blanks or "" in self.options.codes.get(name, ())
            columns[name] = (
                readings if keep_blanks else readings.map(lambda reading: reading if reading.written else None)
            )
        return columns

    def parsed(
        self,
        header: str | Column[str],
        texts: Column[str],
        sources: Sequence[Any],
        read: Callable[[Any], T],
        remedy: str,
    ) -> Column[T | None]:
        """Apply `read` to the source of each distinct text. What it refuses is None, and a fault unless kept."""
        values: list[T | None] = []
        problems: dict[int, str] = {}
        strange_months: dict[int, str] = {}
        two_digits = []
        for position, source in enumerate(sources):
            try:
                values.append(read(source))
            except UnreadableError as error:
                values.append(None)
                if isinstance(error, CenturyNeededError):
                    two_digits.append(position)
                elif isinstance(error, UnknownMonthError):
                    strange_months[position] = str(error)
                else:
                    problems[position] = str(error)
        # Two-digit years throughout are a matter of the file, which no option for single rows should hide.
        if two_digits and not (self.options.keep_unread and 2 * len(two_digits) < len(values)):
            rows = np.flatnonzero(np.isin(texts.codes, two_digits))
            where = cell(self.sheet.file.name, self.sheet.lines[rows], str(header), texts[rows[0]])
            self.faults.add(
                f"{where} has a two-digit year.",
                "Write years in full, or give their century, as in --century 1600.",
            )
        if not self.options.keep_unread:
            self.faults.add_cells(self.sheet.file.name, header, self.sheet.lines, texts, problems, remedy)
            self.faults.add_cells(self.sheet.file.name, header, self.sheet.lines, texts, strange_months, _MONTH_REMEDY)
        return Column(texts.codes, values)

    def settle(
        self, names: Sequence[str], shown_by: Callable[[str], str | None], verdicts: Mapping[str, str], remedy: str
    ) -> str | None:
        """Choose one of two readings for whole columns, from the texts that only one fits; never row by row.

        `verdicts` describes the two readings and `either`. If neither or both are shown, that is a fault.
        """
        examples: dict[str, str] = {}
        for name in names:
            texts = self.sheet.texts[name]
            shown = texts.map(shown_by)
            for verdict in {verdict for verdict in shown.values if verdict and verdict not in examples}:
                rows = np.flatnonzero(shown.array(str, object) == verdict)
                where = cell(self.sheet.file.name, self.sheet.lines[rows[:1]], self.sheet.headers[name], texts[rows[0]])
                examples[verdict] = f"{where} {verdicts[verdict]}"
        telling = sorted(set(examples) - {"either"})
        if len(telling) == 2:
            self.faults.add(f"{examples[telling[0]]}, but {examples[telling[1]]}.", f"Correct the odd one. Or {remedy}")
        elif not telling and examples:
            self.faults.add(f"{examples['either']}, and no other value settles it.", remedy[0].upper() + remedy[1:])
        elif not telling:
            return None
        return telling[0] if telling else next(iter(verdicts))  # after a fault, any will do to look for others

    def dates(self, order: str | None = None) -> DateReader:
        options = self.options
        calendar, year_start = options.calendar or self.sheet.calendar, options.year_start or "january"
        return DateReader(calendar, order, options.century, year_start, options.year_start_until)

    def _spellings(self, name: str) -> dict[str, str]:
        """Return a mapping's spellings; and for the sex, the letters that this column uses in a way of its own."""
        spellings = dict(self.options.codes.get(name, {}))
        if name == "sex":
            mapped, local = spelling_table(spellings), self.options.variables[name].read
            texts = self.sheet.texts[name].values
            letters = sex_letters(
                text for text in texts if not mapped(text) and not getattr(local(text), "local_code", None)
            )
            if letters is None:
                self.faults.add(
                    f'{self.sheet.file.name}, column "{self.sheet.headers[name]}": M could be male or mujer here.',
                    'Use one pair of letters; or say in a --mapping, under [codes.sex], M = "male" or M = "female".',
                )
            spellings |= letters or {}
            self._note_letters(letters or {})
        elif self.options.variables[name].kind == "age" and self.sheet.missing is None:  # an export means what it says
            spellings = self._age_classes(name, spellings) | spellings
        if spellings:
            self.settings["codes"] = self.settings.get("codes", {}) | {name: spellings}
        return spellings

    def _note_letters(self, letters: Mapping[str, str]) -> None:
        if not letters:
            return
        read_as = " and ".join(f'"{letter.upper()}" as {sex}' for letter, sex in letters.items())
        words = set(map(fold, self.sheet.texts["sex"].values))
        spanish = {fold(word) for headers in language_file("es")["headers"].values() for word in headers}
        is_spanish = spanish & set(map(fold, self.sheet.headers.values())) or words & {"varon", "hombre", "mujer"}
        if {"m", "v"} <= words and not is_spanish and not self.options.language:
            text = (
                'The sexes "V" and "M" are read as varón and mujer, so M is female. In Dutch they are vrouw and man. '
                "If the file is Dutch, import it with --language nl."
            )
            self.notes[Note.warning("sex-letters", text)] = None
        else:
            self.notes[Note("sex-letters", f"The other values of its column show how to read the sex: {read_as}.")] = (
                None
            )

    def _age_classes(self, name: str, spellings: Mapping[str, str]) -> dict[str, str]:
        """Return the classes that the whole column gives another meaning than each would have alone."""
        variable, mapped = self.options.variables[name], spelling_table(spellings)
        texts = [text for text in self.sheet.texts[name].values if not (spellings and mapped(text))]
        read: Callable[[str], Any] = value_reader(variable, {}, self.options)
        classes, note = classes_meant(texts, read, of_counts=self.sheet.holds == "counts")
        if note:
            self.notes[note] = None
        if self.options.age_reckoning in (None, variable.reckoning):
            return classes
        # A spelling is read in the scheme's reckoning, so it must be given in that.
        shift = variable.reckoning == "running"
        ages = {text: read(form) for text, form in classes.items()}
        return {
            text: f"{age.min_years + shift}{'+' if age.max_years is None else f'-{age.max_years + shift}'}"
            for text, age in ages.items()
            if age.min_years is not None
        }

    def _date_reader(self, names: Sequence[str]) -> DateReader:
        order = (
            self.options.date_order
            or self.sheet.date_order
            or self.settle(
                self._showing_the_order(names),
                date_order_shown,
                _DATE_ORDERS,
                "say which with --date-order dmy or --date-order mdy.",
            )
        )
        reader = self.dates(order)
        self.settings |= {"calendar": reader.calendar, "date_order": order}
        return reader

    def _showing_the_order(self, names: Sequence[str]) -> Sequence[str]:
        """A few slips in a second date do not unsettle the order that the acts' own dates show."""
        if len(names) < 2 or "date" not in names:
            return names
        own = set(map(date_order_shown, self.sheet.texts["date"].values)) - {None, "either"}
        if len(own) != 1:
            return names
        others = Counter(
            date_order_shown(text) for name in names if name != "date" for text in self.sheet.texts[name].values
        )
        against = others["dmy"] + others["mdy"] - others[own.pop()]
        is_slip = against <= max(1, _MOST_ODD_DATES * others.total()) and 2 * against < others.total()
        return ["date"] if is_slip else names

    def _dates(self, name: str, reader: DateReader) -> Column[WrittenDate]:
        texts = self.sheet.texts[name]
        if name != "date" and self.sheet.holds == "records":
            return self._second_dates(name, reader)
        dates = self.parsed(self.sheet.headers[name], texts, texts.values, reader.read, _DATE_REMEDY)
        return _with_unread_dates(dates, texts, reader)

    def _second_dates(self, name: str, reader: DateReader) -> Column[WrittenDate]:
        """One that cannot be read costs only itself. Only two-digit years throughout are a fault of the file."""
        texts = self.sheet.texts[name]
        lenient = replace(self, options=replace(self.options, keep_unread=True))
        dates = lenient.parsed(self.sheet.headers[name], texts, texts.values, reader.read, _DATE_REMEDY)
        return _with_unread_dates(dates, texts, reader)

    def _dates_from_parts(self, reader: DateReader) -> Column[WrittenDate]:
        blank = Column.constant("", len(self.sheet.lines))
        parts = combine(*(self.sheet.texts.get(part, blank) for part in DATE_PARTS))
        texts = parts.map(lambda cells: "-".join(cells).rstrip("-"))
        header = ", ".join(self.sheet.headers[part] for part in DATE_PARTS if part in self.sheet.headers)
        remedy = "Give a year, a month from 1 to 12 and a day from 1 to 31, or keep such rows aside with --keep-unread."
        dates = self.parsed(header, texts, parts.values, lambda cells: reader.read_parts(*cells), remedy)
        return _with_unread_dates(dates, texts, reader)

    def _refuse_classes_made_dates(self, name: str) -> None:
        texts, mapped = self.sheet.texts[name], spelling_table(self.options.codes.get(name, {}))
        problems = {
            position: f"looks like the age class {original} turned into a date by a spreadsheet"
            for position, original in enumerate(map(class_made_a_date, texts.values))
            if original and not mapped(texts.values[position])
        }
        remedy = "Format the column as text and retype it."
        self.faults.add_cells(self.sheet.file.name, self.sheet.headers[name], self.sheet.lines, texts, problems, remedy)


def _with_unread_dates(
    dates: Column[WrittenDate | None], texts: Column[str], reader: DateReader
) -> Column[WrittenDate]:
    pairs = zip(dates.values, texts.values, strict=True)
    return Column(dates.codes, [date or WrittenDate(text, reader.calendar, problem="unread") for date, text in pairs])
