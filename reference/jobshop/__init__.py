"""Independent models and example plants for `selsp.jobshop`."""
