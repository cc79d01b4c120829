"""Lot sizing with carry-over and backorder costs, written apart from selsp's simulator."""

from itertools import permutations, product

import numpy as np
from scipy.optimize import linprog, minimize_scalar
from scipy.sparse import lil_array


def setups_in(plant, lots, setup):
    """The products that these lots set up for, and the product last made."""
    paid = []
    for made, _ in lots:
        if made != setup or not plant.carry_over:
            paid.append(plant.products[made])
        setup = made
    return paid, setup


def fits(plant, lots, setup):
    making = sum(plant.products[made].unit_time * quantity for made, quantity in lots)
    changing = sum(paid.setup_time for paid in setups_in(plant, lots, setup)[0])
    return making + changing <= plant.capacity[0] + 1e-6


def stock_cost(plant, stock):
    pairs = zip(plant.products, stock, strict=True)
    return sum(p.holding_cost * left if left > 0 else -p.backorder_cost * left for p, left in pairs)


def total_cost(plant, decide, demand):
    """Of asking `decide(stock, setup)` in each period of the demand."""
    stock, total = [each.initial_stock for each in plant.products], 0.0
    setup = plant.names.index(plant.initial_setup) if plant.initial_setup else None
    for wanted in demand.T:
        lots = decide(list(stock), setup)
        assert fits(plant, lots, setup)
        assert len({made for made, _ in lots}) == len(lots)
        paid, setup = setups_in(plant, lots, setup)
        for made, quantity in lots:
            stock[made] += quantity
        stock = [left - sold for left, sold in zip(stock, wanted, strict=True)]
        total += sum(each.setup_cost for each in paid) + stock_cost(plant, stock)
    return total


def least_cost(plant, lowest, highest):
    """Of a period, by the linear programme of the long-run shares of states and decisions.

    A stock below `lowest` pays a large fine and is raised to it.
    """
    count = len(plant.products)
    states = list(product(product(range(lowest, highest + 1), repeat=count), range(count)))
    rows = {state: row for row, state in enumerate(states)}
    outcomes = list(product(*(enumerate(each.demand_probabilities) for each in plant.products)))
    choices = [(state, lots) for state in states for lots in _all_lots(plant, *state, highest)]
    balance, costs = lil_array((len(states) + 1, len(choices))), np.zeros(len(choices))
    for column, ((stock, setup), lots) in enumerate(choices):
        paid, last = setups_in(plant, lots, setup)
        costs[column], made = sum(each.setup_cost for each in paid), dict(lots)
        balance[rows[stock, setup], column] = balance[-1, column] = 1
        for outcome in outcomes:
            chance = np.prod([own for _, own in outcome])
            left = [stock[at] + made.get(at, 0) - outcome[at][0] for at in range(count)]
            costs[column] += chance * (stock_cost(plant, left) + 100 * (min(left) < lowest))
            balance[rows[tuple(max(it, lowest) for it in left), last], column] -= chance
    return linprog(costs, A_eq=balance, b_eq=[0] * len(states) + [1]).fun


def _all_lots(plant, stock, setup, highest):
    for size in range(len(stock) + 1):
        for order in permutations(range(len(stock)), size):
            for sizes in product(*(range(1, highest - stock[made] + 1) for made in order)):
                if fits(plant, lots := list(zip(order, sizes, strict=True)), setup):
                    yield lots


def relaxed_cost(plant, lowest=-30, highest=90):
    """A lower bound on the cost a product and a period, for alike products with carry-over.

    Capacity is dropped, and one product is set up on average rather than always. Each product
    then pays a rent for every period through which it keeps its setup, and the rent is paid back.
    """
    own, stocks = plant.products[0], np.arange(lowest, highest + 1)
    chances = np.array(own.demand_probabilities)
    left = stocks[:, None] - np.arange(len(chances))
    period = np.maximum(own.holding_cost * left, -own.backorder_cost * left) @ chances

    def bound(rent):
        cold, warm = np.zeros((2, len(stocks)))
        for _ in range(1500):
            drop, keep = (period + it[(left - lowest).clip(0)] @ chances for it in (cold, warm))
            filled = np.minimum.accumulate(np.minimum(drop, keep + rent)[::-1])[::-1]
            rises = np.minimum(drop, filled + own.setup_cost) - cold, filled - warm
            cold, warm = cold + rises[0] / 2, warm + rises[1] / 2
        return np.min(rises) - rent / len(plant.products)

    return -minimize_scalar(lambda rent: -bound(rent), bounds=(0, own.setup_cost)).fun
