"""A generator and a method that cost next to nothing, and that misbehave on request."""

import ctypes
import os
import signal
import subprocess
import sys
import time
from pathlib import Path
from typing import Literal

from kit_helper import SCALE

from selsp import InfeasibleError, Instance, Streams, line

Trouble = Literal[
    "none", "infeasible", "raise", "hang", "crash", "hog", "spike", "child", "leak", "kill", "fill"
]
HOG_BYTES = 500_000_000
_leaked = []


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
    trouble: Trouble = "none",
):
    """Only the cell with demand 2 and lot 20 has the trouble, and not once KIT_MENDED exists.

    Cells with a demand of KIT_GATE_FROM or more wait until the file KIT_GATE exists. A file of
    that name and a demand, such as gate-3, frees only the cells with that demand.
    """
    demand = plant.products[0].demand_rate
    if log := os.environ.get("KIT_LOG"):
        with Path(log).open("a") as file:
            print(os.getpid(), os.getppid(), os.environ.get("KIT_NODE"), demand, file=file)
    if times := os.environ.get("KIT_TIMES"):
        with Path(times).open("a") as file:
            print(time.monotonic(), file=file)
    while "KIT_GATE" in os.environ and demand >= int(os.environ.get("KIT_GATE_FROM", 0)):
        if any(Path(os.environ["KIT_GATE"] + end).exists() for end in ("", f"-{demand:g}")):
            break
        time.sleep(0.05)
    if pause:
        time.sleep(pause)
    if trouble == "leak":  # In every cell.
        _leaked.append(b"x" * (HOG_BYTES // 5))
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
    if trouble == "kill":
        os.kill(os.getppid(), signal.SIGKILL)  # The Ray worker.
        time.sleep(1000)
    _take_memory(trouble)


def _take_memory(trouble):
    if trouble in ("hog", "spike"):
        _held = b"x" * HOG_BYTES
        time.sleep(1000 * (trouble == "hog"))
    if trouble == "child":
        solver = f"import time; held = b'x' * {HOG_BYTES}; time.sleep(1000)"
        subprocess.run([sys.executable, "-c", solver])
    if trouble == "fill":
        # A made-up cgroup reads as full for exactly as long as this process lives.
        cgroup = Path(os.environ["KIT_CGROUP"])
        with (cgroup / "memory.max").open() as full:
            (cgroup / "next").symlink_to(f"/proc/{os.getpid()}/fd/{full.fileno()}")
            (cgroup / "next").replace(cgroup / "memory.current")
            time.sleep(1000)
