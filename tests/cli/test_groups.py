from importlib import import_module
from typing import Annotated

import pytest
import typer
from typer.testing import CliRunner

from bagdad.cli.filling import FilledSelection
from bagdad.cli.groups import expand_groups
from bagdad.cli.methods.mortality import model_table
from bagdad.errors import BagdadError


def test_a_command_receives_the_options_of_nested_groups_as_keywords():
    app = typer.Typer()
    received = []

    @app.command()
    @expand_groups
    def command(place: Annotated[str, typer.Argument()], selection: FilledSelection):
        received.append((place, selection))

    assert CliRunner().invoke(app, "adria --from 1700 --fill-anyway").exit_code == 0
    assert received == [("adria", {"first": 1700, "last": None, "unchecked": False, "fill": "anyway", "fill_from": ()})]


def test_a_commands_function_takes_each_option_and_refuses_to_overwrite_before_its_work(tmp_path):
    file = tmp_path / "table.csv"
    model_table("south", e0=30, file=file)
    assert file.read_text().startswith("age,width,qx")
    with pytest.raises(BagdadError, match="force"):
        model_table(e0=-1, file=file)  # the work would refuse this e0
    with pytest.raises(TypeError, match="colour"):
        model_table(e0=30, colour="red")


@pytest.mark.parametrize(
    ("module", "first_part"),
    [
        ("analyse", "years"),
        ("methods.comparisons", "standards"),
        ("methods.lags", "terms"),
        ("methods.marriage_cohort", "states"),
    ],
)
def test_each_old_module_keeps_its_own_parts(module, first_part):
    assert next(iter(import_module(f"bagdad.cli.{module}").Part)) == first_part
