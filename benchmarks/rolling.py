"""The fast lot-sizing solver against the paper's formulation in HiGHS, on the same re-plans.

The sample is one re-plan from each of the 32 cells of `rolling_schedules`. The gap is measured
on all whose optimum the tightened MIP proves. The paper's formulation is slow, so it gets one
re-plan of each plant and is stopped early, which can only understate the speed-up.
"""

from statistics import fmean

from benchmarks.ratio import Ratio, cpu_seconds
from reference.rolling.examples import replans
from selsp.rolling import Policy
from selsp.rolling.instances import rolling_plants
from selsp.rolling.solvers.mip import ExtendedClsp
from selsp.rolling.solvers.problem import Problem
from selsp.rolling.solvers.solver import solve
from selsp.stochastic.streams import Streams

STRATEGIES = ("static_ss", "tbo_ss", "order_based", "stabilized")
BEAM_WIDTH = Policy(name="stabilized").beam_width
PROOF_NODES = 3_000
PAPER_NODES = 200


def measure() -> list[Ratio]:
    by_plant = _sample()
    timed = [problems[plant % len(STRATEGIES)] for plant, problems in enumerate(by_plant)]
    return [_speed(timed), _gap([problem for problems in by_plant for problem in problems])]


def _sample() -> list[list[Problem]]:
    streams = Streams(0, purpose="benchmark")
    periods = streams.generator(source="periods")
    return [
        [
            replans(instance.plant, Policy(name=name), streams)[periods.integers(12, 48)]
            for name in STRATEGIES
        ]
        for instance in rolling_plants()
    ]


def _speed(problems: list[Problem]) -> Ratio:
    many = problems * 20  # One solve is shorter than a tick of some clocks.
    fast = cpu_seconds(lambda: [solve(it, "fast", BEAM_WIDTH, 1_000) for it in many]) / len(many)
    models = [ExtendedClsp(it, it.cycles, tight=False) for it in problems if it.cycles]
    limit = {"mip_max_nodes": PAPER_NODES}
    paper = cpu_seconds(lambda: [it.solve(limit) for it in models], repeats=1) / len(models)
    return Ratio(
        "rolling: fast solver against the paper's formulation in HiGHS",
        paper / fast,
        f"{1e3 * fast:.2f} ms against {paper:.2f} s a re-plan (at most {PAPER_NODES} nodes), "
        f"on {len(problems)} re-plans",
        at_least=200,
    )


def _gap(problems: list[Problem]) -> Ratio:
    gaps = []
    for problem in problems:
        fast, exact = (solve(problem, it, BEAM_WIDTH, PROOF_NODES) for it in ("fast", "mip"))
        if exact.status == "optimal":
            gaps.append(100 * max(fast.cost / exact.cost - 1, 0))
    return Ratio(
        "rolling: fast solver's mean gap to proven optima, in percent",
        fmean(gaps),
        f"{len(gaps)} of {len(problems)} optima proven, {sum(gap < 1e-4 for gap in gaps)} matched, "
        f"worst gap {max(gaps):.3f}%",
        at_most=0.05,
    )
