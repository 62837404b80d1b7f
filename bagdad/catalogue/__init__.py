"""What the bank holds."""
