"""A plan with its score, and the figures of its work that several parts of a report need."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from selsp import jobshop, line, rolling
from selsp.core.model import BasePlan
from selsp.core.score import Score
from selsp.core.timeline import Floats
from selsp.report.plan.usage import Usage, usage_of
from selsp.stochastic.streams import Streams
from selsp.tables.plans.hours import Hours
from selsp.tables.plants.reader import Plant


@dataclass(frozen=True)
class Result:
    """`seed` is that of the score."""

    plant: Plant
    plan: BasePlan
    score: Score
    hours: Hours = Hours()  # noqa: RUF009
    seed: int = 0

    @cached_property
    def usage(self) -> Usage:
        """Of a line, on the demand of the score's first replication."""
        assert isinstance(self.plant, line.Plant) and isinstance(self.plan, line.Plan)  # noqa: PT018
        streams = Streams(self.seed, self.plant.fingerprint(), "evaluate")
        return usage_of(self.plant, self.plan, streams)

    def by_product(self, of_runs: Floats) -> Floats:
        """A column of `usage`, summed over each product's runs."""
        places = {name: place for place, name in enumerate(self.plant.names)}
        owners = [places[str(row["product"])] for row in self.plan.rows()]
        return np.bincount(owners, of_runs, len(places)).astype(float)

    @cached_property
    def changeovers(self) -> dict[str, float]:
        """The share of its working time that each machine spends on setups."""
        plant, plan = self.plant, self.plan
        if isinstance(plant, jobshop.Plant) and isinstance(plan, jobshop.Plan):
            periods = {review.product: review.review_period for review in plan.reviews}
            shares = dict.fromkeys(plant.net_utilisation, 0.0)
            for product in plant.products:
                for step in product.operations:
                    shares[step.machine] += step.setup_time / periods[product.name]
            return shares
        if isinstance(plant, rolling.Plant) and isinstance(plan, rolling.Plan):
            setups = plant.column("setup_time") @ plan.setups(plant)
            return {"machine": float(setups.sum()) / (sum(plant.capacity) or 1.0)}
        return {"line": float(self.usage.changing.sum())}

    @property
    def stock(self) -> float:
        """The mean units on hand, of all products."""
        return sum(product.mean_stock for product in self.score.products)

    @property
    def variation(self) -> float | None:
        """What `max_cycle_cv` limits, of a line's plan with a sequence; otherwise None."""
        if not (isinstance(self.plan, line.Plan) and self.plan.control.traits.has_sequence):
            return None
        return max(self.score.figures.get(name, 0.0) for name in ("cycle_cv", "interval_cv"))

    @property
    def unit(self) -> str:
        """Of the plan's times."""
        return "period" if self.plant.family == "rolling" else self.hours.unit

    @property
    def cost_span(self) -> str:
        """What the cost is of."""
        return "over the forecast" if self.plant.family == "rolling" else f"per {self.hours.unit}"
