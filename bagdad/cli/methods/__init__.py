"""The commands of `analyse`, a file for each family of methods."""
