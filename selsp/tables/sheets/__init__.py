"""From the bytes of a file to a grid of cells, and back. Start at `files.py`."""
