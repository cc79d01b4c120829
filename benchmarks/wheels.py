"""The line simulator beside a SimPy model of the same wheel, and the time that a plan takes."""

from functools import partial
from statistics import fmean
from typing import cast

import numpy as np

import selsp
from benchmarks.ratio import Ratio, cpu_seconds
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
        *simulation(plants[0]),
        planning("paper", plants, WHEEL_CONTROLS, target=2),
        planning("verified", plants, ["no_idle", "bounded_cycle"], target=10),
    ]


def simulation(plant: Plant) -> list[Ratio]:
    """Both models run the no_idle wheel and keep its cost and its three services."""
    plan = cast(Plan, selsp.plan(plant, "no_idle", tuning="paper"))
    programme = Programme.of(plant, plan)
    window = window_for(programme, 1000)
    draw = partial(sample, plant, window, Streams(0))
    stretch, model = draw(), SimPyWheel(plant, plan, seed=0)
    orders = int(np.isfinite(stretch.tapes.times).sum()) - len(plant.products)
    peer = cpu_seconds(lambda: model.measure(5 * YEAR)) / model.orders
    replayed = cpu_seconds(lambda: simulate(programme, stretch).books(), repeats=20) / orders
    sampled = cpu_seconds(lambda: simulate(programme, draw()).books(), repeats=10) / orders
    return [
        Ratio(
            f"line simulator, {name}: orders a second over SimPy's",
            peer / ours,
            f"{ours * 1e9:.1f} ns an order against {peer * 1e9:,.0f} ns",
            at_least=target,
        )
        for name, ours, target in (("replaying", replayed, 500), ("sampling too", sampled, 50))
    ]


def planning(tuning: str, plants: list[Plant], controls: list[str], target: float) -> Ratio:
    """The mean over plants and controls. No plan may reuse the sequences of another."""

    def plan(plant: Plant, control: str) -> None:
        candidate_sequences.cache_clear()
        selsp.plan(plant, control, tuning=tuning)

    times = [
        cpu_seconds(partial(plan, plant, control), repeats=1)
        for plant in plants
        for control in controls
    ]
    detail = f"{min(times):.1f} to {max(times):.1f} s; the paper's take 106 to 2,535 s"
    return Ratio(f"wheel plan, tuning={tuning}: mean seconds", fmean(times), detail, at_most=target)
