"""Sales histories, and the demand that is fitted to them. Start at `reader.py`."""
