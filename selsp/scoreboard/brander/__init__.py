"""Our values of the figures in Brander's thesis. Start at `certain.py`."""
