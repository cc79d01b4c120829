"""Time and memory of `time_varying` at 100 products, and its cost against the published methods."""

import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from benchmarks.ratio import Ratio
from selsp.line.cycles.exact import score_exactly
from selsp.line.instances.certain import random_instances
from selsp.line.planners.certain.brander import changeover_doubling
from selsp.line.planners.certain.time_varying.planner import time_varying
from selsp.stochastic.streams import Streams

SECONDS, GIGABYTES = 60, 1


def measure() -> list[Ratio]:
    """Plan in a new process, so that the peak of memory is this plan's."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        seconds, gigabytes, ours, published = pool.submit(_plan_100_products).result()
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
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    gigabytes = peak * (1 if sys.platform == "darwin" else 1024) / 1e9
    costs = [score_exactly(large, each).cost for each in (plan, changeover_doubling(large))]
    return seconds, gigabytes, costs[0], costs[1]
