"""Independent models and example plants for `selsp.rolling`."""
