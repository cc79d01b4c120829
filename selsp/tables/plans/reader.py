"""A plan from plan.json, from the workbook that selsp wrote, or from a sheet that someone typed."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any, cast

from selsp import line
from selsp.core.errors import InputError
from selsp.core.model import BasePlan, BasePlant, Scalar
from selsp.core.rule_paths import rules_from
from selsp.tables import columns
from selsp.tables.headers import key_of
from selsp.tables.plans.quantities import note_unread_quantities
from selsp.tables.plans.settings import Setting, parted, read_settings, settings_of
from selsp.tables.plans.typed import FAMILIES, Typed, are_alike
from selsp.tables.plants.reader import Plant
from selsp.tables.reading import Reading, logged_reading
from selsp.tables.sheets.encodings import encoding_of
from selsp.tables.sheets.files import Loader, choose_among, open_sheets, read_bytes
from selsp.tables.sheets.sheet import Sheet
from selsp.tables.table import columns_named

_NEWEST_FORMAT = 2

ORIGINAL = "plan.json"
"""The hidden sheet of plan.xlsx that keeps the plan as it was written, to tell what was edited."""
CONTROL = "control"
"""The sheet of a plan's settings."""


def read_plan(
    path: str | Path, plant: BasePlant, *, config_dir: str | Path | None = None, **settings: Any
) -> BasePlan:
    """Read a plan from ``plan.json``, ``plan.xlsx`` or a sheet that you typed.

    Args:
        path: The file.
        plant: The plant that the plan is for.
        config_dir: The only folder from which a rule of your own may be imported.
        **settings: As for ``read_plant``. If a typed plan's headers name units, give the plant's
            ``time_unit`` and ``hours_per_day``.

    Returns:
        The ``Plan`` of the plant's family.

    Raises:
        InputError: If the file cannot be read, or names a product that the plant lacks.

    Example:
        >>> plant = selsp.generate("elsp_published", names=["three_items"])[0].plant
        >>> plan = selsp.plan(plant, "common_cycle")
        >>> with open("plan.json", "w") as file:
        ...     print(plan.model_dump_json(), file=file)
        >>> selsp.read_plan("plan.json", plant) == plan
        True
    """
    with logged_reading(settings) as reading, rules_from(config_dir):
        return load_plan(Path(path), plant, reading)


def load_plan(path: Path, plant: BasePlant, reading: Reading) -> BasePlan:
    """The plan in a file. Changes to the rows and settings of a plan.xlsx count."""
    data = read_bytes(path)
    if path.suffix.lower() == ".json" or data.lstrip().startswith(b"{"):
        plan = _from_json(data.decode(encoding_of(data, str(path), reading)), path, plant)
        if isinstance(plan, line.Plan) and isinstance(plant, line.Plant):
            note_unread_quantities(plan, plant, str(path), reading)
        return plan
    loaders = open_sheets(path, reading)
    if not {ORIGINAL, "plan"} <= loaders.keys():
        return _from_sheets(loaders, path, plant, None, reading)
    original = _from_json("".join(loaders[ORIGINAL]().column(0).str.slice(1)), path, plant)
    if not original.rows() and loaders["plan"]().text.is_empty():
        return original
    notes = len(reading.notes)
    plan = _from_sheets(loaders, path, plant, original, reading)
    if are_alike(_tables(plan), _tables(original)):
        del reading.notes[notes:]
        return original
    reading.note(path, f"the rows differ from those that {original.method} made, and yours count")
    return plan


def _from_sheets(
    loaders: Mapping[str, Loader],
    path: Path,
    plant: BasePlant,
    original: BasePlan | None,
    reading: Reading,
) -> BasePlan:
    """The settings stand under the rows or on their own sheet, or else are the original's."""
    controls = [title for title in loaders if key_of(title) == CONTROL and len(loaders) > 1]
    others = {title: load for title, load in loaders.items() if title not in controls}
    titles = "plan, wheel, runs, lots, sequence"
    whole = others["plan"]() if original else choose_among(others, path, reading, titles, _columns)
    rows, table = parted(whole)
    if table and controls:
        raise InputError(f"{table.place}: the sheet {controls[0]!r} has settings too; keep one")
    if table and rows.text.is_empty():
        raise InputError(f"{table.place}: put the plan's rows above its settings")
    settings = settings_of(original) if original else []
    if table := loaders[controls[0]]() if controls else table:
        found = read_settings(table, cast(Plant, plant).names, reading)
        # Those that were not edited keep the digits that a workbook drops.
        settings = settings if are_alike(_as_rows(found), _as_rows(settings)) else found
    typed = Typed(rows, settings, (table or rows).place, original)
    return FAMILIES[plant.family].read(typed, plant, reading)


def _tables(plan: BasePlan) -> list[dict[str, Scalar]]:
    return [*plan.rows(), *_as_rows(settings_of(plan))]


def _as_rows(settings: list[Setting]) -> list[dict[str, Scalar]]:
    return [setting._asdict() for setting in settings]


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


def _columns(sheet: Sheet) -> int:
    known = (*columns.RUNS, *columns.LOTS, *columns.SHOP_PLAN)
    return max((len(columns_named(row, known)) for row in sheet.top), default=0)
