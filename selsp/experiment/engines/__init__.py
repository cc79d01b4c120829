"""What computes cells, in this process or on Ray. Start at `inline.py`."""
