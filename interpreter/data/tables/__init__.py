"""Cells to typed rows: numbers, days, times and texts that remember their file and row."""
