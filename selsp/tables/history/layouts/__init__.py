"""Which columns of a history hold what, by their headers and cells. Start at `choice.py`."""
