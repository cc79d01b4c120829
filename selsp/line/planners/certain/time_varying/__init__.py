"""Our planner for certain demand, whose lots vary within a cycle. Start at `planner.py`."""
