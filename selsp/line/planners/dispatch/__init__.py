"""Our own rule, tuned on the simulator. Start at `rule.py`."""
