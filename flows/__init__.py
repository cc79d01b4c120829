"""Prefect flows: a study, and its scheduled refresh. Start at `study.py`."""
