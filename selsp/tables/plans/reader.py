"""A plan from plan.json, from the workbook that selsp wrote, or from a sheet that someone typed."""

import json
import math
from pathlib import Path
from typing import Any

from selsp.core.errors import InputError
from selsp.core.model import BasePlan, BasePlant, Scalar
from selsp.core.rule_paths import rules_from
from selsp.tables import columns
from selsp.tables.plans.typed import FAMILIES
from selsp.tables.reading import Reading, logged_reading
from selsp.tables.sheets.encodings import encoding_of
from selsp.tables.sheets.files import choose_sheet, open_sheets, read_bytes
from selsp.tables.sheets.sheet import Sheet
from selsp.tables.table import columns_named

_NEWEST_FORMAT = 2

ORIGINAL = "plan.json"
"""The hidden sheet of plan.xlsx that keeps what its rows do not show, such as the control."""


def read_plan(
    path: str | Path, plant: BasePlant, *, config_dir: str | Path | None = None, **settings: Any
) -> BasePlan:
    """The plan for a plant in a JSON, CSV or Excel file. `settings` are as for `read_plant`.

    A plan may name a rule of your own only if its module lies under `config_dir`.
    """
    with logged_reading(settings) as reading, rules_from(config_dir):
        return load_plan(Path(path), plant, reading)


def load_plan(path: Path, plant: BasePlant, reading: Reading) -> BasePlan:
    """The plan in a file. Changes to the rows of a plan.xlsx count."""
    data = read_bytes(path)
    if path.suffix.lower() == ".json" or data.lstrip().startswith(b"{"):
        return _from_json(data.decode(encoding_of(data, str(path), reading)), path, plant)
    loaders = open_sheets(path, reading)
    if not {ORIGINAL, "plan"} <= loaders.keys():
        sheet = choose_sheet(path, reading, "plan, wheel, runs, lots, sequence", _plan_columns)
        return FAMILIES[plant.family].read(sheet, plant, None, reading)
    original = _from_json("".join(loaders[ORIGINAL]().column(0).str.slice(1)), path, plant)
    if not original.rows() and loaders["plan"]().text.is_empty():
        return original
    notes = len(reading.notes)
    plan = FAMILIES[plant.family].read(loaders["plan"](), plant, original, reading)
    if _are_alike(plan.rows(), original.rows()):
        del reading.notes[notes:]
        return original
    reading.note(path, f"the rows differ from those that {original.method} made, and yours count")
    return plan


def original_cells(plan: BasePlan) -> list[str]:
    """The plan's JSON in pieces that fit a cell and that no tidying of cells can change."""
    text = json.dumps(plan.model_dump(mode="json"), separators=(",", ":")).replace(" ", r"\u0020")
    return [f">{text[start : start + 30_000]}" for start in range(0, len(text), 30_000)]


def _from_json(text: str, path: Path, plant: BasePlant) -> BasePlan:
    try:
        fields = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: this is not JSON ({error}); correct it") from None
    family = FAMILIES[plant.family]
    if not isinstance(fields, dict) or family.key not in fields:
        raise InputError(
            f"{path}: a plan for this plant lists its {family.key!r}; is it another's?"
        )
    if isinstance(fields.get("format"), int) and fields["format"] > _NEWEST_FORMAT:
        raise InputError(f"{path}: its format is {fields['format']}; upgrade selsp")
    try:
        return family.plan(**fields)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _plan_columns(sheet: Sheet) -> int:
    known = (*columns.RUNS, *columns.LOTS, *columns.SHOP_PLAN)
    return max((len(columns_named(row, known)) for row in sheet.top), default=0)


def _are_alike(rows: list[dict[str, Scalar]], others: list[dict[str, Scalar]]) -> bool:
    """A workbook keeps about 15 digits."""

    def is_alike(a: Scalar, b: Scalar) -> bool:
        return math.isclose(a, b) if isinstance(a, float) and isinstance(b, float) else a == b

    return len(rows) == len(others) and all(
        is_alike(value, other.get(key))
        for row, other in zip(rows, others, strict=True)
        for key, value in row.items()
    )
