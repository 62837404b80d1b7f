"""A population's history, from its yearly births and deaths."""
