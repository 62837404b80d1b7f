"""Undoing batches, and what every change to stored rows must leave true."""
