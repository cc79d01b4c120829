"""Published instances and figures, each with its source, and example plants."""
