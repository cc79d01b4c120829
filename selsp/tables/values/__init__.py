"""Numbers, dates, units and names as people write them. Start at `numbers.py`."""
