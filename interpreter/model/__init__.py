"""Syntax trees to one typed dependency graph: names, imports, variants, amendments and dimensions."""
