"""Text files, workbooks and packages become tables of text."""
