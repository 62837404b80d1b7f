"""A table's layout says which of its cells give which variable."""
