"""The time from Enter to the next prompt, in a short series and in a long one. The acts are simulated."""

import statistics
import tempfile
import time
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import numpy as np

from bagdad import Bank

SIZES = (1_000, 100_000)
ROUNDS, ACTS_A_ROUND = 5, 40


def filled_bank(folder: Path, acts: int) -> Bank:
    random = np.random.default_rng(1)
    days = np.sort(random.integers(0, 200 * 336, acts))
    lines = (
        f"{day % 28 + 1}/{day // 28 % 12 + 1}/{1600 + day // 336},{'mf'[day % 2]},{age},fever"
        for day, age in zip(days.tolist(), random.integers(0, 90, acts).tolist(), strict=True)
    )
    (folder / f"{acts}.csv").write_text("\n".join(["date,sex,age,cause", *lines]))
    bank = Bank(folder / f"{acts}.db")
    bank.import_files(folder / f"{acts}.csv", place="Simulated", event="burials", date_order="dmy")
    return bank


def delays(bank: Bank, year: int) -> tuple[float, list[float], list[float]]:
    """Return the seconds to the first prompt, those after each field, and those after each act, with its commit."""
    answers = [text for act in range(ACTS_A_ROUND) for text in (f"{act % 28 + 1}/6/{year}", "", "f", f"{act + 20};")]
    times = [time.perf_counter()]

    def typed() -> Iterator[str]:
        for answer in [*answers, ":quit"]:
            times.append(time.perf_counter())
            yield answer

    bank.enter("simulated/burials", typed())
    start, *after = (later - earlier for earlier, later in pairwise(times))
    return start, [delay for number, delay in enumerate(after) if number % 4 != 3], after[3::4]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        banks = {acts: filled_bank(Path(folder), acts) for acts in SIZES}
        runs = [{acts: delays(bank, 1800 + number) for acts, bank in banks.items()} for number in range(ROUNDS)]
    medians = {
        "opening the form": [statistics.median(run[acts][0] for run in runs) for acts in SIZES],
        "after a field": [statistics.median(delay for run in runs for delay in run[acts][1]) for acts in SIZES],
        "after an act": [statistics.median(delay for run in runs for delay in run[acts][2]) for acts in SIZES],
    }
    print(f"{'median':18}{SIZES[0]:>9,} acts{SIZES[1]:>9,} acts   ratio")
    for name, (short, long) in medians.items():
        print(f"{name:18}{1000 * short:11.1f} ms{1000 * long:11.1f} ms{long / short:8.2f}")


if __name__ == "__main__":
    main()
