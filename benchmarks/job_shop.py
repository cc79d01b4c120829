"""The job-shop evaluator against the SimPy model of the tests, on shops of the test bed."""

from benchmarks.ratio import Ratio, cpu_seconds
from reference.jobshop.examples import bed_shop
from reference.jobshop.simpy_shop import SimpyShop
from selsp.jobshop import Evaluation, Plan, Plant, evaluate
from selsp.jobshop.planners.cbc import plan_cbc
from selsp.jobshop.planners.cpp import plan_cpp
from selsp.stochastic.streams import Streams

STREAMS = Streams(0)
RUN = Evaluation(replications=3, cycles=3_000, warm_up=0)
SIMPY_CYCLES = 40


def measure() -> list[Ratio]:
    """Processor time a cycle, with drawing the demand and scoring included on both sides."""
    shop, few, many = bed_shop(), _in_units_of(20), _in_units_of(1e-4)
    first_come = plan_cbc(shop, STREAMS)
    usual, large = _seconds(shop, first_come), _seconds(many, plan_cbc(many, STREAMS))
    return [
        _against_simpy("first come, first served", shop, first_come, at_least=100),
        _against_simpy("fixed sequences", shop, plan_cpp(shop, STREAMS), at_least=100),
        _against_simpy("small batches, drawn unit by unit", few, plan_cbc(few, STREAMS)),
        Ratio(
            "job shop, time with 10,000 times the units",
            large / usual,
            f"{1e6 * large:.1f} against {1e6 * usual:.1f} microseconds a cycle",
            at_most=1.5,
        ),
    ]


def _in_units_of(size: float) -> Plant:
    """The same shop and load, with each unit `size` times the work and the value."""
    return bed_shop(
        unit_time=(size, 5 * size),
        material_value=(100 * size, 300 * size),
        added_value=(50 * size, 150 * size),
    )


def _seconds(plant: Plant, plan: Plan) -> float:
    return cpu_seconds(lambda: evaluate(plant, plan, STREAMS, RUN)) / RUN.replications / RUN.cycles


def _against_simpy(name: str, plant: Plant, plan: Plan, at_least: float | None = None) -> Ratio:
    period = len(plan.reviews) / sum(1 / review.review_period for review in plan.reviews)
    whole = cpu_seconds(lambda: SimpyShop(plant, plan, 0).run(1e-9, SIMPY_CYCLES * period))
    theirs, ours = whole / SIMPY_CYCLES, _seconds(plant, plan)
    batch = sum(review.quantity for review in plan.reviews) / len(plan.reviews)
    times = f"{1e6 * ours:.1f} against {1e6 * theirs:,.0f} microseconds a cycle"
    detail = f"{times}; {batch:.0f} units a batch"
    return Ratio(f"job shop against SimPy, {name}", theirs / ours, detail, at_least=at_least)
