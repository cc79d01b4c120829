"""What an evaluator reports of a plan, in the same terms for every family."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from statistics import fmean


@dataclass(frozen=True)
class ProductScore:
    """One product's result. `service` is in the measure that its target names."""

    product: str
    service: float
    service_target: float | None
    """None for a product that has a shortage cost in place of a target."""
    service_measure: str
    holding_cost: float
    mean_stock: float
    cycle_service: float | None = None
    fill_rate: float | None = None
    order_service: float | None = None
    service_by_replication: Sequence[float] = ()
    shortage_cost: float = 0.0
    mean_backlog: float | None = None
    units_lost: float | None = None
    """A time unit."""

    @property
    def service_gap(self) -> float | None:
        """Achieved service minus the target."""
        return None if self.service_target is None else self.service - self.service_target


@dataclass(frozen=True)
class Replication:
    """One independent stretch of demand. Methods on one plant meet the same stretches."""

    cost: float
    holding_cost: float
    setup_cost: float
    service: float
    shortage_cost: float = 0.0


@dataclass(frozen=True)
class Score:
    """A plan's result. Costs are per time unit, or per evaluation interval in lot sizing.

    Args:
        cost: The mean cost, which is the sum of its three parts below.
        cost_ci: The half-width of its 95% interval: 0 if it is exact, None after one replication.
        holding_cost: What stock costs.
        setup_cost: What setups cost.
        products: Each product's result, with the columns of the store's table ``products``.
        replications: Each replication's result, with the columns of the table ``replications``.
        bound: A lower bound on the cost of any plan for the plant, if one is known.
        figures: The family's own figures, such as ``cycle_cv``. Each is a column of ``results``.
        shortage_cost: What backorders or lost sales cost.

    Example:
        >>> plant = selsp.generate("elsp_published", names=["bom4"])[0].plant
        >>> score = selsp.simulate(plant, selsp.plan(plant, "haessler"))
        >>> f"{score.cost / score.bound - 1:.1%} over the bound"
        '1.4% over the bound'
    """

    cost: float
    cost_ci: float | None
    holding_cost: float
    setup_cost: float
    products: Sequence[ProductScore]
    replications: Sequence[Replication] = ()
    bound: float | None = None
    figures: Mapping[str, float] = field(default_factory=dict)
    shortage_cost: float = 0.0

    @property
    def service(self) -> float:
        """The mean over the products that have a target, or over all if none has; a fraction."""
        targeted = [product for product in self.products if product.service_target is not None]
        return fmean(product.service for product in targeted or self.products)

    @property
    def service_target(self) -> float | None:
        """The mean over the products that have a target, as a fraction."""
        targets = [p.service_target for p in self.products if p.service_target is not None]
        return fmean(targets) if targets else None

    @property
    def service_gap(self) -> float | None:
        """The worst product's achieved service minus its target; None if none has a target."""
        gaps = (product.service_gap for product in self.products)
        return min((gap for gap in gaps if gap is not None), default=None)
