"""A national collection: importing, checking and exporting it, as ratios to programs that check nothing.

The data is simulated from a seed. Every run is a whole process; the rivals take turns, and the best of three counts.

Usage: python benchmarks/collection_speed.py [SCALE]    where 1, the default, is 3.7 million counts and a million acts.
"""

import compileall
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from contextlib import chdir
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import groupby
from pathlib import Path

import numpy as np

import bagdad

PANDAS_BY_SQLALCHEMY = """import sys, pandas, sqlalchemy
pandas.read_csv(sys.argv[1]).to_sql("rows", sqlalchemy.create_engine("sqlite:///run.db"), index=False)"""
PANDAS_BY_SQLITE3 = """import sqlite3, sys, pandas
with sqlite3.connect("run.db") as bank: pandas.read_csv(sys.argv[1]).to_sql("rows", bank, index=False)"""
PANDAS_FILE_BY_FILE = """import sqlite3, sys, pandas
with sqlite3.connect("run.db") as bank:
    for file in sys.argv[1:]: pandas.read_csv(file).to_sql("rows", bank, index=False, if_exists="append")"""
PANDAS_TO_PARQUET = """import sqlite3, pandas
pandas.read_sql("select * from rows", sqlite3.connect("run.db")).to_parquet("rows.parquet")"""
EXECUTEMANY = """import csv, sqlite3, sys
rows = csv.reader(open(sys.argv[1])); header = next(rows)
with sqlite3.connect("run.db") as bank:
    bank.execute(f"create table rows({','.join(header)})")
    bank.executemany(f"insert into rows values({','.join('?' * len(header))})", rows)"""
# A child's peak memory starts at its parent's, so each run is started from a process that holds nothing.
MEASURE = """import os, subprocess, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL).pid, 0)
print(time.perf_counter() - start, usage.ru_maxrss, os.waitstatus_to_exitcode(status))"""
YEARS = range(1600, 1854)
FEWER_YEARS = range(1700, 1850)
REPEATS = 3
BARE = "pandas through sqlite3"  # the faster of its two forms


def write_counts(path: Path, parishes: int, years: range = YEARS) -> None:
    """Parishes of all sizes, with a drifting level and a season. Burials have epidemics, and some series a gap."""
    random = np.random.default_rng(0)
    months = [f"{year},{month}" for year in years for month in range(1, 13)]
    season = np.tile(1 + 0.2 * np.cos(np.arange(12) * np.pi / 6), len(years))
    with path.open("w") as file:
        file.write("place,event,year,month,count\n")
        for parish in range(parishes):
            level = np.exp(random.normal(0, 0.7) + random.normal(0, 0.02, len(years)).cumsum()).repeat(12) * season
            for event, rate in (("baptisms", 4), ("burials", 3), ("marriages", 1)):
                epidemics = np.where(random.random(len(years)) < 0.03 * (event == "burials"), 2.5, 1).repeat(12)
                counts = random.poisson(rate * level * epidemics)
                if random.random() < 0.2:
                    counts[(start := random.integers(len(months))) : start + random.integers(6, 60)] = 0
                file.writelines(f"Parish {parish},{event},{m},{n}\n" for m, n in zip(months, counts, strict=True))


def split_by_parish(path: Path) -> list[str]:
    """Write a file for each parish, and return their names."""
    names = []
    with path.open() as whole:
        header = next(whole)
        for parish, lines in groupby(whole, lambda line: line.partition(",")[0]):
            names.append(f"{parish}.csv")
            Path(names[-1]).write_text(header + "".join(lines))
    return names


def write_acts(path: Path, parishes: int) -> None:
    """10,000 burials a parish. One date in fifty lacks its day."""
    random = np.random.default_rng(0)
    days = [f"{date(YEARS[0], 1, 1) + timedelta(day):%d %b %Y}" for day in range(365 * len(YEARS))]
    ages = [*map(str, range(1, 95)), "infant", ""]
    ages += [age for n in range(1, 12) for age in (f"{n} days", f"{n} months", f"1 yr {n} mo")]
    with path.open("w") as file:
        file.write("place,event,date,sex,age\n")
        for parish in range(parishes):
            for day, sex, age, whole in sorted(random.integers(0, [len(days), 2, len(ages), 50], (10_000, 4)).tolist()):
                file.write(f"Parish {parish},burials,{days[day][0 if whole else 3 :]},{'MF'[sex]},{ages[age]}\n")


