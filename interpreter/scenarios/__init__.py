"""Golden scenarios, their coverage, and mutation."""
