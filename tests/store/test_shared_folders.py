from pathlib import Path, PurePosixPath, PureWindowsPath

import pytest

from bagdad.store import shared_folders
from bagdad.store.shared_folders import shared_folder


@pytest.mark.parametrize(
    ("path", "kind"),
    [
        (r"C:\Users\a\OneDrive\Documenti\bagdad.db", "OneDrive"),
        (r"C:\Users\a\OneDrive - Università di Udine\bagdad.db", "OneDrive"),
        (r"C:\Users\a\Dropbox (Personal)\bagdad.db", "Dropbox"),
        (r"G:\My Drive\bagdad.db", "Google Drive"),
        (r"\\server\share\bagdad.db", "network"),
        (r"\\?\UNC\server\share\bagdad.db", "network"),
    ],
)
def test_a_shared_folder_is_known(path, kind):
    assert kind in shared_folder(PureWindowsPath(path))


@pytest.mark.parametrize("path", [r"C:\parishes\bagdad.db", r"\\?\C:\parishes\bagdad.db", r"C:\dropboxes\OneDrive"])
def test_a_local_folder_is_not_taken_for_one(path):
    assert shared_folder(PureWindowsPath(path)) is None


def test_on_linux_the_nearest_mount_decides(monkeypatch):
    Path("mounts").write_text("a / ext4 rw\nb /mnt/our\\040share cifs rw\nc /mnt/our\\040share/own ext4 rw\n")
    monkeypatch.setattr(shared_folders, "_MOUNTS", Path("mounts"))
    assert shared_folder(PurePosixPath("/mnt/our share/a/bagdad.db")) == "a network folder"
    assert shared_folder(PurePosixPath("/mnt/our share/own/bagdad.db")) is None


@pytest.mark.sqlite_only
def test_a_bank_there_gets_one_warning_and_a_backup_none(run):
    Path("Dropbox").mkdir()
    Path("in.csv").write_text("date\n1700\n")

    def warnings(command):
        return run(command).err.count("Dropbox synchronises")

    assert warnings("--bank Dropbox/bank.db import in.csv --place P --event burials") == 1
    assert warnings("--bank Dropbox/bank.db check") == 0
    assert warnings("--bank Dropbox/bank.db backup Dropbox/backup.db") == 0
    assert warnings("--bank Dropbox/bank.db doctor") == 1
    assert warnings("--bank Dropbox/bank.db copy local.db") == 0
    assert warnings("--bank local.db copy Dropbox/again.db") == 1
