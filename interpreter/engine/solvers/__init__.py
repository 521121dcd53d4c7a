"""Solves an optimisation by the method that its form calls for."""
