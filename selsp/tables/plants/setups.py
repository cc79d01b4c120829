"""Whether a plant's setup times can be what its user meant."""

from pathlib import Path

import numpy as np

from selsp import jobshop, line
from selsp.core.errors import InputError
from selsp.core.timeline import Floats
from selsp.tables.reading import Reading

ABSURD_CYCLE_DAYS = 90


def check_setups(plant: line.Plant | jobshop.Plant, place: Path, reading: Reading) -> None:
    """Setups without a unit are often minutes or hours, and are taken in the plant's time unit."""
    times, cycle = _of_line(plant) if isinstance(plant, line.Plant) else _of_shop(plant)
    if not times.any():
        reading.note(place, "found no setup_time and no changeover time, so setups take no time")
    if not (times.any() and reading.has_bare_setups):
        return
    typical, day = np.median(times[times > 0]), reading.factor("duration", "day")
    finding = f"setups name no unit, and a typical one of {typical:g} {reading.time_unit}s"
    fix = f"name their unit in the header, or as in {reading.advice(setup_unit='minute')}"
    lasts_days = typical >= 2 * day or typical >= max(day, 1)
    if lasts_days and reading.names_units and not reading.is_given("time_unit"):
        right = reading.advice(setup_unit=reading.time_unit)
        raise InputError(f"{place}: {finding} is unlikely; {fix}. If it is right, use {right}")
    if cycle > ABSURD_CYCLE_DAYS * day:
        result = f"makes a cycle of all products last {cycle / day:,.0f} days or more"
        reading.note(place, f"warning: {finding} {result}; {fix}")


def _of_line(plant: line.Plant) -> tuple[Floats, float]:
    """The setup times, and about the shortest cycle that has room for them."""
    times, spare = plant.setup_times(), (1 - plant.utilisation) * plant.open_share
    if len(times) == 1:
        return times.ravel(), float(times[0, 0]) / spare
    between = np.where(np.eye(len(times), dtype=bool), np.nan, times)
    # The quickest way into each product is 0 within a group, so a typical change counts too.
    least = max(np.nanmin(between, axis=0).sum(), np.nanmedian(between))
    return between[~np.isnan(between)], float(least) / spare


def _of_shop(plant: jobshop.Plant) -> tuple[Floats, float]:
    """The setup times, and their largest sum on one machine."""
    operations = [operation for product in plant.products for operation in product.operations]
    sums: dict[str, float] = {}
    for operation in operations:
        sums[operation.machine] = sums.get(operation.machine, 0) + operation.setup_time
    return np.array([operation.setup_time for operation in operations]), max(sums.values())
