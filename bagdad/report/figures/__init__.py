"""The figure of each method, a file for each family."""
