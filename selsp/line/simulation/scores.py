"""From simulations to a score."""

from collections.abc import Iterable
from statistics import fmean

import numpy as np

from selsp.core.jit import hot
from selsp.core.score import ProductScore, Replication, Score
from selsp.core.timeline import Floats
from selsp.line.simulation.line import Line
from selsp.line.simulation.programme import Programme
from selsp.line.simulation.records import Records
from selsp.line.simulation.simulator import Books, Outcome
from selsp.stochastic.intervals import half_width


def score(line: Line, outcomes: Iterable[Outcome], bound: float | None) -> Score:
    """Pool independent replications. Only one of them is held in memory at a time."""
    parts, figures = zip(*map(_read, outcomes), strict=True)
    books = Books(*map(np.concatenate, zip(*parts, strict=True)))
    holding = books.stock_time @ line.holding_cost / books.duration
    setups = books.setup_cost / books.duration
    shortage = books.shortages(line) @ line.shortage_cost / books.duration
    costs, service = holding + setups + shortage, own_service(line, books)
    counted = line.has_target if line.has_target.any() else slice(None)
    by_replication = (costs, holding, setups, service[:, counted].mean(axis=1), shortage)
    pooled = _services(Books(*(column.sum(axis=0) for column in books)))
    names = dict.fromkeys(name for found in figures for name in found)
    means = {name: fmean(found[name] for found in figures if name in found) for name in names}
    return Score(
        cost=float(costs.mean()),
        cost_ci=half_width(costs),
        holding_cost=float(holding.mean()),
        setup_cost=float(setups.mean()),
        shortage_cost=float(shortage.mean()),
        products=_product_scores(line, books, pooled, service),
        replications=[Replication(*map(float, row)) for row in zip(*by_replication, strict=True)],
        bound=bound,
        figures=means
        | {name: float(values.mean()) for name, values in pooled.items()}
        | {name: float(values.sum()) for name, values in _shortages(line, books).items()},
    )


def own_service(line: Line, books: Books) -> Floats:
    """Each simulation's service of each product, in the product's own measure."""
    return _own_service(line, _services(books))


def stability(outcome: Outcome) -> dict[str, float]:
    """The length and variation of the cycle, where the window holds at least two whole ones."""
    programme, visits = outcome.programme, outcome.clocked_visits
    cycles = np.diff(visits["setup_start"][visits["position"] == 0])
    if programme.rule is not None:  # It has no cycle.
        return {"interval_cv": _interval_cv(programme, visits)}
    if len(cycles) < 2:
        return {}
    return {
        "cycle_length": float(cycles.mean()),
        "cycle_sd": float(cycles.std()),
        "cycle_cv": float(cycles.std() / cycles.mean()),
        "interval_cv": _interval_cv(programme, visits),
    }


def _interval_cv(programme: Programme, visits: Records) -> float:
    counts, sums, squares = moments = np.zeros((3, len(programme.sequence)))
    _add_intervals(visits, np.full(len(programme.line), np.nan), moments)
    repeated = (counts > 1) & (sums > 0)
    spread = counts[repeated] * squares[repeated] / sums[repeated] ** 2 - 1
    return float(np.sqrt(spread.clip(min=0)).mean()) if spread.size else 0.0


@hot
def _add_intervals(visits: Records, last: Floats, moments: Floats) -> None:
    """From each run of a product to its next, with the runs of the sequence kept apart."""
    for visit in visits:
        if not visit.skipped:
            interval = visit.setup_start - last[visit.product]
            last[visit.product] = visit.setup_start
            if not np.isnan(interval):
                moments[0, visit.position] += 1
                moments[1, visit.position] += interval
                moments[2, visit.position] += interval * interval


def _read(outcome: Outcome) -> tuple[Books, dict[str, float]]:
    figures = stability(outcome) | _machine_figures(outcome) | outcome.waits()
    if "cycle_length" in figures:
        figures["idle_time"] = figures["idle_fraction"] * figures["cycle_length"]
    return outcome.books(), figures


def _machine_figures(outcome: Outcome) -> dict[str, float]:
    (start, end, _), clock, log = outcome.stretch.window, outcome.stretch.clock, outcome.clocked_log
    if clock:  # Idle time is a share of the open time.
        start, end = clock.reading(np.array([start, end])).tolist()
    counted, overflows = outcome.counted, outcome.overflows()
    busy, made, cut, cutback = _tally(log, float(start), float(end), counted.start, counted.stop)
    return {
        "runs": float(len(outcome.programme.sequence)),
        "idle_fraction": max(round(1 - busy / (end - start or 1.0), 12), 0.0),
        "cutback_share": cut / (made or 1),
        "cutback": cutback / (made or 1),
        "storage_overflow": float(overflows.max(initial=0)),
        "overflow_share": int(np.count_nonzero(overflows)) / max(len(overflows), 1),
    }


@hot
def _tally(
    log: Records, start: float, end: float, first: int, stop: int
) -> tuple[float, int, int, float]:
    """The time at work from start to end; the runs, cut runs and cutbacks from first to stop."""
    busy, made, cut, cutback = 0.0, 0, 0, 0.0
    for place, visit in enumerate(log):
        busy += max(min(visit.end, end) - max(visit.setup_start, start), 0.0)
        if first <= place < stop:
            made, cut = made + (not visit.skipped), cut + (visit.cutback != 0)
            cutback += visit.cutback
    return busy, made, cut, cutback


def _services(books: Books) -> dict[str, Floats]:
    """The three measures. Where demand flows, every unit counts as an order."""
    fill = _share_served(books.units_short, books.demand)
    orders = _share_served(books.orders_short, books.orders)
    # A product that is never made has one long cycle.
    cycles = np.where(books.runs > 0, _share_served(books.runs_short, books.runs), fill == 1)
    return {
        "cycle_service": cycles,
        "fill_rate": fill,
        "order_service": np.where(books.orders > 0, orders, fill),
    }


def _shortages(line: Line, books: Books) -> dict[str, Floats]:
    """Each product's mean backlog, and the units that it loses a time unit."""
    mean = books.shortages(line).sum(axis=0) / books.duration.sum()
    return {"mean_backlog": mean * (not line.lost), "units_lost": mean * line.lost}


def _share_served(short: Floats, total: Floats) -> Floats:
    missed = np.divide(short, total, out=np.zeros_like(short), where=total > 0)
    return (1 - missed).clip(0, 1)


def _own_service(line: Line, services: dict[str, Floats]) -> Floats:
    measures = [line.service_measure == measure for measure in ("cycle", "fill", "order")]
    return np.select(measures, list(services.values()))


def _product_scores(
    line: Line, books: Books, pooled: dict[str, Floats], by_replication: Floats
) -> list[ProductScore]:
    stock, service = books.stock_time.sum(axis=0) / books.duration.sum(), _own_service(line, pooled)
    shortages = _shortages(line, books)
    shortage_costs = line.shortage_cost * sum(shortages.values())
    return [
        ProductScore(
            product.name,
            float(service[index]),
            product.service_level,
            product.service_measure,
            holding_cost=product.holding_cost * float(stock[index]),
            mean_stock=float(stock[index]),
            shortage_cost=float(shortage_costs[index]),
            **{name: float(values[index]) for name, values in (pooled | shortages).items()},
            service_by_replication=by_replication[:, index].tolist(),
        )
        for index, product in enumerate(line.plant.products)
    ]
