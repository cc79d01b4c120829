"""HTML pages and their charts, for one plan or for a study. Start at `page.py`."""
