"""Two rule files, or two settings of one, held against each other."""
