"""The validation gate, tables of counts, and file writers."""
