"""The workbench's pages for a large simulated bank, against a small one, in processor time. Best of five."""

import gc
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from flask.testing import FlaskClient

from bagdad import Bank
from bagdad.web.app import create_app

ADDRESS = "http://127.0.0.1:8000"
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
ROUNDS = 5


def acts(size: int) -> list[str]:
    """Baptisms and burials of one place, in order, over the same hundred years."""
    random = np.random.default_rng(1)
    lines = ["place,event,date,sex"]
    for event in ("baptism", "burial"):
        for day in np.sort(random.integers(0, 100 * 12 * 28, size // 2)).tolist():
            date = f"{day % 28 + 1} {MONTHS[day // 28 % 12]} {1700 + day // 336}"
            lines.append(f"Borgo,{event},{date},{'MF'[random.integers(2)]}")
    return lines


def places(size: int) -> list[str]:
    rows = (
        f"Borgo {number},{event},{year},20"
        for number in range(size)
        for event in ("baptisms", "burials")
        for year in range(1700, 1710)
    )
    return ["place,event,year,count", *rows]


def timer(folder: Path, lines: list[str], page: str) -> Callable[[], dict[str, float]]:
    """Return a function that starts the workbench, and times a page at each stage of a review."""
    folder.mkdir()
    (folder / "data.csv").write_text("\n".join(lines))
    bank = Bank(folder / "bagdad.db")
    bank.import_files(folder / "data.csv")
    bank.check()
    series = bank.search(held=True)["series"].iloc[0]

    def seconds(client: FlaskClient) -> float:
        gc.collect()  # or else one view pays for the garbage of the others
        start = time.process_time()
        response = client.get(f"{page}?key=key", base_url=ADDRESS)
        assert response.status_code == 200
        return time.process_time() - start

    def stages() -> dict[str, float]:
        client = create_app(Bank(bank.location), key="key", port=8000, folder=folder).test_client()
        times = {"first after a start": seconds(client)}
        times["again"] = seconds(client)
        bank.declare_gap(series, "1705-01", "1705-12")
        times["after a decision"] = seconds(client)
        if page != "/":
            edits = [bank.edit_records(row, {"date": "15 Jun 1750"}) for row in (1, len(lines) - 1)]
            bank.check()
            times["no dates kept"] = seconds(client)
            for edit in edits:
                if edit.batch is not None:
                    bank.undo(edit.batch)
            times["after edits, with their check"] = seconds(client)
        return times

    return stages


def main() -> None:
    cases = (
        ("Review, 1,000 and 100,000 acts", "/place/borgo", acts, (1_000, 100_000)),
        ("First page, 20 and 2,000 places", "/", places, (20, 2_000)),
    )
    print(f"{'':62}{'small':>8}{'large':>9}   ratio")
    for title, page, lines, sizes in cases:
        with tempfile.TemporaryDirectory() as folder:
            timers = [timer(Path(folder) / str(size), lines(size), page) for size in sizes]
            rounds = [[stages() for stages in timers] for _ in range(ROUNDS)]
        for when in rounds[0][0]:
            small, large = np.min([[times[when] for times in pair] for pair in rounds], axis=0)
            name = f"{title}, {when}"
            print(f"{name:62}{1000 * small:6.0f}ms{1000 * large:7.0f}ms{large / small:8.2f}")


if __name__ == "__main__":
    main()
