"""A second module of the user's, which workers need too."""

SCALE = 1
