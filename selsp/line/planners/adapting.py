"""What the planners that add stock to a deterministic schedule do first and last."""

from typing import Literal

from selsp.line.plan import Plan
from selsp.line.plant import Plant, Product
from selsp.line.simulation.service import verify_service
from selsp.stochastic.streams import Streams

Tuning = Literal["paper", "verified"]

LARGEST_MULTIPLIER = 16
"""Slow movers would otherwise stretch a sequence to thousands of runs."""

_KEPT = {"name", "production_rate", "holding_cost", "setup_time", "setup_cost"}


def at_mean_demand(plant: Plant) -> Plant:
    """The plant without what these papers do not model: chance, storage, shifts and lot rules."""
    plant = plant.round_the_clock()
    products = [
        Product(**product.model_dump(include=_KEPT), demand_rate=product.mean_demand)
        for product in plant.products
    ]
    return plant.replace(products=products, storage=None)


def tuned(plant: Plant, plan: Plan, streams: Streams, tuning: Tuning) -> Plan:
    """The plan as published, or with its levels shifted until its targets hold."""
    plan = plan.rounded(plant)
    return plan if tuning == "paper" else verify_service(plant, plan, streams)


def for_the_real_line(plant: Plant, plan: Plan) -> Plan:
    """A cycle for certain demand, with base stocks if shifts or lot rules would upset it."""
    if plant.is_ideal:
        return plan
    runs = [run.replace(quantity=0.0) for run in plan.runs]
    verified = verify_service(plant, plan.replace(runs=runs), Streams(0))  # Nothing is random.
    return verified.replace(figures=plan.figures)
