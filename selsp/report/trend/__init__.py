"""The page that follows a study's methods over its runs. Start at `files.py`."""
