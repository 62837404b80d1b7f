"""`demo`: the whole job on a simulated parish, run through the real commands."""

import shlex
import shutil
import tomllib
from contextlib import chdir
from itertools import count
from pathlib import Path
from typing import Annotated, Any

import typer

from bagdad.bundled import DEMO, SURVEYS
from bagdad.cli.terminal import note
from bagdad.errors import BagdadError

_FILES = ("baptisms.csv", "burials.csv", "population.csv")
_PLACE = "simulated-parish"
_BANK = "bagdad.db"


def demo(
    context: typer.Context,
    folder: Annotated[Path | None, typer.Argument(metavar="DIR", help="A new folder. By default bagdad-demo.")] = None,
) -> None:
    """Show the whole job on a simulated parish, in a new folder."""
    folder = _new_folder(folder)
    for name in _FILES:
        shutil.copyfile(DEMO / name, folder / name)
    shutil.copyfile(SURVEYS, folder / SURVEYS.name)
    truth = tomllib.loads((DEMO / "truth.toml").read_text(encoding="utf-8"))
    with chdir(folder):
        _tour(context, truth)
    note(f"\nThe folder {folder} now has the bank, its files, report.html and projection.png. Try the commands in it.")


def _tour(context: typer.Context, truth: dict[str, Any]) -> None:
    from bagdad.bank import Bank

    def run(command: str, *, status: int = 0) -> None:
        note(f"\n$ bagdad {command}")
        arguments = ["--bank", _BANK, *shlex.split(command)]
        if (context.find_root().command.main(arguments, "bagdad", standalone_mode=False) or 0) != status:
            raise BagdadError("The demo stopped, because that command did not end as it should.")

    note("This parish is SIMULATED: nobody in it ever lived, so its true history is known.")
    note("\n1. Import its registers.")
    run(f"import {' '.join(_FILES)}")

    note("\n2. Check them. Some burial years were taken out, and one act was miscopied.")
    run("check", status=1)
    run("findings")

    note("\n3. Years with something open cannot be exported.")
    run(f"export {_PLACE}/burials --from {truth['lost_from'] - 2} --to {truth['lost_to'] + 2}", status=1)

    note("\n4. Settle what is open, and export. A missing year is empty, never zero.")
    errors = Bank(_BANK).findings(severity="error")["id"]
    run(f'accept {" ".join(map(str, errors))} --reason "so in the register"')
    run(f"gap confirm {_PLACE}/burials --all --reason lost")
    run(f"export {_PLACE}/burials --from {truth['lost_from'] - 2} --to {truth['lost_to'] + 2} --format table")
    run(f"export {_PLACE}/baptisms {_PLACE}/burials -o series.csv")
    run(f"report {_PLACE} -o report.html")
    run("catalogue search")

    note("\n5. Fill the gap with estimates, and reconstruct the population across it.")
    run(f"export {_PLACE}/burials --from {truth['lost_from'] - 1} --to {truth['lost_to'] + 1} --fill --format table")
    run(f"analyse reconstruct {_PLACE} -o projection.csv --plot projection.png")
    note("\nLife expectancy at birth, estimated and true (simulated parish):")
    _compare(truth)

    note("\n6. Add the cards of five REAL surveys, whose data is held elsewhere, and ask what exists.")
    run(f"catalogue import {SURVEYS.name}")
    run("catalogue search --event deaths --from 1780 --to 1790")
    run("catalogue search --place Adria --list publications")
    run("catalogue search --ready-for inverse-projection")
    run(f"catalogue show {_PLACE}/burials")


def _compare(truth: dict[str, Any]) -> None:
    import pandas as pd

    from bagdad.cli.output import Output

    table = pd.read_csv("projection.csv")
    e0 = pd.Series(truth["e0"]).rename(int)
    table["true_e0"] = [
        e0.loc[first:last].mean() for first, last in zip(table["year"], table["last_year"], strict=True)
    ]
    figures = ["e0", "e0_low", "e0_high", "true_e0"]
    Output.chosen(None, None, False).show(
        table[["year", "last_year", "verdict", *figures]], decimals=dict.fromkeys(figures, 1)
    )


def _new_folder(folder: Path | None) -> Path:
    if folder is None:
        names = (Path("bagdad-demo" + (f"-{number}" if number > 1 else "")) for number in count(1))
        folder = next(name for name in names if not name.exists())
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if any(folder.iterdir()):
            raise BagdadError(f"{folder} is not empty. Name a new folder, so that nothing in it is overwritten.")
    except OSError as error:
        raise BagdadError(f"The folder {folder} cannot be made: {error.strerror}. Name another.") from error
    return folder
