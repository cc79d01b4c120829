"""An independent model of a line under a rule, one SimPy event an order.

It shares no code with the simulator: it keeps every stock up to date, and drops a lost sale when
the order comes.
"""

import numpy as np
import simpy

from selsp.line import WAIT, State


class SimPyRule:
    """Orders are compound Poisson, or else the recorded `(times, sizes)` of each product."""

    def __init__(self, plant, plan, seed=0, recorded=None):
        self.env, self.rng, self.plant = simpy.Environment(), np.random.default_rng(seed), plant
        self.rule = getattr(plan.rule.function, "py_func", plan.rule.function)
        self.params = np.array(plan.rule.params)
        levels = {run.product: run.base_stock for run in plan.runs}
        self.base_stock = np.array([levels[name] for name in plant.names])
        self.stock = self.base_stock.tolist()
        self.seen, self.inflow = [0.0] * len(levels), [0.0] * len(levels)
        self.clear()
        for product in range(len(levels)):
            orders = (
                self.poisson(product) if recorded is None else zip(*recorded[product], strict=True)
            )
            self.env.process(self.customers(product, orders))
        self.env.process(self.machine())

    def clear(self):
        self.held, self.owed, self.units, self.short = ([0.0] * len(self.stock) for _ in range(4))
        self.setup_cost = self.orders = self.decisions = 0

    def poisson(self, product):
        time, item = 0.0, self.plant.products[product]
        while True:
            time += self.rng.exponential(1 / item.order_rate)
            yield time, self.rng.poisson(item.order_size)

    def advance(self, product):
        """Book the time since the product last changed, and return its stock."""
        span, stock, rate = (
            self.env.now - self.seen[product],
            self.stock[product],
            self.inflow[product],
        )
        self.seen[product] = self.env.now
        if not rate:
            (self.held if stock > 0 else self.owed)[product] += abs(stock) * span
            return stock
        after = self.stock[product] = stock + rate * span
        self.held[product] += (max(after, 0) ** 2 - max(stock, 0) ** 2) / (2 * rate)
        self.owed[product] += (min(stock, 0) ** 2 - min(after, 0) ** 2) / (2 * rate)
        return after

    def customers(self, product, orders):
        is_lost = self.plant.shortage == "lost"
        for time, size in orders:
            yield self.env.timeout(max(time - self.env.now, 0))
            stock = self.advance(product)
            served = min(max(stock, 0), size)
            self.stock[product] = stock - (served if is_lost else size)
            self.orders += 1
            self.units[product] += size
            self.short[product] += size - served

    def machine(self):
        plant, env, setup = self.plant, self.env, len(self.stock) - 1
        times, costs = plant.setup_times(), plant.setup_costs()
        columns = [plant.column(name) for name in State._fields[4:10]]
        groups = np.unique(
            [item.group or item.name for item in plant.products], return_inverse=True
        )
        figures = (self.base_stock, *columns, groups[1], times, costs)
        while True:
            product, amount = self.rule(
                State(env.now, setup, np.array(self.stock), *figures), self.params
            )
            self.decisions += 1
            if product == WAIT:
                yield env.timeout(amount)
                continue
            self.setup_cost += costs[setup, product]
            yield env.timeout(float(times[setup, product]))
            product, amount = int(product), float(amount)
            setup, rate = product, plant.products[product].production_rate
            self.advance(product)
            self.inflow[product] = rate * (plant.availability == "as_made")
            yield env.timeout(amount / rate)
            self.advance(product)
            self.stock[product] += 0 if self.inflow[product] else amount
            self.inflow[product] = 0.0

    def measure(self, duration):
        """Run on for a while, and report on that stretch alone."""
        self.clear()
        self.env.run(self.env.now + duration)
        for product in range(len(self.stock)):
            self.advance(product)
        column, is_lost = self.plant.column, self.plant.shortage == "lost"
        shortage = column("backorder_cost") @ self.owed
        shortage += is_lost * column("lost_sale_cost") @ self.short
        holding = column("holding_cost") @ self.held
        return {
            "cost": (holding + self.setup_cost + shortage) / duration,
            "shortage_cost": shortage / duration,
            "fill_rate": np.mean(1 - np.divide(self.short, self.units)),
            "mean_backlog": sum(self.owed) / duration,
            "units_lost": is_lost * sum(self.short) / duration,
        }
