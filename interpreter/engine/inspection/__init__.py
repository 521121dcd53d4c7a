"""Looks at single values after a run, and follows a missing one back to where it began."""
