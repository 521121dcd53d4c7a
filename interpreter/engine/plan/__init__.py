"""What to work out, in which order, and over which days."""