@dataclass(frozen=True, order=True)
class Cost:
    seconds: float
    megabytes: float


@dataclass(frozen=True)
class Run:
    """Python's arguments. The run works on `run.db`: a copy of the bank `given`, which it may leave as `keep`."""

    arguments: tuple[str, ...]
    given: str | None = None
    keep: str | None = None

    def once(self) -> Cost:
        Path("run.db").unlink(missing_ok=True)
        if self.given:
            shutil.copy(self.given, "run.db")
        os.sync()
        command = [sys.executable, "-c", MEASURE, sys.executable, *self.arguments]
        done = subprocess.run(command, capture_output=True, text=True, check=True)
        seconds, memory, status = map(float, done.stdout.split())
        if status != ("suspected gap" in done.stderr and "check" in self.arguments):
            raise SystemExit(f"{self.arguments} failed:\n{done.stderr}")
        if self.keep:
            Path("run.db").replace(self.keep)
        return Cost(seconds, memory / (2**20 if sys.platform == "darwin" else 2**10))


def own(*arguments: str, given: str | None = None, keep: str | None = None) -> Run:
    return Run(("-m", "bagdad", "--bank", "run.db", *arguments), given, keep)


def race(runs: Mapping[str, Run], repeats: int = REPEATS) -> dict[str, Cost]:
    rounds = [{name: run.once() for name, run in runs.items()} for _ in range(repeats)]
    return {name: Cost(min(r[name].seconds for r in rounds), max(r[name].megabytes for r in rounds)) for name in runs}


def show(what: str, figure: float, limit: float | None = None) -> None:
    verdict = "" if limit is None else f"at most {limit:.3g}: {'met' if figure <= limit else 'MISSED'}"
    print(f"  {what:<62}{figure:8.2f}  {verdict}", flush=True)


def show_cost(title: str, cost: Cost) -> None:
    print(f"{title}: {cost.seconds:.2f} s, {cost.megabytes:.0f} MB", flush=True)


def show_growth(whole: Cost, tenth: Cost, times: float) -> None:
    show(f"time, against 1/{times:.3g} of the rows", whole.seconds / tenth.seconds, 12)
    show(f"memory, against 1/{times:.3g} of the rows", whole.megabytes / tenth.megabytes, 2)


def rivals(file: str) -> dict[str, Run]:
    return {
        "pandas through SQLAlchemy": Run(("-c", PANDAS_BY_SQLALCHEMY, file)),
        BARE: Run(("-c", PANDAS_BY_SQLITE3, file), keep="pandas.db"),
    }


