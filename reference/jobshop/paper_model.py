"""The paper's program (section 3.1.3), written from its equations with no code of the planners."""

from itertools import pairwise, permutations, product

import numpy as np
from scipy.optimize import linprog


def _operations(plant):
    return {(s.machine, p.name): (p, s) for p in plant.products for s in p.operations}


def _holding(item, step):
    return item.holding_cost if step.holding_cost is None else step.holding_cost


def sequences_of(plan):
    sequences = {}
    for slot in plan.slots:
        sequences.setdefault(slot.machine, []).append(slot.product)
    return sequences


def violations(plant, plan, slack=0.0, cycle_unit=None):
    """The numbers of the constraints that a cyclic plan breaks."""
    cycle, operations = plan.reviews[0].review_period, _operations(plant)
    d = {(slot.machine, slot.product): slot.start for slot in plan.slots}
    if len(plan.slots) != len(operations) or d.keys() != operations.keys():
        return {5, 6}
    end = {key: d[key] + s.unit_time * p.mean_demand * cycle for key, (p, s) in operations.items()}
    setup = {key: step.setup_time for key, (_, step) in operations.items()}
    excess = [(9, -start) for start in d.values()]
    for item in plant.products:
        for a, b in pairwise(item.operations):
            excess.append((1, end[a.machine, item.name] - d[b.machine, item.name]))
    for j, names in sequences_of(plan).items():
        excess += [(2, end[j, a] + setup[j, b] - d[j, b]) for a, b in pairwise(names)]
        spans = (end[j, a] - d[j, b] + setup[j, b] for a in names for b in names)
        excess.append((3, max(spans) - (1 - slack) * cycle))
        excess.append((4, setup[j, names[0]] - d[j, names[0]]))
    if cycle_unit:
        excess.append((7, abs(cycle - cycle_unit * max(round(cycle / cycle_unit), 1))))
    return {number for number, amount in excess if amount > 1e-8 * cycle}


def cost(plant, cycle, starts):
    """SC + FIC + WIPC, for start times by (work centre, product)."""
    total = 0.0
    for item in plant.products:
        rate, steps = item.mean_demand, item.operations
        total += (item.ordering_cost + sum(step.setup_cost for step in steps)) / cycle
        total += item.service_level**2 * cycle * rate * item.holding_cost / 2
        total += cycle * steps[0].unit_time * rate**2 * _holding(item, steps[0])
        for a, b in pairwise(steps):
            total += cycle * (b.unit_time - a.unit_time) * rate**2 * _holding(item, b)
            gap = starts[b.machine, item.name] - starts[a.machine, item.name]
            total += gap * rate * _holding(item, b)
    return total


def cost_of_plan(plant, plan):
    starts = {(slot.machine, slot.product): slot.start for slot in plan.slots}
    return cost(plant, plan.reviews[0].review_period, starts)


def least_cost(plant, sequences, cycle, slack=0.0):
    """The cost of these sequences at their best start times, by HiGHS; infinite if none fit."""
    operations = _operations(plant)
    unit = dict(zip(operations, np.eye(len(operations)), strict=True))
    run = {key: s.unit_time * p.mean_demand * cycle for key, (p, s) in operations.items()}
    setup = {key: step.setup_time for key, (_, step) in operations.items()}
    rows = []
    for item in plant.products:
        for a, b in pairwise((step.machine, item.name) for step in item.operations):
            rows.append((unit[a] - unit[b], -run[a]))
    for machine, names in sequences.items():
        keys = [(machine, name) for name in names]
        rows += [(unit[a] - unit[b], -run[a] - setup[b]) for a, b in pairwise(keys)]
        room = (1 - slack) * cycle
        rows += [(unit[a] - unit[b], room - run[a] - setup[b]) for a in keys for b in keys]
    fixed = cost(plant, cycle, dict.fromkeys(operations, 0.0))
    slopes = cost(plant, cycle, unit) - fixed
    result = linprog(slopes, *map(np.array, zip(*rows, strict=True)))
    return fixed + result.fun if result.status == 0 else np.inf


def all_sequences(plant):
    visitors = {}
    for machine, name in _operations(plant):
        visitors.setdefault(machine, []).append(name)
    for orders in product(*map(permutations, visitors.values())):
        yield dict(zip(visitors, orders, strict=True))


def optimum(plant, cycles):
    """The least cost over every combination of sequences and every one of these cycles."""
    best = np.inf
    for cycle in sorted(cycles, key=lambda cycle: _without_waiting(plant, cycle)):
        if _without_waiting(plant, cycle) < best:
            best = min(best, *(least_cost(plant, each, cycle) for each in all_sequences(plant)))
    return best


def _without_waiting(plant, cycle):
    starts = {}
    for item in plant.products:
        time = 0.0
        for step in item.operations:
            starts[step.machine, item.name] = time
            time += step.unit_time * item.mean_demand * cycle
    return cost(plant, cycle, starts)
