"""Vendors' exports, recognised by their layouts and merged into a folder of tables."""
