"""Files or DataFrames, to typed rows, to the inputs of a run; vendors' exports; exchange calendars."""
