"""The line simulator beside two models of the same wheel, and what a plan takes."""

from functools import partial
from itertools import count
from statistics import fmean
from typing import cast

import numpy as np

import selsp
from benchmarks.ratio import Ratio, cpu_seconds, in_new_process, peak_gigabytes
from reference.line.compiled_wheel import CompiledWheel
from reference.line.examples import WHEEL_CONTROLS
from reference.line.simpy_wheel import SimPyWheel
from selsp.line import Plan, Plant
from selsp.line.planners.wheel.sequences import candidate_sequences
from selsp.line.simulation.demand import sample, window_for
from selsp.line.simulation.programme import Programme
from selsp.line.simulation.simulator import simulate
from selsp.stochastic.streams import Streams

YEAR = 8760


def measure() -> list[Ratio]:
    """On the first instances of the two random scenarios."""
    first = (selsp.generate(name, count=1)[0] for name in ("random_1", "random_2"))
    plants = [cast(Plant, instance.plant) for instance in first]
    return [
        memory(),  # First, because a new process inherits its parent's peak.
        *simulation(plants[0]),
        planning("verified", plants, target=10),
        planning("paper", plants, target=2),
    ]


def simulation(plant: Plant) -> list[Ratio]:
    """All run the no_idle wheel and keep its cost and its three services.

    Sampling is set against sampling, and replaying against replaying.
    """
    plan = cast(Plan, selsp.plan(plant, "no_idle", tuning="paper"))
    programme, numbers = Programme.of(plant, plan), count()
    draw = partial(sample, plant, window_for(programme, 1000), Streams(0))
    stretch, compiled = draw(), CompiledWheel(plant, plan, seed=0)
    orders = int(np.isfinite(stretch.tapes.times).sum()) - len(plant.products)
    replayed = cpu_seconds(lambda: simulate(programme, stretch).books(), 30) / orders
    sampled = cpu_seconds(lambda: simulate(programme, draw(next(numbers))).books(), 30) / orders
    tapes = [stretch.tapes.knots(product) for product in range(len(plant.products))]
    recorded = [
        zip(np.diff(at).tolist(), np.diff(sold).tolist(), strict=True) for at, sold in tapes
    ]
    peers = {
        "SimPy's, both replaying": (SimPyWheel(plant, plan, 0, recorded), 3, replayed, 500),
        "SimPy's, both sampling": (SimPyWheel(plant, plan, 0), 3, sampled, 50),
        "a compiled event loop's, both sampling": (compiled, 30, sampled, 5),
    }
    ratios = []
    for name, (model, repeats, ours, target) in peers.items():
        duration = stretch.window.end if model is compiled else 5 * YEAR
        peer = cpu_seconds(partial(model.measure, duration), repeats) / model.orders
        detail = f"{ours * 1e9:.1f} ns an order against {peer * 1e9:,.1f} ns"
        ratios.append(Ratio(f"orders a second over {name}", peer / ours, detail, at_least=target))
    return ratios


def planning(tuning: str, plants: list[Plant], target: float) -> Ratio:
    """The mean over plants and controls. No plan may reuse the sequences of another.

    Only the verified tuning meets the service targets on fresh demand.
    """

    def plan(plant: Plant, control: str) -> None:
        candidate_sequences.cache_clear()
        selsp.plan(plant, control, tuning=tuning)

    plan(plants[0], "bounded_cycle")  # Compiles the kernels.
    times = [
        cpu_seconds(partial(plan, plant, control), repeats=1)
        for plant in plants
        for control in WHEEL_CONTROLS
    ]
    detail = f"{min(times):.1f} to {max(times):.1f} s; the paper's take 106 to 2,535 s"
    return Ratio(f"wheel plan, tuning={tuning}: mean seconds", fmean(times), detail, at_most=target)


def memory() -> Ratio:
    """`auto` runs the published planners too, and beverage_1 is the largest company template."""
    gigabytes = min(in_new_process(_peak_of_a_cell) for _ in range(2))  # The first may compile.
    detail = "auto plans and scores the 63 products of beverage_1"
    return Ratio("a cell's process: peak GB", gigabytes, detail, at_most=0.5)


def _peak_of_a_cell() -> float:
    plant = selsp.generate("beverage_1", storage=None, service_measure="fill")[0].plant
    selsp.simulate(plant, selsp.plan(plant, "auto"))
    return peak_gigabytes()
