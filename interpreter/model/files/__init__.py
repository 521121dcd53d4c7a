"""Finds rule files, and gathers the statements of each index from what it includes and extends."""
