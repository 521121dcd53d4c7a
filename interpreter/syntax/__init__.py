"""Text to syntax tree, every node with its place in the file."""
