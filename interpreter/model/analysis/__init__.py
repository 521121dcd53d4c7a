"""What can be told of the core without data: ranges, and how far each read reaches in time."""
