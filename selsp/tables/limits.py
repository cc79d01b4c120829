"""The largest input that the readers take."""

from selsp.core.errors import InputError

FILE_BYTES = 2**30
UNPACKED_BYTES = 512 * 2**20
ROWS = 5_000_000
COLUMNS = 5_000
CELLS = 50_000_000
PRODUCTS = 2_000
PERIODS = 1_000
HISTORY_PRODUCTS = 100_000
HISTORY_ROWS = 20_000_000
HISTORY_FILES = 5_000
PLANT_ROWS = 250_000
"""Rows of a table of a plant or a plan, each of which becomes a Python object."""


def require_at_most(limit: int, count: int, what: str, place: object, fix: str) -> None:
    """Refuse a count beyond its limit."""
    if count > limit:
        raise InputError(f"{place}: {count:,} {what}, and the limit is {limit:,}. {fix}.")


def require_grid_fits(rows: int, columns: int, place: object) -> None:
    """Refuse a sheet that is too long, too wide or too large."""
    fix = "Delete the rows and columns that are not needed"
    require_at_most(ROWS, rows, "rows", place, fix)
    require_at_most(COLUMNS, columns, "columns", place, fix)
    require_at_most(CELLS, rows * columns, "cells", place, fix)
