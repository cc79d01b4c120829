"""Plans and scores as files, in and out. Start at `reader.py`."""
