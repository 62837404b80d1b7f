"""`analyse`: the estimation methods. Each family of them has a file in `methods/`, and one line here."""

import typer

from bagdad.cli.methods import fertility, indicators, marriages, mortality, projection, quality, regions

app = typer.Typer(help="Estimate mortality, fertility and population.", no_args_is_help=True)

app.add_typer(indicators.app)
app.add_typer(mortality.app)
app.add_typer(projection.app)
app.add_typer(fertility.app)
app.add_typer(marriages.app)
app.add_typer(regions.app)
app.add_typer(quality.app)
