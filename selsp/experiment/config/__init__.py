"""From config files and a command line to checked settings. Start at `compose.py`."""
