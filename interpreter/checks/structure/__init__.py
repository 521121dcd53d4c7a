"""The checks that a file must pass before it can run. They need no sympy."""
