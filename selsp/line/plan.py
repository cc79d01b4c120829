"""A line's plan: a repeating sequence of runs under a control, or base stocks under a rule."""

from collections import Counter
from collections.abc import Mapping
from typing import Any, Self

import numpy as np
from pydantic import Field, model_validator

from selsp.core.errors import InputError, unknown_name
from selsp.core.model import BasePlan, Model, Name, NonNegative, Positive, Scalar
from selsp.core.timeline import Ints
from selsp.line.control import Control
from selsp.line.plant import Plant
from selsp.line.rule import Rule

MAX_RUNS = 50_000


class Run(Model):
    """One run of a line's cycle. Amounts are in units of product.

    Args:
        product: The name of the product.
        quantity: The mean lot. With a base stock, the actual lots follow demand.
        idle: The planned idle time after the run, in the plant's time unit.
        base_stock: The level that the run refills the stock to. It is None where demand is certain.
        fixed_lot: If given, the run makes just this much when the stock is under the base stock,
            and is otherwise skipped.

    Raises:
        InputError: If a field is unknown or out of range.

    Example:
        >>> line.Run(product="A", base_stock=480).replace(idle=0.5).idle
        0.5
    """

    product: Name
    quantity: NonNegative = 0.0
    idle: NonNegative = 0.0
    base_stock: float | None = None
    fixed_lot: Positive | None = Field(default=None, exclude_if=lambda lot: lot is None)

    def shifted(self, shift: float) -> Self:
        """The same run with `shift` more safety stock."""
        return self.replace(base_stock=(self.base_stock or 0.0) + shift)


class Plan(BasePlan):
    """A plan for a line: a repeating sequence of runs under a control, or a rule.

    A plan with no base stock at all is costed exactly where nothing is random, and otherwise runs
    with no safety stock.

    Args:
        runs: The runs of one cycle, in order. Under a rule, each product has one run, which only
            gives its base stock.
        control: How the line keeps to the sequence as demand varies.
        rule: A function that picks each run from the stocks, in place of a control.
        format: The version of the plan file's format. It is set for you.
        method: The name of the method that made the plan.
        cost: That method's own estimate of the cost. A study keeps it as the column ``estimate``.
        figures: What else the method reports. Each becomes a column of ``results``.

    Raises:
        InputError: If it has both a rule and a control, or a product twice under a rule.

    Example:
        >>> plan = line.Plan(
        ...     control=line.Control(name="overproduce", epsilon=0.3),
        ...     runs=[line.Run(product="A", base_stock=480), line.Run(product="B", base_stock=230)],
        ... )
        >>> [row["product"] for row in plan.rows()]
        ['A', 'B']
    """

    control: Control = Control()
    runs: tuple[Run, ...] = Field(min_length=1, max_length=MAX_RUNS)
    rule: Rule | None = Field(default=None, exclude_if=lambda rule: rule is None)

    @model_validator(mode="before")
    @classmethod
    def _lets_its_rule_control(cls, fields: Any) -> Any:
        if not isinstance(fields, dict) or fields.get("rule") is None:
            return fields
        is_default = fields.get("control", Control()) == Control()
        return fields | {"format": 2} | ({"control": Control(name="rule")} if is_default else {})

    @model_validator(mode="after")
    def _names_its_format(self) -> Self:
        if any(run.fixed_lot for run in self.runs):
            object.__setattr__(self, "format", 2)
        return self

    @model_validator(mode="after")
    def _suits_its_rule(self) -> Self:
        if self.rule is None:
            if self.control.name == "rule":
                raise InputError("the control rule needs a rule; give one, or another control")
            return self
        if self.control.name != "rule":
            raise InputError(f"a rule replaces the control; leave out {self.control.name}")
        for name, count in Counter(run.product for run in self.runs).items():
            if count > 1:
                raise InputError(f"under a rule a product has one run, and {name!r} has {count}")
        if any(run.idle for run in self.runs):
            raise InputError("a rule decides when the line idles; leave out the runs' idle times")
        return self

    @property
    def has_base_stocks(self) -> bool:
        """Whether lots follow demand, rather than being fixed."""
        follows = (run.base_stock is not None or run.fixed_lot for run in self.runs)
        return self.rule is not None or any(follows)

    def rows(self) -> list[dict[str, Scalar]]:
        """The plan as a table, with a row a run."""
        rows = [run.model_dump(exclude={"idle"} if self.rule else None) for run in self.runs]
        if any(run.fixed_lot for run in self.runs):
            return [row | {"fixed_lot": row.get("fixed_lot")} for row in rows]
        return rows

    def sequence(self, plant: Plant) -> Ints:
        """Each run's product as an index into the plant, all of whose demand must be served."""
        index = {name: place for place, name in enumerate(plant.names)}
        made = dict.fromkeys(run.product for run in self.runs)
        for name in made:
            if name not in index:
                raise unknown_name("product", name, index)
        for product in plant.products:
            if product.mean_demand and product.name not in made:
                raise InputError(
                    f"the plan never makes {product.name!r}, which has demand; add a run"
                )
        return np.array([index[run.product] for run in self.runs], dtype=np.int64)

    def require_allowed_quantities(self, plant: Plant) -> None:
        """Refuse quantities that are to be made as they stand, if one breaks the plant's rules."""
        for run, product in zip(self.runs, self.sequence(plant), strict=True):
            if run.quantity:
                plant.products[product].require_allowed(run.quantity)

    def rounded(self, plant: Plant) -> Self:
        """The same plan with each quantity raised to a lot that the plant allows."""
        if not plant.has_lot_rules:
            return self
        products = (plant.products[product] for product in self.sequence(plant))
        runs = zip(self.runs, products, strict=True)
        return self.replace(
            runs=[run.replace(quantity=item.allowed_lot(run.quantity)) for run, item in runs]
        )

    def shifted(self, shifts: Mapping[str, float]) -> Self:
        """The same plan with more safety stock, by product."""
        return self.replace(runs=[run.shifted(shifts[run.product]) for run in self.runs])
