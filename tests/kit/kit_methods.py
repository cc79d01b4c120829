"""A generator and a method that cost next to nothing, and that misbehave on request."""

import ctypes
import os
import time
from pathlib import Path
from typing import Literal

from kit_helper import SCALE

from selsp import InfeasibleError, Instance, Streams, line


def one_product(*, count: int, setup_cost: float = 50):
    """Plant i has demand i + 1, so a lot q costs setup_cost (i + 1) / q + q / 2 (1 - load)."""
    for number in range(count):
        product = line.Product(
            name="A",
            demand_rate=number + 1,
            production_rate=2 * (number + 1),
            holding_cost=1,
            setup_cost=setup_cost,
        )
        plant = line.Plant(products=[product], availability="as_made")
        yield Instance(f"p{number}", plant, {"demand": number + 1, "parity": "eo"[number % 2]})


def fixed_lot(
    plant: line.Plant,
    streams: Streams,
    *,
    lot: float,
    pause: float = 0,
    trouble: Literal["none", "infeasible", "raise", "hang", "crash"] = "none",
):
    """Only the cell with demand 2 and lot 20 has the trouble, and not once KIT_MENDED exists.

    Cells with a demand of KIT_GATE_FROM or more wait until the file KIT_GATE exists.
    """
    demand = plant.products[0].demand_rate
    if log := os.environ.get("KIT_LOG"):
        with Path(log).open("a") as file:
            print(os.getpid(), os.getppid(), os.environ.get("KIT_NODE"), demand, file=file)
    while "KIT_GATE" in os.environ and demand >= int(os.environ.get("KIT_GATE_FROM", 0)):
        if Path(os.environ["KIT_GATE"]).exists():
            break
        time.sleep(0.05)
    if pause:
        time.sleep(pause)
    if (demand, lot) == (2, 20) and not Path(os.environ.get("KIT_MENDED", "no file")).exists():
        _misbehave(trouble)
    run = line.Run(product="A", quantity=lot * SCALE, idle=lot * SCALE / demand / 2)
    return line.Plan(runs=[run], cost=lot, figures={"draw": streams.generator().random()})


def _misbehave(trouble):
    if trouble == "infeasible":
        raise InfeasibleError("twenty is too many")
    if trouble == "raise":
        raise ZeroDivisionError("the kit divides by zero")
    if trouble == "hang":
        ctypes.PyDLL(None).sleep(1000)  # In C and holding the interpreter's lock, as a solver may.
    if trouble == "crash":
        ctypes.string_at(0)
