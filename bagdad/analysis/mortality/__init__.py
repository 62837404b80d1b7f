"""Life tables, crude rates, and mortality against prices."""
