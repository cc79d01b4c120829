"""Studies: their grid of cells, and the keys that say which are stored. Start at `run.py`."""
