"""Methods that turn a job shop into a plan. Start at `cpp.py` or `cbc.py`."""
