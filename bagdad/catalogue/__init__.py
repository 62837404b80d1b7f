"""Cards of places, registers and surveys, and searches of them and of the series."""
