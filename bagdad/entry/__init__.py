"""Typed acts, counts and cards become batches. The forms here know no terminal."""
