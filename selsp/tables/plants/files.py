"""Which sheet or file of a plant is which table."""

import re
from functools import partial
from pathlib import Path

from selsp.core.errors import InputError
from selsp.tables import columns
from selsp.tables.headers import match_header
from selsp.tables.reading import Reading, listing
from selsp.tables.sheets.files import Loader, choose_sheet, open_sheets, tables_in
from selsp.tables.sheets.sheet import Sheet
from selsp.tables.table import columns_named


def plant_sheets(path: Path, reading: Reading, history: Path | None = None) -> dict[str, Sheet]:
    """The plant's tables by name. A lone file, or a sheet of any name, may hold `products`."""
    loaders = _in_folder(path, reading, history) if path.is_dir() else open_sheets(path, reading)
    titles = _titles(path, list(loaders)) if path.is_dir() or len(loaders) > 1 else {}
    sheets = {}
    for name, title in titles.items():
        with reading.collecting():
            sheets[name] = loaders[title]()
    reading.check()
    others = [title for title in loaders if title not in titles.values()]
    if "products" not in sheets:
        if not others or (path.is_dir() and len(others) > 1):
            raise InputError(
                f"{path}: there is no table named products among "
                f"{listing(loaders) or 'its files'}; add or rename one"
            )
        candidates = {title: loaders[title]() for title in others}
        others.remove(
            best := max(candidates, key=lambda title: _product_columns(candidates[title]))
        )
        sheets["products"] = candidates[best]
    if others:
        known = ", ".join(table.name for table in columns.TABLES)
        reading.note(path, f"did not read {listing(others)}; a plant's tables are {known}")
    # The template's optional tables may be left with only their header.
    needed = ("products", "operations", "forecast")
    return {
        name: sheet for name, sheet in sheets.items() if name in needed or sheet.text.height > 1
    }


def _in_folder(folder: Path, reading: Reading, history: Path | None) -> dict[str, Loader]:
    return {
        file.name: partial(choose_sheet, file, reading, file.stem, lambda sheet: sheet.text.height)
        for file in tables_in(folder)
        if history is None or file.resolve() != history.resolve()
    }


def _titles(path: Path, titles: list[str]) -> dict[str, str]:
    tables: dict[str, str] = {}
    for title in titles:
        # Excel and Google Sheets export a sheet as "Book - products.csv".
        stem = Path(title).stem.rpartition(" - ")[2] if path.is_dir() else title
        if match := match_header(re.sub(r"^[0-9]+", "", stem), columns.TABLES):
            name = match.column.name
            if tables.setdefault(name, title) != title:
                raise InputError(
                    f"{path}: both {tables[name]!r} and {title!r} are {name}; keep one"
                )
    return tables


def _product_columns(sheet: Sheet) -> int:
    wanted = (*columns.LINE_PRODUCTS, *columns.LOT_SIZING_PRODUCTS)
    return max((len(columns_named(row, wanted)) for row in sheet.top), default=0)
