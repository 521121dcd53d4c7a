"""Typed rows to a run's inputs: the members of dimensions, and checked values by day or by time."""
