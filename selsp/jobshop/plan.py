"""A job shop's plan: when each product is ordered, and in what order work centres take batches."""

from collections import Counter
from typing import Literal, Self

from pydantic import Field, model_validator

from selsp.core.errors import InputError
from selsp.core.model import BasePlan, Model, Name, NonNegative, Positive, Scalar, require_distinct

Control = Literal["fcfs", "sequence", "timetable"]


class Review(Model):
    """A product's (R, S) rule: each review releases a batch that restores the base stock."""

    product: Name
    review_period: Positive
    base_stock: float
    """The order-up-to level (S) of stock on hand plus on order, less backorders."""
    offset: NonNegative = 0.0
    """Reviews fall at this time and every `review_period` after it."""
    quantity: NonNegative = 0.0
    """The mean batch, for the reader: demand sets each actual batch."""


class Slot(Model):
    """One operation's place in the cycle."""

    machine: Name
    product: Name
    start: NonNegative = 0.0
    """When processing starts (d), counted from the batch's release. It may exceed the cycle."""


class Plan(BasePlan):
    """Review rules and a control of the shop floor.

    Under `fcfs` a work centre takes batches as they come. Under `sequence` it takes them in the
    order in which `slots` lists them, each as soon as it can, and all products share one review
    period, the cycle. Under `timetable` it also starts none before its slot's `start`.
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
