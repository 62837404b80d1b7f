"""Pull validated series, call an engine, label the result."""
