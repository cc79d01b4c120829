"""Our default planner, which races the others and improves the winner. Start at `planner.py`."""
