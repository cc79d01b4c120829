"""Published planners that add stock to a deterministic schedule. Start at `safety_stock.py`."""
