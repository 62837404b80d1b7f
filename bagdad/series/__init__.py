"""Records and counts become one table of counts with coverage."""
