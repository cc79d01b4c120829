"""The exact evaluator, for a line where nothing is random.

It lays the runs end to end, so none overlap, and checks that one cycle makes what one cycle uses.
Stock then repeats for ever and is linear between the starts and ends of runs, so stock that is
not negative at those moments proves that there is never a shortage.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from selsp.core.errors import InputError
from selsp.core.score import ProductScore, Score
from selsp.core.timeline import Activity, Floats, Ints, Series, Trace
from selsp.line.cycles.bounds import capacity_bound, independent_bound
from selsp.line.cycles.items import Items, before_each_run
from selsp.line.cycles.timing import LotSystem
from selsp.line.plan import Plan
from selsp.line.plant import Plant, Product

ROUNDING = 1e-3
"""Lots that miss a cycle's demand by less than this share are taken to have been rounded."""


@dataclass(frozen=True)
class Cycle:
    """One cycle of a plan, from the start of its first setup."""

    plant: Plant
    sequence: Ints
    lots: Floats
    setup_starts: Floats
    starts: Floats
    ends: Floats
    length: float

    @classmethod
    def of(cls, plant: Plant, plan: Plan) -> Self:
        """Lay a plan out. One that gives no quantities gets those of the linear system."""
        plant, sequence = plant.round_the_clock(), plan.sequence(plant)
        idle = np.array([run.idle for run in plan.runs])
        setups = before_each_run(plant.setup_times(), sequence)
        length = float((setups.sum() + idle.sum()) / (1 - plant.utilisation))
        if not length > 0:
            raise InputError("the plan's cycle has no setup time and no idle time; add idle time")
        lots = np.array([run.quantity for run in plan.runs])
        if not lots.any():
            lots = LotSystem(Items.of(plant, np.arange(len(plant.products))), sequence).lots(idle)
        lots = _balanced(plant, sequence, lots, length)
        making = lots / plant.column("production_rate")[sequence]
        moments = np.append(0.0, np.column_stack([setups, making, idle]).cumsum())
        return cls(plant, sequence, lots, moments[:-1:3], moments[1::3], moments[2::3], length)

    def stock(self, product: int) -> Series:
        """A product's stock through the cycle, from the least opening stock that never runs out."""
        runs = self.sequence == product
        arriving = self.starts if self.plant.availability == "as_made" else self.ends
        times = np.concatenate([[0], np.column_stack([arriving, self.ends])[runs].ravel()])
        times = np.append(times, max(self.length, times[-1]))
        made = np.repeat(np.append(0.0, self.lots[runs].cumsum()), 2)
        net = made - self.plant.products[product].mean_demand * times
        return Series(times, net - net.min())

    def peak_space(self) -> float:
        """The most space that stock takes. Only a run adds stock, so it peaks as one ends."""
        space = self.plant.column("space")
        opening = [self.stock(product).values[0] for product in range(len(space))]
        used = space @ self.plant.column("mean_demand") * self.ends
        return float(space @ opening + ((space[self.sequence] * self.lots).cumsum() - used).max())


def score_exactly(plant: Plant, plan: Plan) -> Score:
    """The exact cost of a plan under certain demand, with the plant's lower bound."""
    cycle = Cycle.of(plant, plan)
    plan.require_allowed_quantities(plant)
    products = [
        _product_score(product, cycle.stock(index)) for index, product in enumerate(plant.products)
    ]
    holding = sum(product.holding_cost for product in products)
    setups = float(before_each_run(plant.setup_costs(), cycle.sequence).sum()) / cycle.length
    figures = {
        "cycle_length": cycle.length,
        "idle_fraction": sum(run.idle for run in plan.runs) / cycle.length,
        "runs": float(len(plan.runs)),
        "peak_space": cycle.peak_space(),
    }
    bound = None
    if len(items := Items.of(plant)) and not _escapes_the_bounds(plant, items, cycle.sequence):
        bound, figures["independent_bound"] = capacity_bound(items).cost, independent_bound(items)
    return Score(holding + setups, 0.0, holding, setups, products, bound=bound, figures=figures)


def trace_exactly(plant: Plant, plan: Plan) -> Trace:
    """One cycle of a plan under certain demand."""
    cycle, activities = Cycle.of(plant, plan), []
    for run, setup, start, end in zip(
        plan.runs, cycle.setup_starts, cycle.starts, cycle.ends, strict=True
    ):
        if start > setup:
            activities.append(Activity("line", run.product, "setup", float(setup), float(start)))
        activities.append(Activity("line", run.product, "run", float(start), float(end)))
    return Trace(activities, {name: cycle.stock(index) for index, name in enumerate(plant.names)})


def _balanced(plant: Plant, sequence: Ints, lots: Floats, length: float) -> Floats:
    """Refuse lots that let a product's stock drift from cycle to cycle."""
    needed = plant.column("mean_demand") * length
    made = np.bincount(sequence, lots, len(needed))
    for product in np.flatnonzero(~(abs(made - needed) <= ROUNDING * needed)):
        outcome = "runs short" if made[product] < needed[product] else "piles up"
        raise InputError(
            f"product {plant.names[product]!r} {outcome}: the plan makes {made[product]:.6g} a "
            f"cycle, but its setups and idle times give a cycle of {length:.6g}, which uses "
            f"{needed[product]:.6g}. Correct the quantities, or leave all out to have them computed"
        )
    return lots * np.divide(needed, made, out=np.zeros_like(made), where=made > 0)[sequence]


def _product_score(product: Product, stock: Series) -> ProductScore:
    mean = float(np.trapezoid(stock.values, stock.times) / stock.times[-1])
    target, measure = product.service_level, product.service_measure
    cost = product.holding_cost * mean
    return ProductScore(product.name, 1.0, target, measure, cost, mean, 1.0, 1.0, 1.0)


def _escapes_the_bounds(plant: Plant, items: Items, sequence: Ints) -> bool:
    """Whether a plan may dodge a changeover: by a repeat, or through a product with no demand."""
    if not np.isin(sequence, items.products).all():
        return plant.changeover_times is not None or plant.changeover_costs is not None
    return items.sequence_dependent and bool((sequence == np.roll(sequence, 1)).any())
