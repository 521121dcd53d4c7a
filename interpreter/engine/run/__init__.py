"""Loads the inputs, and works the planned stages out."""
