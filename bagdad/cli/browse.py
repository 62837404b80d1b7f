"""The commands that look through a bank, under the names that programs import them by."""

from bagdad.cli.catalogue import app as catalogue
from bagdad.cli.catalogue import search
from bagdad.cli.corrections import history, list_records, records

__all__ = ["catalogue", "history", "list_records", "records", "search"]
