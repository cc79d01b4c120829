"""A job shop's plan: when each product is ordered, and in what order work centres take batches."""

from collections import Counter
from typing import Literal, Self

from pydantic import Field, model_validator

from selsp.core.errors import InputError
from selsp.core.model import BasePlan, Model, Name, NonNegative, Positive, Scalar, require_distinct

Control = Literal["fcfs", "sequence", "timetable"]


class Review(Model):
    """When a product is ordered. Each review releases a batch that restores the base stock.

    Args:
        product: The name of the product.
        review_period: The time between reviews, in the plant's time unit.
        base_stock: The level, in units, of stock on hand and on order less backorders.
        offset: The time of the first review.
        quantity: The mean batch, for the reader. Demand sets each actual batch.

    Raises:
        InputError: If a field is unknown or out of range.

    Example:
        >>> jobshop.Review(product="axle", review_period=7, base_stock=900).offset
        0.0
    """

    product: Name
    review_period: Positive
    base_stock: float
    offset: NonNegative = 0.0
    quantity: NonNegative = 0.0


class Slot(Model):
    """One operation's place in a job shop's cycle.

    Args:
        machine: The name of the work centre.
        product: The name of the product.
        start: The time from the batch's release to the start of processing. It may exceed the
            cycle.

    Raises:
        InputError: If a field is unknown or out of range.

    Example:
        >>> jobshop.Slot(machine="saw", product="axle", start=0.3).start
        0.3
    """

    machine: Name
    product: Name
    start: NonNegative = 0.0


class Plan(BasePlan):
    """A plan for a job shop: when each product is ordered, and how work centres take the batches.

    Args:
        reviews: One for each product.
        control: Under ``fcfs`` a work centre takes batches as they come. Under ``sequence`` it
            takes them in the order of ``slots``, each as soon as it can, and all products share one
            review period. Under ``timetable`` it also starts none before its slot's ``start``.
        slots: One for each operation, unless the control is ``fcfs``.
        format: The version of the plan file's format. It is set for you.
        method: The name of the method that made the plan.
        cost: That method's own estimate of the cost. A study keeps it as the column ``estimate``.
        figures: What else the method reports. Each becomes a column of ``results``.

    Raises:
        InputError: If the slots or the review periods do not suit the control.

    Example:
        >>> review = jobshop.Review(product="axle", review_period=7, base_stock=900)
        >>> jobshop.Plan(reviews=[review]).is_cyclic
        False
    """

    control: Control = "fcfs"
    reviews: tuple[Review, ...] = Field(min_length=1)
    slots: tuple[Slot, ...] = ()

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        require_distinct("product", (review.product for review in self.reviews))
        if self.is_cyclic != bool(self.slots):
            raise InputError("controls sequence and timetable need slots, and fcfs takes none")
        if self.is_cyclic and len({(r.review_period, r.offset) for r in self.reviews}) > 1:
            raise InputError(
                f"under control {self.control} all products need one review_period and offset"
            )
        return self

    @property
    def is_cyclic(self) -> bool:
        """Whether work centres keep fixed sequences."""
        return self.control != "fcfs"

    def rows(self) -> list[dict[str, Scalar]]:
        """A row a product under `fcfs`; otherwise a row an operation, with its product's rule."""
        if not self.is_cyclic:
            return [review.model_dump() for review in self.reviews]
        rules = {r.product: r.model_dump(exclude={"product", "offset"}) for r in self.reviews}
        positions: Counter[str] = Counter()
        rows: list[dict[str, Scalar]] = []
        for slot in self.slots:
            positions[slot.machine] += 1
            place: dict[str, Scalar] = {
                "machine": slot.machine,
                "position": positions[slot.machine],
            }
            rows.append(place | slot.model_dump() | rules.get(slot.product, {}))
        return rows