def counts(parishes: int) -> None:
    few = max(1, parishes // 10)
    write_counts(Path("counts.csv"), parishes)
    write_counts(Path("tenth.csv"), few)
    files = split_by_parish(Path("counts.csv"))
    pandas = rivals("counts.csv")
    runs = {
        "executemany": Run(("-c", EXECUTEMANY, "counts.csv")),
        "import": own("import", "counts.csv", keep="new.db"),
        "import a tenth": own("import", "tenth.csv", keep="tenth.db"),
        "check": own("check", "--all", given="new.db", keep="checked.db"),
        "check a tenth": own("check", "--all", given="tenth.db"),
        "check again": own("check", "--all", given="checked.db"),
        "import files": own("import", *files),
        "pandas, file by file": Run(("-c", PANDAS_FILE_BY_FILE, *files)),
        "export": own(
            "export", "--all", "--by", "year,month", "--unchecked", "-o", "set", "--force", given="checked.db"
        ),
        "pandas to Parquet": Run(("-c", PANDAS_TO_PARQUET), given="pandas.db"),
    }
    cost = race(pandas | runs)
    show_cost(f"Importing {3 * 12 * len(YEARS) * parishes:,} counts", cost["import"])
    for name, limit in (dict.fromkeys(pandas, 1 / 3) | {BARE: 1, "executemany": 1.5}).items():
        show(f"time, against {name}", cost["import"].seconds / cost[name].seconds, limit)
    show("MB", cost["import"].megabytes, 500)
    show_growth(cost["import"], cost["import a tenth"], parishes / few)

    show_cost(f"Importing them as {len(files):,} files", cost["import files"])
    show(f"time, against {BARE}, from one file", cost["import files"].seconds / cost[BARE].seconds, 1)
    show(f"time, against {BARE}, file by file", cost["import files"].seconds / cost["pandas, file by file"].seconds, 1)

    show_cost(f"Checking {3 * parishes:,} series", cost["check"])
    for name in pandas:
        show(f"time, against loading them by {name}", cost["check"].seconds / cost[name].seconds, 1)
    show_growth(cost["check"], cost["check a tenth"], parishes / few)
    show("a second check, against the first", cost["check again"].seconds / cost["check"].seconds)

    show_cost("Exporting them all by year and month", cost["export"])
    show("time, against read_sql(...).to_parquet(...)", cost["export"].seconds / cost["pandas to Parquet"].seconds, 1.5)
    show("MB", cost["export"].megabytes, 500)


def shorter_series(parishes: int) -> None:
    """As many counts in more series, each of which has a cost of its own."""
    write_counts(Path("shorter.csv"), parishes, FEWER_YEARS)
    runs = {
        BARE: rivals("shorter.csv")[BARE],
        "import": own("import", "shorter.csv", keep="shorter.db"),
        "check": own("check", "--all", given="shorter.db"),
    }
    cost = race(runs)
    show_cost(f"Importing {3 * 12 * len(FEWER_YEARS) * parishes:,} counts in {3 * parishes:,} series", cost["import"])
    show(f"time, against {BARE}", cost["import"].seconds / cost[BARE].seconds, 1)
    show_cost(f"Checking {3 * parishes:,} series", cost["check"])
    show(f"time, against loading them by {BARE}", cost["check"].seconds / cost[BARE].seconds, 1.5)


def nested_places(places: int) -> None:
    """The worst case of a hierarchy: each place lies in the one before it."""
    for name, parents in (("nested", [f'parent = "P{n}"' for n in range(places - 1)]), ("flat", [""] * (places - 1))):
        cards = (f'[[place]]\nname = "P{number}"\n{parent}\n' for number, parent in enumerate(["", *parents]))
        Path(f"{name}.toml").write_text("".join(cards))
    cost = race({name: own("catalogue", "import", f"{name}.toml") for name in ("nested", "flat")})
    show_cost(f"Importing {places:,} nested places", cost["nested"])
    show("time, against as many without parents", cost["nested"].seconds / cost["flat"].seconds, 1.5)


def export() -> None:
    with Path("counts.csv").open() as whole, Path("one.csv").open("w") as one:
        one.writelines(line for line in whole if line.startswith(("place,", "Parish 0,baptisms,")))
    own("import", "one.csv", keep="one.db").once()
    own("check", given="one.db", keep="one.db").once()
    command = ("export", "parish-0/baptisms", "--by", "year,month", "--unchecked")
    cost = race({bank: own(*command, given=bank) for bank in ("checked.db", "one.db")}, 2 * REPEATS)
    show_cost("Exporting one series", cost["checked.db"])
    show("time, against a bank that holds it alone", cost["checked.db"].seconds / cost["one.db"].seconds, 1.5)


def acts(parishes: int) -> None:
    few = max(1, parishes // 10)
    write_acts(Path("acts.csv"), parishes)
    write_acts(Path("tenth.csv"), few)
    pandas = rivals("acts.csv")
    cost = race(pandas | {"import": own("import", "acts.csv"), "a tenth": own("import", "tenth.csv")})
    show_cost(f"Importing {10_000 * parishes:,} acts", cost["import"])
    for name in pandas:
        show(f"time, against {name}", cost["import"].seconds / cost[name].seconds, 1)
    show("MB", cost["import"].megabytes, 500)
    show_growth(cost["import"], cost["a tenth"], parishes / few)


def start() -> None:
    cost = race({"help": own("--help"), "typer": Run(("-c", "import typer"))}, 5 * REPEATS)
    show_cost("bagdad --help", cost["help"])
    show("time, against importing Typer", cost["help"].seconds / cost["typer"].seconds, 3)


def main(scale: float) -> None:
    compileall.compile_dir(Path(bagdad.__file__).parent, quiet=1)  # as installing it does, and did for the rivals
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        counts(max(1, round(404 * scale)))
        shorter_series(max(1, round(684 * scale)))
        nested_places(max(1, round(1100 * scale)))
        export()
        acts(max(1, round(100 * scale)))
        start()


if __name__ == "__main__":
    main(float(sys.argv[1]) if len(sys.argv) > 1 else 1)
