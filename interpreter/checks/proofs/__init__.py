"""What `rules check` proves, refutes or leaves undecided."""
