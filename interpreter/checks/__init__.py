"""Graph to diagnostics, one file a check."""
