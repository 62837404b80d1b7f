"""Import speed as ratios to two baselines that check nothing. Each runs as a whole process, on simulated data.

Usage: python benchmarks/import_speed.py [SCALE]    where 1, the default, is 3.7 million counts and a million acts.
"""

import os
import subprocess
import sys
import tempfile
import time
from datetime import date, timedelta
from pathlib import Path

import numpy as np

PANDAS = """import sqlite3, sys, pandas
with sqlite3.connect(sys.argv[2]) as bank: pandas.read_csv(sys.argv[1]).to_sql("rows", bank, index=False)"""
SQLITE = """import csv, sqlite3, sys
rows = csv.reader(open(sys.argv[1])); header = next(rows)
with sqlite3.connect(sys.argv[2]) as bank:
    bank.execute(f"create table rows({','.join(header)})")
    bank.executemany(f"insert into rows values({','.join('?' * len(header))})", rows)"""
YEARS = range(1600, 1854)
REPEATS = 3


def write_counts(path: Path, parishes: int) -> None:
    random = np.random.default_rng(0)
    months = [f"{year},{month}" for year in YEARS for month in range(1, 13)]
    with path.open("w") as file:
        file.write("place,event,year,month,count\n")
        for parish in range(parishes):
            for event, rate in (("baptisms", 4), ("burials", 3), ("marriages", 1)):
                counts = random.poisson(rate, len(months))
                file.writelines(f"Parish {parish},{event},{m},{n}\n" for m, n in zip(months, counts, strict=True))


def write_acts(path: Path, parishes: int) -> None:
    random = np.random.default_rng(0)
    days = [f"{date(YEARS[0], 1, 1) + timedelta(day):%d %b %Y}" for day in range(365 * len(YEARS))]
    ages = [*map(str, range(1, 95)), *(f"{months} months" for months in range(1, 12)), "infant", ""]
    with path.open("w") as file:
        file.write("place,event,date,sex,age\n")
        for parish in range(parishes):
            for day, sex, age in sorted(random.integers(0, [len(days), 2, len(ages)], (10_000, 3)).tolist()):
                file.write(f"Parish {parish},burials,{days[day]},{'MF'[sex]},{ages[age]}\n")


def measure(arguments: list[str], bank: Path) -> tuple[float, float]:
    """Return the best time of a few runs, and the peak memory in MB."""
    runs = []
    for _ in range(REPEATS):
        bank.unlink(missing_ok=True)
        start = time.perf_counter()
        process = subprocess.Popen([sys.executable, *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            raise SystemExit(f"{arguments} failed")
        runs.append((time.perf_counter() - start, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)))
    return min(runs)


def main(scale: float) -> None:
    print("data | rows | BAGDAD's time / pandas' | BAGDAD's time / executemany's | BAGDAD's MB")
    with tempfile.TemporaryDirectory() as folder:
        bank = Path(folder, "bank.db")
        for name, write, parishes in (("counts", write_counts, 404), ("acts", write_acts, 100)):
            path = Path(folder, f"{name}.csv")
            write(path, max(1, round(parishes * scale)))
            pandas, sqlite = (measure(["-c", code, str(path), str(bank)], bank)[0] for code in (PANDAS, SQLITE))
            own, memory = measure(["-m", "bagdad", "--bank", str(bank), "import", str(path)], bank)
            with path.open() as file:
                rows = sum(1 for _ in file) - 1
            print(f"{name} | {rows:,} | {own / pandas:.2f} | {own / sqlite:.2f} | {memory:.0f}", flush=True)


if __name__ == "__main__":
    main(float(sys.argv[1]) if len(sys.argv) > 1 else 1)
