"""Our figures beside the published ones, with a module a publication. Start at `scores.py`."""
