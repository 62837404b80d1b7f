"""Searches of a catalogue of 25,000 simulated places, against one of 25. Whole processes, best of five."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from bagdad import Bank

SIZES = (25, 25_000)
SEARCHES = (
    "--place S.-Borgo-7x",
    "borgo 7x",
    "--diocese D0x --event burials --min-years 30",
    "--near Borgo-7x --within 5",
    "--place Borgo-7x --ready-for inverse-projection",
)


def filled_bank(folder: Path, places: int) -> Path:
    """Each place has a survey of three sheets, and there are 25 to a diocese."""
    random = np.random.default_rng(1)
    lines = ["card,id,survey,name,other_names,diocese,latitude,longitude,place,event,years"]
    for number in range(places):
        north, east, first = random.uniform(37, 46), random.uniform(8, 18), random.integers(1550, 1750)
        lines.append(f"place,,,Borgo {number}x,San Borgo {number}x,D{number // 25}x,{north:.4f},{east:.4f},,,")
        lines.append(f"survey,s{number},,,,,,,borgo-{number}x,,")
        lines += [
            f"sheet,,s{number},,,,,,,{event},{first}-{first + 99}" for event in ("baptisms", "burials", "marriages")
        ]
    (folder / "cards.csv").write_text("\n".join(lines))
    Bank(folder / f"{places}.db").import_cards(folder / "cards.csv")
    return folder / f"{places}.db"


def seconds(bank: Path, search: str) -> float:
    start = time.perf_counter()
    command = [sys.executable, "-m", "bagdad", "--bank", str(bank), "catalogue", "search", *search.split()]
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - start


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        banks = [filled_bank(Path(folder), places) for places in SIZES]
        print(f"{'':50}{SIZES[0]:>8,}{SIZES[1]:>8,}   ratio")
        for search in SEARCHES:
            few, many = np.min([[seconds(bank, search) for bank in banks] for _ in range(5)], axis=0)
            print(f"{search:50}{few:7.2f}s{many:7.2f}s{many / few:8.2f}")


if __name__ == "__main__":
    main()
