"""From a run's values to its levels, notices and warnings, or to the error that keeps them from being published."""
