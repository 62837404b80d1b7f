"""A disk that fills at many points: a small tmpfs where one may be mounted, or else a limit on the size of files."""

import os
import shutil
import signal
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

from bagdad import Bank

pytestmark = pytest.mark.sqlite_only

PAGE = 4096
COMMANDS = {
    "first import": "--bank disk/new.db import more.csv --place Second --event burials",
    "import": "--bank disk/bagdad.db import more.csv --place Second --event burials",
    "edit": f"--bank disk/bagdad.db records edit {' '.join(map(str, range(673, 701)))} --set date=1/1/1700",
    "upgrade": "--bank disk/bagdad.db upgrade",
    "upgrade, backed up elsewhere": "--bank disk/bagdad.db upgrade --backup elsewhere.db",
    "backup": "--bank bagdad.db backup disk/new.db",
    "copy": "--bank bagdad.db copy disk/new.db",
}


def limit_files(room):
    """Return what limits the process."""
    import resource

    def prepare():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    return prepare


def fill_disk(room):
    disk = os.statvfs("disk")
    Path("disk/filler").write_bytes(bytes(disk.f_bavail * disk.f_frsize - room))
    return lambda: None


@pytest.fixture
def leave_room():
    Path("disk").mkdir()
    disk = Path("disk").absolute()
    mount = ["mount", "-t", "tmpfs", "-o", "size=4m", "tmpfs", disk]
    if shutil.which("mount") and subprocess.run(mount, capture_output=True).returncode == 0:
        yield fill_disk
        subprocess.run(["umount", disk], check=True)
    else:
        yield limit_files


@pytest.fixture
def filling(forked, content, burials, later_format):
    def filling(work, leave_room, points):
        """Find the least room that is enough, and try that many points below it. Return each message, counted."""
        Path("disk").mkdir(exist_ok=True)
        Bank().import_files(burials("acts.csv", 700), place="First", event="burials")
        burials("more.csv", 1500)
        if "upgrade" in work:
            later_format()
        changed = "disk/bagdad.db" if "disk/bagdad.db" in COMMANDS[work] else "disk/new.db"
        original, messages = content("bagdad.db", but=["time"]), Counter()
        before, after = original if changed == "disk/bagdad.db" else {}, []

        def succeeds(pages):
            for path in (*Path("disk").iterdir(), Path("elsewhere.db")):
                path.unlink(missing_ok=True)
            shutil.copy("bagdad.db", "disk")
            ended = forked(COMMANDS[work], leave_room(pages * PAGE))
            now = content(changed, but=["time"])
            assert not list(Path().glob("**/*.part*"))
            for backup in (*Path("disk").glob("*-format-*"), *Path().glob("elsewhere.db")):
                assert content(backup, but=["time"]) == original
            if ended.status == 0:
                after.append(now)
                assert now == after[0] != before, pages
                return True
            assert (ended.status, now) == (1, before), ended.err
            assert "full" in ended.err
            assert "Nothing was changed" in ended.err
            assert "Traceback" not in ended.err
            assert work not in ("backup", "copy") or not Path(changed).exists()
            messages[ended.err.strip()] += 1
            return False

        too_few, enough = 0, 512
        assert succeeds(enough)
        while points > 1 and enough - too_few > 1:  # the last page is the likeliest to find a change half made
            middle = (too_few + enough) // 2
            too_few, enough = (too_few, middle) if succeeds(middle) else (middle, enough)
        for pages in {too_few * point // points for point in range(points)} if points > 1 else [8]:
            assert not succeeds(pages)
        assert content("bagdad.db", but=["time"]) == original
        return messages

    return filling


@pytest.mark.parametrize("work", ["import", "backup"])
def test_files_that_may_not_grow(filling, work):
    assert filling(work, limit_files, 1)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="this system has no device that is always full")
@pytest.mark.parametrize("acts", [20, 700])
def test_output_redirected_to_a_full_disk(bank, burials, forked, acts):
    bank.import_files(burials("acts.csv", acts), place="P", event="burials")
    ended = forked("records list p/deaths", lambda: os.dup2(os.open("/dev/full", os.O_WRONLY), sys.stdout.fileno()))
    assert (ended.status, ended.err) == (1, "The disk is full, so the output is not complete. Free some space.\n")


@pytest.mark.trial
@pytest.mark.parametrize("work", COMMANDS)
def test_a_full_disk_leaves_the_bank_wholly_before_or_wholly_after(filling, leave_room, work):
    messages = filling(work, leave_room, 10)
    print(work, leave_room.__name__, dict(messages))
    assert leave_room is limit_files or all("is on a full disk. Free some space" in message for message in messages)
