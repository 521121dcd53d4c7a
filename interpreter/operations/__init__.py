"""The built-ins, each declared once, and how the values that they work on are held."""
