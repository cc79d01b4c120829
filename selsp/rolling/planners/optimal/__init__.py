"""`optimal`: the exact policy for up to three products. Start at `planner.py`."""
