"""Explaining, comparing, testing and reporting on rule files."""
