"""`dispatch_periods`: learn what stocks cost, and search for lots. Start at `planner.py`."""
