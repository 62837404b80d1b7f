"""The entry form, and schemes."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd
from sqlalchemy import Connection

from bagdad.calls.arguments import public_calls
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


@public_calls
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
        language: str | None = None,
    ) -> SittingSummary:
        """Enter acts or counts at the form. Each is checked and stored at once.

        Args:
            series: The series, such as "San Vito/burials". It may be new.
            scheme: The scheme of a new series; "counts" for monthly counts.
            verify: Type it all again, blind, to find the slips.
            first: The year at which `verify` starts.

        Returns:
            A `SittingSummary`, with the `batch`, how many were `entered`, and any `verification`.
        """
        conventions = Conventions(calendar, year_start, year_start_until, date_order, language=language)
        request = EntryRequest(
            series=series, scheme=scheme, source=source, conventions=conventions, verify=verify, first=first
        )
        return enter(self._database, self.author, asker_for(answers), request)

    def schemes(self) -> pd.DataFrame:
        """List the bank's own schemes and the standard ones. It needs no bank.

        Returns:
            A DataFrame with a row for each scheme.
        """
        with self._read_if_any() as connection:
            return frame(own_schemes.scheme_table(connection))

    def scheme(self, name: str) -> Scheme:
        """Read a scheme.

        Args:
            name: Its name, or that of a series that has it.

        Returns:
            The `Scheme`.
        """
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
        """Store a scheme of your own, or a new version of one. No series changes.

        Args:
            name: Its name, if the file gives none.
            file: The scheme, as a TOML file or a dictionary.
            like: A scheme to start from.
            event: The event, such as "burials".
            counts: Make a scheme of counts, not of acts.
            variables: The variables in order, such as ["date", "sex", "age"].
            own: Variables of your own, such as "street=text" or "ward=Borgo,Castello".
            codes: Local codes, such as "marital_status:nun=single".
            classes: The classes of counts, such as "age=0,1-4,5+,unknown".

        Returns:
            The `Scheme` and its batch. The batch is None if the bank had the scheme already.
        """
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
        """Move a series to another scheme or version, if that changes no stored value's meaning.

        Args:
            scheme: The scheme's name.

        Returns:
            The batch, or None if nothing changed.
        """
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
        """Write a workbook to type into. `import_files` reads it back.

        Args:
            scheme: A scheme, or a series that has it.
            file: Where to write it. Its name ends in .xlsx.
            place: The place, so that `import_files` need not be told.
            event: The event, if the scheme serves several.
            first: For counts: the first year to lay out rows for.
            last: For counts: the last year to lay out rows for.

        Returns:
            Nothing.
        """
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
