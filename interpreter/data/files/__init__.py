"""Bytes to cells: which files make up a table, and a reader for each kind of file."""
