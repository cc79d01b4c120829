"""The one simulator of a job shop. Start at `simulator.py`."""
