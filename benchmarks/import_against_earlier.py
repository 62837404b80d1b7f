"""Importing the national collection, as a ratio to an earlier commit. It compares processor time, not the clock.

Usage: python -m benchmarks.import_against_earlier COMMIT [SCALE]    with the scale of `collection_speed.py`.
"""

import compileall
import os
import resource
import subprocess
import sys
import tarfile
import tempfile
from contextlib import chdir
from pathlib import Path

from benchmarks.collection_speed import REPEATS, show, write_acts, write_counts

ROOT = Path(__file__).resolve().parent.parent


def processor_seconds(tree: Path, file: str) -> float:
    Path("run.db").unlink(missing_ok=True)
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    command = [sys.executable, "-m", "bagdad", "--bank", "run.db", "import", file]
    subprocess.run(command, env=os.environ | {"PYTHONPATH": str(tree)}, capture_output=True, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main(commit: str, scale: float) -> None:
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        subprocess.run(["git", "-C", ROOT, "archive", "-o", Path("earlier.tar").resolve(), commit], check=True)
        with tarfile.open("earlier.tar") as archive:
            archive.extractall("earlier")
        trees = (Path("earlier").resolve(), ROOT)
        for tree in trees:
            compileall.compile_dir(tree / "bagdad", quiet=1)
        write_counts(Path("counts.csv"), max(1, round(404 * scale)))
        write_acts(Path("acts.csv"), max(1, round(100 * scale)))
        for file in ("counts.csv", "acts.csv"):
            rounds = [[processor_seconds(tree, file) for tree in trees] for _ in range(REPEATS)]
            earlier, now = map(min, zip(*rounds, strict=True))
            print(f"Importing {file}: {now:.2f} s, and {earlier:.2f} s at {commit}")
            show("processor time, against the earlier commit", now / earlier, 1)


if __name__ == "__main__":
    main(sys.argv[1], float(sys.argv[2]) if len(sys.argv) > 2 else 1)
