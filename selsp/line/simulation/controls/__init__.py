"""The controls, which decide what the machine makes next and when. Start at `cyclic.py`."""
