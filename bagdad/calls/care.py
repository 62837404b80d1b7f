"""Care of the bank: backups, upgrades, integrity and moves."""

from bagdad.calls.base import Calls, FilePath
from bagdad.coding.progress import Progress, silently
from bagdad.store.backup import Backup, back_up
from bagdad.store.copying import Copy, copy_bank
from bagdad.store.database import Database
from bagdad.store.doctor import Examination, examine
from bagdad.store.upgrading import Upgrade, upgrade


class CareCalls(Calls):
    """`progress` is called now and then with what is being done, and the share of it that is done."""

    def backup(self, file: FilePath, *, force: bool = False, progress: Progress | None = None) -> Backup:
        """Write one consistent view of the bank to an SQLite file, and verify it. Others may go on writing."""
        return back_up(self._database, file, force=force, progress=progress or silently)

    def upgrade(self, *, backup: FilePath | None = None, progress: Progress | None = None) -> Upgrade:
        """Bring an older bank to the newest format, after a backup; by default, to a new file beside it."""
        return upgrade(self._database, backup, progress or silently)

    def doctor(self, *, progress: Progress | None = None) -> Examination:
        """Check the bank's integrity, and change nothing."""
        return examine(self._database, progress or silently)

    def copy(self, target: FilePath, *, progress: Progress | None = None) -> Copy:
        """Copy the whole bank, with its history, to a new file or an empty database, and verify it."""
        return copy_bank(self._database, Database(target, wait=self._database.wait), progress or silently)
