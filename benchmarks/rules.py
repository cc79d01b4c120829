"""A compiled rule beside the same rule in SimPy, the vector environment, and `dispatch`."""

import time
from functools import partial
from typing import cast

import numpy as np

import selsp
from benchmarks.ratio import Ratio, cpu_seconds, in_new_process, peak_gigabytes
from reference.line.examples import compiled_largest_gap, largest_gap, plan_with
from reference.line.simpy_rule import SimPyRule
from selsp.envs import LineVectorEnv
from selsp.line import Plant
from selsp.line.simulation.demand import sample, window_for
from selsp.line.simulation.line import line_of
from selsp.line.simulation.programme import Programme
from selsp.line.simulation.simulator import simulate
from selsp.stochastic.streams import Streams


def measure() -> list[Ratio]:
    regular = cast(Plant, selsp.generate("random_1", count=1)[0].plant)
    return [
        *simulation("25 skewed products", skewed(25)),
        *simulation("random_1", regular),
        environment(skewed(25)),
        *planning(25, most_seconds=30),
        *planning(100, most_seconds=180),
    ]


def skewed(products: int) -> Plant:
    return cast(Plant, selsp.generate("skewed", count=1, products=[products] * 2)[0].plant)


def simulation(name: str, plant: Plant) -> list[Ratio]:
    """Both models run one function, and keep its cost and its service."""
    cycle = line_of(plant).typical_cycle
    compiled, plain = (
        plan_with(plant, function, (cycle, cycle / 50), cover=2 * cycle)
        for function in (compiled_largest_gap, largest_gap)
    )
    programme = Programme.of(plant, compiled)
    draw = partial(sample, plant, window_for(programme, 1000), Streams(0))
    stretch = draw()
    orders = int(np.isfinite(stretch.tapes.times).sum()) - len(plant.products)
    duration = stretch.window.end * min(50_000 / orders, 1 / 3)
    tapes = [stretch.tapes.knots(product) for product in range(len(plant.products))]
    recorded = [(times[1:].tolist(), np.diff(totals).tolist()) for times, totals in tapes]
    replaying, sampling = (
        cpu_seconds(partial(model.measure, duration)) / model.orders
        for model in (SimPyRule(plant, plain, recorded=recorded), SimPyRule(plant, plain))
    )
    in_python = Programme.of(plant, plain)
    runs = {
        "compiled, both replaying": (lambda: simulate(programme, stretch).books(), replaying, 100),
        "compiled, both sampling": (lambda: simulate(programme, draw()).books(), sampling, None),
        "in Python, both replaying": (
            lambda: simulate(in_python, stretch).books(),
            replaying,
            None,
        ),
    }
    return [
        Ratio(
            f"a rule on {name}, {kind}: orders a second over SimPy's",
            peer / (ours := cpu_seconds(work, repeats=10) / orders),
            f"{ours * 1e9:,.0f} ns an order against {peer * 1e9:,.0f} ns",
            at_least=target,
        )
        for kind, (work, peer, target) in runs.items()
    ]


def environment(plant: Plant) -> Ratio:
    """The time in `step` alone, with its resets, under an agent that refills the largest gap."""
    env, products = LineVectorEnv(plant, num_envs=128), len(plant.products)
    observations, _ = env.reset(seed=0)
    env.step(np.zeros(env.num_envs, int))
    steps, episodes, seconds = 0, 0, 0.0
    while episodes < 2 * env.num_envs:
        gaps = observations[:, :products]
        actions = np.where(gaps.max(axis=1) > 1, gaps.argmax(axis=1), products)
        start = time.process_time()
        observations, _, _, ended, _ = env.step(actions)
        seconds += time.process_time() - start
        steps, episodes = steps + env.num_envs, episodes + ended.sum()
    detail = f"{products} products, {env.num_envs} copies, {steps / episodes:,.0f} steps an episode"
    return Ratio("vector environment: steps a second", steps / seconds, detail, at_least=500_000)


def planning(products: int, most_seconds: float) -> list[Ratio]:
    selsp.plan(skewed(3), "dispatch", effort=0.01)  # Compiled kernels are then on disk.
    seconds, gigabytes = in_new_process(_plan, products)
    name, detail = f"dispatch on {products} skewed products", "search and tuning, on one core"
    return [
        Ratio(f"{name}: seconds", seconds, detail, at_most=most_seconds),
        Ratio(f"{name}: peak GB", gigabytes, "of the whole process", at_most=0.5),
    ]


def _plan(products: int) -> tuple[float, float]:
    plant = skewed(products)
    return cpu_seconds(lambda: selsp.plan(plant, "dispatch"), repeats=1), peak_gigabytes()
