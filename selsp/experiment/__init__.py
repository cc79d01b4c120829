"""Studies: their config, grid of cells, keys and engines."""
