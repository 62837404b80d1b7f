"""The calls of `Bank`, in groups."""
