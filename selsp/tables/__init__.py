"""Users' CSV and Excel files, read into checked models. Start at `plants/reader.py`."""
