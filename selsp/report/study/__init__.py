"""A study's page, figures and tables. Start at `report.py`."""
