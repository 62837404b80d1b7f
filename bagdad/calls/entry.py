"""The entry form, and schemes."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd
from sqlalchemy import Connection

from bagdad.calls.base import Answers, Calls, FilePath, Names, asker_for, several
from bagdad.coding.names import event_of, require_event_term
from bagdad.coding.periods import years_asked
from bagdad.coding.scheme_files import file_of, scheme_from
from bagdad.coding.schemes import Scheme
from bagdad.entry import own_schemes
from bagdad.entry.conventions import Conventions
from bagdad.entry.entering import EntryRequest, SittingSummary, enter
from bagdad.entry.scheme_form import ask_for_scheme, described, listed
from bagdad.errors import UsageError
from bagdad.export.writers import write_file
from bagdad.store.frames import frame
from bagdad.store.series import one_series
from bagdad.store.toml_files import read_toml


class EntryCalls(Calls):
    def enter(
        self,
        series: str,
        answers: Answers,
        *,
        scheme: str | None = None,
        source: str | None = None,
        verify: bool = False,
        first: int | None = None,
        calendar: str | None = None,
        year_start: str | None = None,
        year_start_until: int | None = None,
        date_order: str | None = None,
    ) -> SittingSummary:
        """Run the form on `answers`, one for each field as they would be typed. Each act is committed on its own."""
        conventions = Conventions(calendar, year_start, year_start_until, date_order)
        request = EntryRequest(
            series=series, scheme=scheme, source=source, conventions=conventions, verify=verify, first=first
        )
        return enter(self._database, self.author, asker_for(answers), request)

    def schemes(self) -> pd.DataFrame:
        """Return the bank's own schemes and the standard ones. It needs no bank."""
        with self._read_if_any() as connection:
            return frame(own_schemes.scheme_table(connection))

    def scheme(self, name: str) -> Scheme:
        """Return a scheme by its name, or by that of a series that has it."""
        with self._read_if_any() as connection:
            return own_schemes.scheme_called(connection, name)

    def new_scheme(
        self,
        name: str | None = None,
        *,
        file: FilePath | Mapping[str, Any] | None = None,
        like: str | None = None,
        event: str | None = None,
        counts: bool = False,
        variables: Names = (),
        own: Names = (),
        codes: Names = (),
        classes: Names = (),
        answers: Answers | None = None,
    ) -> tuple[Scheme, int | None]:
        """Store a scheme from a TOML file or its content, from the options, or from a form. Return it and its batch."""
        content: dict[str, Any] = file_of(self.scheme(like)) if like else {}
        if file is not None:
            content = dict(file) if isinstance(file, Mapping) else read_toml(Path(file))
        chosen = [part for text in several(variables) for part in listed(text)]
        given = {"events": event and [event], "holds": counts and "counts", "variables": chosen}
        content |= {key: value for key, value in given.items() if value}
        if not content and not (own or codes or classes) and answers is not None and name:
            scheme = ask_for_scheme(asker_for(answers), name)
        else:
            if file is None and not {"events", "variables"} <= set(content):
                raise UsageError("Give --event and --variables, or --like a scheme, or a TOML file.")
            if own or codes or classes:
                content = described(content, own=several(own), codes=several(codes), classes=several(classes))
            where = f"Scheme {name}" if file is None or isinstance(file, Mapping) else str(file)
            scheme = scheme_from(content | ({"name": name} if name else {}), where)
        with self._database.write(create=True) as connection:
            return scheme, own_schemes.store_scheme(connection, self.author, scheme)

    def apply_scheme(self, scheme: str, series: str) -> int | None:
        """Move a series to another scheme or version, if that changes no stored value's meaning. Return the batch."""
        with self._database.write() as connection:
            chosen = own_schemes.scheme_called(connection, scheme)
            return own_schemes.apply_scheme(connection, self.author, chosen, one_series(connection, series))

    def template(
        self,
        scheme: str,
        file: FilePath,
        *,
        place: str | None = None,
        event: str | None = None,
        first: int | None = None,
        last: int | None = None,
        force: bool = False,
    ) -> None:
        """Write a workbook to type into, for a scheme or for a series. `import_files` reads it back."""
        from bagdad.entry.templates import template

        if Path(file).suffix.lower() != ".xlsx" or (first is None) != (last is None):
            raise UsageError("End the file's name in .xlsx, and give both --from and --to or neither.")
        with self._read_if_any() as connection:
            chosen = own_schemes.scheme_called(connection, scheme)
            series = one_series(connection, scheme) if connection and "/" in scheme else None
        term = require_event_term(event) if event else series.term if series else own_schemes.usual_term(chosen)
        if term and event_of(term) not in chosen.events:
            raise UsageError(f"The scheme {chosen.name} is for {', '.join(chosen.events)}, not {term}.")
        settings = {"place": place or (series.place if series else None), "event": term}
        years = years_asked(first, last) if first else None
        write_file(
            Path(file), template(chosen, settings | {"label": series.label if series else None}, years), force=force
        )

    @contextmanager
    def _read_if_any(self) -> Iterator[Connection | None]:
        if not self._database.exists():
            yield None
            return
        with self._database.read() as connection:
            yield connection
