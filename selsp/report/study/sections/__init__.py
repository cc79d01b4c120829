"""The sections of a study's page, a module for each topic. Start at `ranking.py`."""
