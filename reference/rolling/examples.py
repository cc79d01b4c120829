"""Small plants and problems, and a brute-force solver that shares no code with the package's."""

from itertools import product as combinations

import numpy as np
from scipy.optimize import linprog

from selsp.rolling import Plant, Product
from selsp.rolling.instances import rolling_plants, sclsp
from selsp.rolling.simulation.demand import Demand
from selsp.rolling.simulation.rolling_schedule import RollingSchedule
from selsp.rolling.solvers.problem import Cycles, Problem, Rates, with_past


def item(name="A", forecast=(10, 10, 10), **fields):
    fields = {"unit_time": 1, "holding_cost": 1, "setup_cost": 15} | fields
    return Product(name=name, forecast=forecast, **fields)


def one_product(capacity=1000, repeats=False, **fields):
    product = item(**fields)
    return Plant(products=[product], capacity=[capacity] * len(product.forecast), repeats=repeats)


def paper_plant(tbo="mixed", utilisation=0.85, **keys):
    (instance,) = rolling_plants(tbo=[tbo], utilisation=[utilisation], **keys)
    return instance.plant


def benchmark_plant(products=5, factor=1.5, demand=(0, 8), **keys):
    (instance,) = sclsp(
        products=[products], capacity_factor=[factor], demand_range=[demand], **keys
    )
    return instance.plant


def whole_item(name, chances, periods=50, **fields):
    mean = sum(units * chance for units, chance in enumerate(chances))
    rates = {"unit_time": 1, "holding_cost": 1, "backorder_cost": 9, "setup_cost": 200} | fields
    return Product(name=name, forecast=(mean,) * periods, demand_probabilities=chances, **rates)


def unlike_plant(carry_over=True, count=2):
    """Products that differ in everything, with setups that take time."""
    products = (
        whole_item("A", (0.1, 0.2, 0.3, 0.2, 0.2), setup_cost=60, setup_time=2),
        whole_item(
            "B", (0.5, 0.3, 0.2), unit_time=2.5, holding_cost=3, backorder_cost=40, setup_time=1
        ),
        whole_item(
            "C", (0.4, 0.4, 0, 0.2), unit_time=0.5, holding_cost=2, setup_cost=25, setup_time=3
        ),
    )
    return Plant(
        products=products[:count], capacity=(9.5,) * 50, repeats=True, carry_over=carry_over
    )


def refill(state, params):
    """Go on with the product that is set up, and then start on the emptiest."""
    gap, free, lots = state.base_stock - state.stock, state.capacity, [(0, 0.0)]
    emptiest = np.argmax(gap / state.forecast[:, state.time])
    for product in (state.setup, emptiest):
        is_new = product != state.setup or not state.carry_over
        if product >= 0 and gap[product] > params[0] * is_new:
            free -= state.setup_time[product] * is_new
            lot = max(min(gap[product], np.floor(free / state.unit_time[product])), 0.0)
            free, gap[product] = free - lot * state.unit_time[product], 0.0
            lots.append((product, lot))
    return lots


def replans(plant, policy, streams):
    """The problems that a rolling schedule meets in one interval."""
    problems = []

    class Recorder(RollingSchedule):
        def _solve(self, problem, policy):
            problems.append(problem)
            return super()._solve(problem, policy)

    demand = Demand(plant).draw(streams, 0)
    Recorder(plant, policy).run(plant.column("initial_stock"), plant.first_setup, demand)
    return problems


def random_problem(seed, products=2, periods=3, plain=False):
    """Whole numbers make ties, and odd seeds have none. Some problems need overtime."""
    rng = np.random.default_rng(seed)

    def draw(low, high, *shape):
        values = rng.uniform(low, high, shape)
        return values if seed % 2 else np.round(values)

    rates = Rates(
        unit_time=draw(1, 3, products),
        setup_time=draw(0, 8, products) * rng.integers(2),
        holding_cost=draw(0, 4, products),
        setup_cost=draw(0, 90, products),
    )
    demand = with_past(draw(-3, 20, products, 2 * periods + 1).clip(0))
    load = (rates.unit_time @ demand).mean() + rates.setup_time.sum() / 2
    capacity = with_past(draw(0.7 * load, 2.2 * load, periods))
    stock = draw(0 if plain else -5, 25, products)
    if plain:
        return Problem(rates, stock, demand[:, : periods + 1].copy(), capacity, soft_capacity=False)
    return Problem(rates, stock, demand, capacity, _random_cycles(rng, draw, demand, periods))


def _random_cycles(rng, draw, demand, periods):
    shape = len(demand), periods + 1, periods + 2
    starts, lengths = np.indices(shape[1:])
    safety_stock = np.maximum(draw(-6, 8, *shape), -demand[:, starts + lengths - 1])
    safety_stock[:, (starts + lengths > periods + 2) | (lengths == 0)] = np.inf
    for opening in safety_stock[:, 0]:
        frozen = rng.choice([1, 1, 2])
        opening[:frozen], opening[frozen] = np.inf, -np.inf
    bonus = -draw(0, 5, *shape) * (starts + lengths > periods + 1) * (starts > 0)
    return Cycles(np.ascontiguousarray(safety_stock), np.ascontiguousarray(bonus + 5))


def brute_force(problem):
    """The least cost over every choice of cycles, with the lots by linear programming."""
    choices = [list(_chains(problem, product, 0)) for product in range(len(problem.stock))]
    return min((cost_with(problem, chains) for chains in combinations(*choices)), default=np.inf)


def _chains(problem, product, start):
    if start > problem.horizon:
        yield []
        return
    if problem.cycles is None:
        lengths = range(1, problem.horizon + 2 - start)
    else:
        lengths = np.flatnonzero(problem.cycles.safety_stock[product, start] < np.inf)
    for length in lengths:
        for rest in _chains(problem, product, start + length):
            yield [(start, length), *rest]


def cost_with(problem, chains):
    """The least cost with these (start, length) cycles for each product."""
    rates, size = problem.rates, (len(problem.stock), problem.horizon + 1)
    columns = np.eye((2 * size[0] + 1) * size[1]).reshape(2 * size[0] + 1, size[1], -1)
    lot, on_hand, overtime = columns[: size[0]], columns[size[0] : -1], columns[-1]
    left = problem.stock[:, None] - problem.demand.cumsum(axis=1)
    setups, fixed, rows = np.zeros(size), 0.0, []
    for j, chain in enumerate(chains):
        for start, length in chain:
            setups[j, start] = start > 0
            safety_stock = problem.cycles.safety_stock[j, start, length] if problem.cycles else 0
            fixed += problem.cycles.extra_cost[j, start, length] if problem.cycles else 0
            made = lot[j, : start + 1].sum(axis=0)
            rows.append((-made, min(left[j, start + length - 1] - safety_stock, 1e9)))
        for t in range(1, size[1]):
            rows.append((lot[j, : t + 1].sum(axis=0) - on_hand[j, t], -left[j, t]))
    for t in range(size[1]):
        load = rates.unit_time @ lot[:, t] - problem.soft_capacity * overtime[t]
        rows.append((load, problem.capacity[t] - rates.setup_time @ setups[:, t]))
    costs = rates.holding_cost @ on_hand.sum(axis=1) + problem.overtime_cost * overtime.sum(axis=0)
    bounds = [(0, None if is_setup else 0) for is_setup in setups.ravel()]
    bounds += [(0, None)] * (len(costs) - len(bounds))
    result = linprog(costs, *zip(*rows, strict=True), bounds=bounds)
    return result.fun + fixed + (rates.setup_cost @ setups).sum() if result.success else np.inf
