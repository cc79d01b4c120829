"""The one simulator of a line. Start at `simulator.py`."""
