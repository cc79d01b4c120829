"""What an evaluator reports of a plan, in the same terms for every family."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from statistics import fmean


@dataclass(frozen=True)
class ProductScore:
    """One product's result. `service` is in the measure that its target names."""

    product: str
    service: float
    service_target: float
    service_measure: str
    holding_cost: float
    mean_stock: float
    cycle_service: float | None = None
    fill_rate: float | None = None
    order_service: float | None = None
    service_by_replication: Sequence[float] = ()


@dataclass(frozen=True)
class Replication:
    """One independent stretch of demand. Methods on one plant meet the same stretches."""

    cost: float
    holding_cost: float
    setup_cost: float
    service: float


@dataclass(frozen=True)
class Score:
    """A plan's result: costs a time unit, with `cost_ci` the 95% half-width (0 if exact)."""

    cost: float
    cost_ci: float | None
    holding_cost: float
    setup_cost: float
    products: Sequence[ProductScore]
    replications: Sequence[Replication] = ()
    bound: float | None = None
    """A lower bound on the cost of any plan for the plant."""
    figures: Mapping[str, float] = field(default_factory=dict)
    """The family's own figures. Each becomes a column of `results`."""

    @property
    def service(self) -> float:
        """The mean over products, as a fraction."""
        return fmean(product.service for product in self.products)

    @property
    def service_target(self) -> float:
        """The mean over products, as a fraction."""
        return fmean(product.service_target for product in self.products)

    @property
    def service_gap(self) -> float:
        """The worst product's achieved service minus its target."""
        return min(product.service - product.service_target for product in self.products)
