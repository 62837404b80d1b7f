"""`analyse`: the estimation methods. Each family of them has a file in `methods/`, and one line here."""

import typer

from bagdad.cli.methods import comparisons, fertility, life_tables, marriages, models, projection, quality
from bagdad.cli.methods.models import model_table
from bagdad.cli.methods.projection import Part, inverse_projection
from bagdad.cli.methods.shared import FamilyOption, PlotOption

__all__ = ["FamilyOption", "Part", "PlotOption", "app", "inverse_projection", "model_table"]

app = typer.Typer(help="Estimate mortality, fertility and population.", no_args_is_help=True)

app.add_typer(life_tables.app)
app.add_typer(comparisons.app)
app.add_typer(models.app)
app.add_typer(projection.app)
app.add_typer(fertility.app)
app.add_typer(marriages.app)
app.add_typer(quality.app)
