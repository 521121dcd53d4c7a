"""Core formulas to Python functions over NumPy arrays."""
