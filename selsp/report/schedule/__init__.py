"""A schedule as a page, a workbook and a table. Start at `report.py`."""
