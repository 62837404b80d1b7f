"""Commands of `analyse`."""

import typer

app = typer.Typer()
