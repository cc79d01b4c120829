"""The Parquet store: schemas, writing, reading and SQL."""
