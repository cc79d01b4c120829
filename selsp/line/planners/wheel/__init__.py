"""The quasi-fixed cycles of Briskorn, Zeise and Packowski. Start at `planner.py`."""
