"""The page that shows one plan. Start at `report.py`."""
