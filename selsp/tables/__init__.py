"""Users' CSV and Excel files, read into checked models."""
