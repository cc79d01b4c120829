"""Time and memory of `time_varying` at 100 products, and its cost against the published methods."""

import time

from benchmarks.ratio import Ratio, in_new_process, peak_gigabytes
from selsp.line.cycles.exact import score_exactly
from selsp.line.instances.certain import random_instances
from selsp.line.planners.certain.brander import changeover_doubling
from selsp.line.planners.certain.time_varying.planner import time_varying
from selsp.stochastic.streams import Streams

SECONDS, GIGABYTES = 60, 1


def measure() -> list[Ratio]:
    seconds, gigabytes, ours, published = in_new_process(_plan_100_products)
    name = "time_varying, 100 products"
    return [
        Ratio(f"{name}: time", seconds / SECONDS, f"{seconds:.1f} s of {SECONDS}", at_most=1),
        Ratio(f"{name}: memory", gigabytes, f"{gigabytes:.2f} GB of {GIGABYTES}", at_most=1),
        Ratio(
            f"{name}: cost over changeover_doubling's",
            ours / published,
            f"{ours:.2f} against {published:.2f}",
            at_most=1,
        ),
    ]


def _plan_100_products() -> tuple[float, float, float, float]:
    small, large = (
        instance.plant
        for instance in random_instances(products=[12, 100], utilisation=[0.85], setups=["matrix"])
    )
    time_varying(small, Streams(0), effort=1e-3)  # Compiles the kernels.
    start = time.process_time()
    plan = time_varying(large, Streams(0))
    seconds = time.process_time() - start
    gigabytes = peak_gigabytes()
    costs = [score_exactly(large, each).cost for each in (plan, changeover_doubling(large))]
    return seconds, gigabytes, costs[0], costs[1]
