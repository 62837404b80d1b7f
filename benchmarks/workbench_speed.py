"""The workbench's pages for a large simulated bank, against a small one, in processor time. Best of five."""

import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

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


def timer(folder: Path, lines: list[str], page: str) -> Callable[[], tuple[float, float]]:
    """Return a function that times a page twice: first after a change to the bank, and then again."""
    folder.mkdir()
    (folder / "data.csv").write_text("\n".join(lines))
    bank = Bank(folder / "bagdad.db")
    bank.import_files(folder / "data.csv")
    bank.check()
    client = create_app(bank, key="key", port=8000, folder=folder).test_client()

    def seconds() -> float:
        start = time.process_time()
        response = client.get(f"{page}?key=key", base_url=ADDRESS)
        assert response.status_code == 200
        return time.process_time() - start

    def both() -> tuple[float, float]:
        bank.add_card("compiler", {"name": f"Simulated {bank.revision()}"})
        return seconds(), seconds()

    return both


def main() -> None:
    cases = (
        ("Review, 1,000 and 100,000 acts", "/place/borgo", acts, (1_000, 100_000)),
        ("First page, 20 and 2,000 places", "/", places, (20, 2_000)),
    )
    print(f"{'':58}{'small':>8}{'large':>9}   ratio")
    for title, page, lines, sizes in cases:
        with tempfile.TemporaryDirectory() as folder:
            timers = [timer(Path(folder) / str(size), lines(size), page) for size in sizes]
            small, large = np.min([[both() for both in timers] for _ in range(ROUNDS)], axis=0)
        for at, when in enumerate(("first after a change", "again")):
            name = f"{title}, {when}"
            print(f"{name:58}{1000 * small[at]:6.0f}ms{1000 * large[at]:7.0f}ms{large[at] / small[at]:8.2f}")


if __name__ == "__main__":
    main()
