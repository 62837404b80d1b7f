"""Dates, calendars, ages, code lists and schemes, as pure values."""
