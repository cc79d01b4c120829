"""Comparisons, checks of published figures, charts and reports."""
