"""Cells of text become dates, ages, codes and counts."""
