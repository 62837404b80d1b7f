"""From parishes to a region."""
