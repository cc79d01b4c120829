"""Methods that turn a lot-sizing plant into a plan. Start at `methods.py`."""
