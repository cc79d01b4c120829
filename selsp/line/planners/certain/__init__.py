"""Planners for certain demand: the economic lot scheduling problem. Start at `frame.py`."""
