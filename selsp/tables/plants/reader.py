"""A plant of any family, from a CSV file, a folder of them or a workbook."""

from pathlib import Path
from typing import Any, NamedTuple

from selsp import jobshop, line, rolling
from selsp.core.errors import InputError
from selsp.tables import columns
from selsp.tables.examples import resolve
from selsp.tables.history.history import History
from selsp.tables.history.reader import load_history
from selsp.tables.plants.files import plant_sheets
from selsp.tables.plants.jobshop import read_shop
from selsp.tables.plants.line import read_line
from selsp.tables.plants.rolling import read_lot_sizing
from selsp.tables.plants.setups import check_setups
from selsp.tables.reading import Reading, counted, logged_reading
from selsp.tables.records import records
from selsp.tables.sheets.sheet import Sheet
from selsp.tables.table import find_table
from selsp.tables.values.numbers import parse_numbers
from selsp.tables.values.units import words_of

Plant = line.Plant | jobshop.Plant | rolling.Plant


class Loaded(NamedTuple):
    """What a user's files hold."""

    plant: Plant
    history: History | None


def read_plant(path: str | Path, *, history: str | Path | None = None, **settings: Any) -> Plant:
    """Read a plant from your own files.

    What was understood and what had to be assumed goes to the logger ``selsp.tables``.

    Args:
        path: A CSV file, a folder of them, a workbook, or an example such as ``"example:line"``.
        history: A file or folder of past sales, to which the demand is then fitted.
        **settings: Keys of the table ``settings``, such as ``hours_per_day=16``. They overrule it.

    Returns:
        The ``Plant`` of the family that the tables describe, in one time unit throughout.

    Raises:
        InputError: With every fault that the files have, and its fix.

    Example:
        >>> selsp.read_plant("example:jobshop", hours_per_day=18).family
        'jobshop'
    """
    with logged_reading(settings) as reading:
        return load_plant(resolve(path), reading, None if history is None else Path(history)).plant


def load_plant(
    path: Path, reading: Reading, history: Path | None = None, replay: bool = False
) -> Loaded:
    """The plant in a file or folder, whose tables tell its family, and the sales in `history`.

    Lot sizing takes its demand from its forecast, so there a history is only to `replay`.
    """
    sheets = plant_sheets(path, reading, history)
    if "settings" in sheets:
        _read_settings(sheets.pop("settings"), reading)
    for name in ("sales_days", "sales_time"):
        if reading.is_given(name) and "calendar" not in sheets:
            raise InputError(f"{path}: {name} needs a line with a table calendar; add its shifts")
    sales = None if history is None else load_history(history, reading)
    if "forecast" in sheets:
        _refuse_others(path, sheets, "forecast")
        if sales is not None and not replay:
            raise InputError(
                f"{path}: the forecast gives this plant's demand; leave out the history"
            )
        plant: Plant = read_lot_sizing(sheets, reading)
        if sales is not None and reading.settings.time_unit is None:
            raise InputError(f"{path}: give the length of a period, as in --set time_unit=week")
    elif "operations" in sheets:
        _refuse_others(path, sheets, "operations")
        plant = read_shop(sheets, reading, sales)
    else:
        plant = read_line(sheets, reading, sales)
    if reading.names_units or not isinstance(plant, rolling.Plant):
        reading.note_units(path)
    if not isinstance(plant, rolling.Plant):
        check_setups(plant, path, reading)
    _summarise(plant, path, reading)
    return Loaded(plant, sales)


def _summarise(plant: Plant, path: Path, reading: Reading) -> None:
    kind = {"line": "a line", "jobshop": "a job shop", "rolling": "a lot-sizing plant"}
    if isinstance(plant, rolling.Plant):
        time = f"over {len(plant.capacity):,} {reading.settings.time_unit or 'period'}s"
    else:
        time = f"with times and rates by the {reading.time_unit}"
    whole = f"{kind[plant.family]} of {counted(len(plant.products), 'product')}, {time}"
    for place, text in [(str(path), whole), *reading.columns.items()]:
        reading.summarise(place, f"read {text}", is_routine=True)


def _refuse_others(path: Path, sheets: dict[str, Sheet], table: str) -> None:
    if others := sorted(sheets.keys() - {"products", table}):
        raise InputError(f"{path}: a plant cannot have both {table} and {others[0]}; remove one")


def _read_settings(sheet: Sheet, reading: Reading) -> None:
    table = find_table(sheet, columns.SETTINGS, reading)
    table.require("setting", "value")
    numbers = parse_numbers(
        table.body.cells([table.found["value"]]), reading.settings.decimal, None
    )
    values: dict[str, Any] = {}
    for (place, fields, _), cell in zip(
        records(table, ["setting"]), numbers.iter_rows(named=True), strict=True
    ):
        if cell["ambiguous"]:
            reading.problem(place, f"{cell['text']} is ambiguous; write it without a separator")
        elif fields.keys() == {"setting", "value"}:
            value = fields["value"] if cell["value"] is None else cell["value"]
            values["_".join(words_of(fields["setting"]))] = value
    with reading.collecting(table.place):
        reading.set_defaults(values)
    reading.check()
