"""Keeps the import paths and names of earlier releases working. Only `bagdad/__init__.py` may import it."""
