"""A schedule: the runs that a plan makes from today's stock, if demand is as expected."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np

from selsp.core.errors import InputError
from selsp.line.plan import Plan
from selsp.line.plant import Plant
from selsp.line.scheduling.horizon import Horizon
from selsp.line.scheduling.outlook import Need, Outlook, outlooks
from selsp.line.scheduling.runs import FixedRun, Scheduler
from selsp.line.scheduling.stock import Lot, Projection, project
from selsp.line.simulation.line import line_of
from selsp.line.simulation.programme import Programme
from selsp.stochastic.streams import Streams

_REPLICATIONS = (200, 2_000)
_DRAWS = 1_000_000
"""Products times days times replications, unless that would give too few or too many of those."""


@dataclass(frozen=True, eq=False)
class Schedule:
    """The lots in their order. Outlooks and projections are in the plant's order of products."""

    plant: Plant
    horizon: Horizon
    lots: Sequence[Lot]
    after: str | None
    """The product that the line is set up for at the start, as given or as assumed."""
    needs: Sequence[Need]
    outlooks: Sequence[Outlook]
    projections: Sequence[Projection]
    replications: int

    def worst_first(self) -> list[int]:
        """The products by their chance of running out, and then by the time that they lack."""
        rates = self.plant.column("mean_demand")
        risks = [
            (-found.chance, -found.shortfall / (rate or 1.0))
            for found, rate in zip(self.projections, rates, strict=True)
        ]
        return sorted(range(len(risks)), key=risks.__getitem__)


def schedule(
    plant: Plant,
    plan: Plan,
    streams: Streams,
    start: datetime,
    days: int,
    *,
    after: str | None = None,
    needs: Sequence[Need] = (),
    fixed: Sequence[FixedRun] = (),
) -> Schedule:
    """Dated runs from the products' `stock`, with the line set up for the product `after`.

    `needs` are open orders or a forecast, and `fixed` runs are kept. `streams` only affect the
    risks, not the runs.
    """
    if plant.calendar is None:
        raise InputError("a schedule has dates, so its plant needs a calendar")
    _require_stocks(plant)
    horizon = Horizon(plant.calendar, start, days)
    demand = outlooks(plant, horizon, needs)
    setup = None if after is None else plant.names.index(after)
    programme = _in_whole_units(plant, plan, looks_ahead=bool(needs))
    scheduler = Scheduler(programme, horizon, plant.column("stock"), demand, setup)
    lots = scheduler.run(fixed)
    replications = int(np.clip(_DRAWS / (len(demand) * days), *_REPLICATIONS))
    projections = list(_projections(plant, horizon, lots, demand, streams, replications))
    after = None if scheduler.after is None else plant.names[scheduler.after]
    return Schedule(plant, horizon, lots, after, needs, demand, projections, replications)


def _require_stocks(plant: Plant) -> None:
    missing = [product.name for product in plant.products if product.stock is None]
    if missing:
        whose = (
            "no product has one"
            if len(missing) == len(plant.products)
            else f"{missing[0]!r} has none"
        )
        raise InputError(
            f"a schedule starts from today's stock, and {whose}. Give every product its stock, "
            "0 if there is none, in a column stock of products or with --stock FILE"
        )
    for product in plant.products:
        if plant.shortage == "lost" and (product.stock or 0) < 0:
            raise InputError(f"the stock of {product.name!r} is negative, but shortages are lost")


def _in_whole_units(plant: Plant, plan: Plan, looks_ahead: bool) -> Programme:
    """The plan on the same line with whole lots, and with every time at its mean."""
    products = [
        item.replace(lot_multiple=item.lot_multiple or 1, setup_time_cv=0, unit_time_cv=0)
        for item in plant.products
    ]
    programme, line = Programme.of(plant, plan), line_of(plant.replace(products=products))
    if looks_ahead:  # An order that is shown to the plan early is not lost.
        line = replace(line, lost=False)
    fixed_lots = programme.fixed_lots
    if fixed_lots is not None:
        has_multiple = programme.line.lot_multiple[programme.sequence] > 0
        fixed_lots = np.where(has_multiple, fixed_lots, np.ceil(fixed_lots))
    return replace(programme, line=line, fixed_lots=fixed_lots)


def _projections(
    plant: Plant,
    horizon: Horizon,
    lots: Sequence[Lot],
    demand: Sequence[Outlook],
    streams: Streams,
    replications: int,
) -> Iterator[Projection]:
    for index, (product, outlook) in enumerate(zip(plant.products, demand, strict=True)):
        own, draws = (
            [lot for lot in lots if lot.product == index],
            streams.generator(0, product.name),
        )
        yield project(plant, horizon, product, own, outlook, draws, replications)
