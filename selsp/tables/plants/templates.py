"""Empty plants to fill in, and the examples that ship with selsp."""

import csv
from pathlib import Path

import polars as pl

from selsp.core.errors import InputError
from selsp.tables.examples import Kind, example_folder
from selsp.tables.plans.workbook_out import Grid, workbook
from selsp.tables.sheets.csv_out import csv_text
from selsp.tables.sheets.files import write_files

Tables = dict[str, list[list[str]]]

_HEADERS: dict[Kind, dict[str, str]] = {
    "line": {
        "products": "product production_rate holding_cost demand_rate demand_sd group setup_time "
        "setup_cost service_level service_measure space backorder_cost lost_sale_cost "
        "min_lot lot_multiple stock description",
        "changeovers": "from to time cost",
        "calendar": "day start end",
        "settings": "setting value",
    },
    "jobshop": {
        "products": "product holding_cost demand_rate demand_sd service_level",
        "operations": "product step machine unit_time setup_time setup_cost",
        "settings": "setting value",
    },
    "lotsizing": {
        "products": "product unit_time holding_cost setup_cost setup_time initial_stock demand_cv "
        "service_level backorder_cost",
        "forecast": "period capacity",
        "settings": "setting value",
    },
}
_HEADERS["shifts"] = _HEADERS["line"]


def write_template(path: Path, kind: Kind, example: bool = False) -> list[Path]:
    """Write a workbook if `path` ends in .xlsx, or else a folder of CSV files. None is replaced."""
    tables = (
        _example(kind)
        if example
        else {name: [text.split()] for name, text in _HEADERS[kind].items()}
    )
    contents = _files(path, tables)
    for file in contents:
        if file.exists():
            raise InputError(f"{file} exists already; move it or choose another path")
    write_files(contents)
    return list(contents)


def _example(kind: Kind) -> Tables:
    return {
        file.stem: list(csv.reader(file.read_text(encoding="utf-8").splitlines()))
        for file in sorted(
            example_folder(kind).glob("*.csv"),
            key=lambda file: (file.stem != "products", file.stem),
        )
    }


def _files(path: Path, tables: Tables) -> dict[Path, bytes]:
    if path.suffix.lower() == ".xlsx":
        sheets: dict[str, Grid] = {
            name: [rows[0], *([_typed(cell) for cell in row] for row in rows[1:])]
            for name, rows in tables.items()
        }
        return {path: workbook(sheets, text_columns=("product", "group", "machine", "from", "to"))}
    if path.suffix.lower() == ".csv":
        raise InputError(f"{path}: a plant has several tables; name a folder or an .xlsx file")
    return {path / f"{name}.csv": _csv(rows) for name, rows in tables.items()}


def _csv(rows: list[list[str]]) -> bytes:
    frame = pl.DataFrame(rows[1:], dict.fromkeys(rows[0], pl.String), orient="row")
    return csv_text(frame.select(pl.all().replace("", None))).encode()


def _typed(cell: str) -> str | float | None:
    try:
        return float(cell)
    except ValueError:
        return cell or None
