"""Stable populations, and fertility from a census."""
