"""The Parquet store: schemas, writing, reading and SQL. Start at `store.py`."""
