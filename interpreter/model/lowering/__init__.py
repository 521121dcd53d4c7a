"""Statements to the core: names, types, `where`, functions and amendments are all settled here."""
