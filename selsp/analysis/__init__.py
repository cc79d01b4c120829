"""Statistics on stored results; nothing here draws or writes. Start at `standings.py`."""
