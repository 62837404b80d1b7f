"""Demography and statistics on NumPy arrays. No database, no files."""
