"""A plant of any family from its tables. Start at `reader.py`."""
