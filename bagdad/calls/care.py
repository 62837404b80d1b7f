"""Care of the bank: backups, upgrades, integrity and moves."""

from bagdad.calls.arguments import public_calls
from bagdad.calls.base import Calls, FilePath
from bagdad.coding.progress import Progress, silently
from bagdad.store.backup import Backup, back_up
from bagdad.store.copying import Copy, copy_bank
from bagdad.store.database import Database
from bagdad.store.doctor import Examination, examine
from bagdad.store.shared_folders import warn_of_shared_folder
from bagdad.store.upgrading import Upgrade, upgrade


@public_calls
class CareCalls(Calls):
    def backup(self, file: FilePath, *, force: bool = False, progress: Progress | None = None) -> Backup:
        """Write the bank as it is now to an SQLite file, and verify it. Others may go on writing.

        Args:
            file: Where to write it.

        Returns:
            A `Backup`, with its `path`, `format` and `size`, and each table's `rows`.

        Example:
            >>> saved = bank.backup("safe.db")
            >>> Bank(saved.path).doctor().sound
            True
        """
        return back_up(self._database, file, force=force, progress=progress or silently)

    def upgrade(self, *, backup: FilePath | None = None, progress: Progress | None = None) -> Upgrade:
        """Back up an older bank, and then bring it to the newest format.

        Args:
            backup: Where to write the backup. By default a new file beside the bank.

        Returns:
            An `Upgrade`, with `old_format`, `new_format` and the `backup`, if one was needed.
        """
        return upgrade(self._database, backup, progress or silently)

    def doctor(self, *, progress: Progress | None = None) -> Examination:
        """Check the bank's integrity, and change nothing.

        Returns:
            An `Examination`. It is `sound` if it has no `faults`, and `table` has every check.
        """
        warn_of_shared_folder(self._database.path)
        return examine(self._database, progress or silently)

    def copy(self, target: FilePath, *, progress: Progress | None = None) -> Copy:
        """Copy the whole bank with its history, and verify the copy.

        Args:
            target: A new file, or the URL of an empty database.

        Returns:
            A `Copy`, with its `location` and each table's `rows`.
        """
        new = Database(target, wait=self._database.wait)
        made = copy_bank(self._database, new, progress or silently)
        warn_of_shared_folder(new.path)
        return made
