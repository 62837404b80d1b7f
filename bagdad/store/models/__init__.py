"""The tables of a bank. Importing any of them registers them all, since they refer to each other."""

from bagdad.store.models import catalogue, choices, data, log, quality

__all__ = ["catalogue", "choices", "data", "log", "quality"]
