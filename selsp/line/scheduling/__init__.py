"""From a plan and today's stock to dated runs and their risks. Start at `schedule.py`."""
