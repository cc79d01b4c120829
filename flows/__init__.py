"""Prefect flows: a study, and its scheduled refresh."""
