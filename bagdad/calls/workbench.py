"""What a page needs in order to show a bank, and to change it safely while others do."""

import copy
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path
from typing import Self

from bagdad.bundled import DEMO
from bagdad.calls.arguments import public_calls
from bagdad.calls.base import FilePath
from bagdad.calls.importing import ImportCalls
from bagdad.catalogue.overview import Overview, overview
from bagdad.catalogue.status import Status, status
from bagdad.coding.progress import Progress
from bagdad.errors import UsageError
from bagdad.ingest.first_look import FirstLook, first_look
from bagdad.ingest.mapping import with_mapping
from bagdad.ingest.options import ImportOptions
from bagdad.ingest.summary import ImportSummary
from bagdad.store.act_dates import KeptActDates
from bagdad.store.revision import WatchedDatabase, revision_of
from bagdad.store.schemes import scheme_named
from bagdad.store.series import find_series
from bagdad.store.shared_folders import warn_of_shared_folder
from bagdad.validation.checking import freshly_checked
from bagdad.validation.curves import Curve, curves_of

_MOST_PLACES = 500


@public_calls
class WorkbenchCalls(ImportCalls):
    def overview(self, *, skip: int = 0, limit: int = 20) -> Overview:
        """Show some places with their series' years and status, those that await a decision first. It checks nothing.

        Args:
            skip: How many places to pass over.
            limit: How many places to give, at most 500.

        Returns:
            An `Overview`, with the `places`, and the whole bank's `place_count` and `statuses`.

        Example:
            >>> bank.overview().statuses["open"]
            0
        """
        if not (0 <= skip < 2**31 and 1 <= limit <= _MOST_PLACES):
            raise UsageError(f"Skip 0 places or more, and ask for 1 to {_MOST_PLACES}.", code="no-such-page")
        with self._database.read() as connection:
            return overview(connection, skip, limit)

    def status(self, *, limit: int | None = None) -> Status:
        """Say what the bank holds, what is open, and what to do next. It checks nothing, and changes nothing.

        Args:
            limit: How many places to list, those that await a decision first. By default all.

        Returns:
            A `Status`. Its `table` has each `series` with its `status`, its `first` and `last` year, and its open
            `errors`, `warnings` and `suspected_gaps`, which are empty while it is unchecked. Each of its `steps` has
            a `purpose` and a `command`, and the first is the most pressing.

        Example:
            >>> bank.status().table["status"].unique().tolist()
            ['validated']
        """
        if limit is not None and limit < 1:
            raise UsageError(f"Ask for 1 place or more, not {limit}.", code="no-such-page")
        with self._database.read() as connection:
            warn_of_shared_folder(self._database.path)
            return status(connection, limit)

    def curves(self, place: str, *, progress: Progress | None = None) -> list[Curve]:
        """Give what a place's series record by year and month, validated or not, in order to judge them.

        Returns:
            A list with a `Curve` for each series: its `years`, `gaps`, `crises` and open `findings`.

        Example:
            >>> baptisms = bank.curves("simulated-parish")[0]
            >>> baptisms.info.term, len(baptisms.years[1800].months)
            ('baptisms', 12)
        """
        with freshly_checked(self._database, partial(find_series, names=[place]), progress) as (connection, series):
            return curves_of(connection, list(series), self._act_dates)

    @cached_property
    def _act_dates(self) -> KeptActDates:
        return KeptActDates()

    def first_look(self, file: FilePath, *, mapping: FilePath | None = None) -> FirstLook:
        """Show a file's first rows and what its columns seem to hold, even if `import_files` would refuse it.

        Args:
            file: A text file or a workbook.
            mapping: A TOML file with any options, such as the sheet or the language.

        Returns:
            A `FirstLook`, with the `columns`, whether they are `recognised`, and the `choices` for a mapping.

        Example:
            >>> [column.variable for column in bank.first_look("baptisms.csv").columns]
            ['place', 'event', 'date', 'sex']
        """
        options = with_mapping(ImportOptions(), Path(mapping)) if mapping else ImportOptions()
        if options.scheme:
            with self._database.read() as connection:
                options = replace(options, stored_scheme=scheme_named(connection, options.scheme))
        return first_look(Path(file), options)

    def revision(self) -> str:
        """Tell whether the bank has changed.

        Returns:
            A short text that is different after every change.
        """
        with self._database.read() as connection:
            return revision_of(connection)

    def unless_changed(self, revision: str) -> Self:
        """Work on the bank only as long as nobody else changes it.

        Args:
            revision: What `revision()` gave before you looked at the bank.

        Returns:
            The same bank. Its calls refuse to write, with the code `changed-meanwhile`, after another's change.

        Example:
            >>> seen = bank.revision()
            >>> bank.unless_changed(seen).add_card("place", {"name": "San Vito"}).id
            'san-vito'
        """
        watched = copy.copy(self)
        watched._database = WatchedDatabase(self._database, revision)
        return watched

    def import_demo(self, *, progress: Progress | None = None) -> ImportSummary:
        """Import the simulated parish of `bagdad demo`, with its gap and its miscopied act still open.

        Returns:
            An `ImportSummary`, with the `batch` that `undo` takes.
        """
        return self.import_files(sorted(DEMO.glob("*.csv")), progress=progress)
