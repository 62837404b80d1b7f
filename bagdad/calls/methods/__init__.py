"""The calls that run a method, a file for each family.

The methods and the plots are slow to load, so each call imports its own.
"""
