"""Graph and arrays to values: planning, evaluation, built-ins and solvers."""
