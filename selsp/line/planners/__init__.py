"""Methods that turn a line into a cyclic plan."""
