"""What a schedule reads beside its plant and plan. Start at `reader.py`."""
