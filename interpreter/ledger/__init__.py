"""Published levels, their corrections, and the values of today."""
