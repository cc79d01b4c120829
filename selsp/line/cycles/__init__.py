"""The arithmetic of a cycle at mean demand, for planners and simulator. Start at `items.py`."""
