"""Files or DataFrames to validated arrays; exchange calendars."""
