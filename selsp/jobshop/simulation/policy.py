"""A plan without its base stocks, as arrays: all that decides what happens on the floor."""

from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

import numpy as np

from selsp.core.errors import InputError, unknown_name
from selsp.core.timeline import Floats, Ints
from selsp.jobshop.plan import Control, Plan, Review, Slot
from selsp.jobshop.simulation.shop import Shop


class Policy(NamedTuple):
    """Review times by product and, under a cyclic control, the operations' order and starts."""

    control: Control
    periods: Floats
    offsets: Floats
    order: Ints = np.empty(0, dtype=np.int64)
    """The operations, each after those before it in its routing and at its work centre."""
    starts: Floats = np.empty(0)

    @property
    def period(self) -> float:
        """The unit of a run's length: the cycle, or the harmonic mean of the review periods.

        It is at least an eighth of the longest, so that every product is reviewed often enough.
        """
        return max(1 / float(np.mean(1 / self.periods)), float(self.periods.max()) / 8)


def write_plan(shop: Shop, policy: Policy, base_stocks: Floats) -> Plan:
    """The plan that runs this policy at these base stocks."""
    names, routings = shop.plant.names, shop.routings
    rules = zip(names, policy.periods, base_stocks, policy.offsets, shop.demand, strict=True)
    reviews = tuple(
        Review(product=name, review_period=r, base_stock=s, offset=offset, quantity=rate * r)
        for name, r, s, offset, rate in rules
    )
    slots = tuple(
        Slot(
            machine=shop.operations[operation].machine,
            product=names[routings.product[operation]],
            start=policy.starts[operation],
        )
        for operation in sorted(policy.order, key=lambda operation: routings.machine[operation])
    )
    return Plan(control=policy.control, reviews=reviews, slots=slots)


def read_plan(shop: Shop, plan: Plan) -> tuple[Policy, Floats]:
    """A plan's policy and base stocks, if the plan fits the shop."""
    reviews = _reviews_in_order(shop.plant.names, plan)
    periods = np.array([review.review_period for review in reviews])
    policy = Policy(plan.control, periods, np.array([review.offset for review in reviews]))
    if plan.is_cyclic:
        slotted = _slotted_operations(shop, plan)
        starts = np.array([slot.start for slot in plan.slots])[np.argsort(slotted)]
        policy = policy._replace(order=_workable_order(shop, slotted), starts=starts)
    return policy, np.array([review.base_stock for review in reviews])


def _reviews_in_order(names: list[str], plan: Plan) -> list[Review]:
    reviews = {review.product: review for review in plan.reviews}
    for name in reviews:
        if name not in names:
            raise unknown_name("product", name, names)
    for name in names:
        if name not in reviews:
            raise InputError(f"The plan has no review of product {name!r}; add one or plan anew")
    return [reviews[name] for name in names]


def _slotted_operations(shop: Shop, plan: Plan) -> list[int]:
    """The operation of each slot."""
    waiting = {label: operation for operation, label in enumerate(_labels(shop))}
    slotted = []
    for slot in plan.slots:
        if (slot.product, slot.machine) not in waiting:
            raise InputError(
                f"The plan has a slot too many for product {slot.product!r} at work centre "
                f"{slot.machine!r}; give one slot to each operation of its routing"
            )
        slotted.append(waiting.pop((slot.product, slot.machine)))
    for product, machine in waiting:
        raise InputError(
            f"The plan has no slot for product {product!r} at work centre {machine!r}; add one"
        )
    return slotted


def _workable_order(shop: Shop, slotted: list[int]) -> Ints:
    graph: TopologicalSorter[int] = TopologicalSorter()
    last: dict[int, int] = {}
    for operation in slotted:
        machine = shop.routings.machine[operation]
        before = (int(shop.routings.previous[operation]), last.get(machine, -1))
        graph.add(operation, *(other for other in before if other >= 0))
        last[machine] = operation
    try:
        return np.array(list(graph.static_order()))
    except CycleError as error:
        labels = _labels(shop)
        ring = ", ".join("{!r} at {!r}".format(*labels[step]) for step in error.args[1][1:])
        raise InputError(
            f"The plan's sequences deadlock: {ring} each wait for another. Reorder these slots"
        ) from None


def _labels(shop: Shop) -> list[tuple[str, str]]:
    products = shop.plant.products
    return [(product.name, step.machine) for product in products for step in product.operations]
