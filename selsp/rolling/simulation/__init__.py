"""The one simulator of lot sizing, and the schedules that it runs. Start at `simulator.py`."""
