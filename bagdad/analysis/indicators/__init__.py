"""The standard indicators: simple measures, each with one definition, so that places can be compared."""
