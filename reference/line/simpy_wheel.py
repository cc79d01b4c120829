"""An independent model of the six wheel controls, one SimPy event an order.

It shares no code with the simulator: it draws its own demand and keeps every stock up to date.
"""

import numpy as np
import simpy


class SimPyWheel:
    def __init__(self, plant, plan, seed, recorded=None):
        """`recorded` replaces each product's draws with pairs of a gap and a quantity."""
        self.env, self.rng = simpy.Environment(), np.random.default_rng(seed)
        self.plant, self.plan, self.control = plant, plan, plan.control
        self.sequence = [plant.names.index(run.product) for run in plan.runs]
        times = plant.setup_times()
        self.setups = [times[self.sequence[k - 1], p] for k, p in enumerate(self.sequence)]
        self.target = self.control.cycle_length or sum(self.setups) / (1 - plant.utilisation)
        # Planned ends, from the plan's mean lots, with any slack spread evenly over the runs.
        slack = (self.target * (1 - plant.utilisation) - sum(self.setups)) / len(self.setups)
        rates = [plant.products[p].production_rate for p in self.sequence]
        making = [run.quantity / rate for run, rate in zip(plan.runs, rates, strict=True)]
        self.due = np.cumsum(np.add(making, self.setups) + slack)
        self.net = [0.0] * len(plant.products)
        for run, product in zip(plan.runs, self.sequence, strict=True):
            self.net[product] = float(round(run.base_stock - run.quantity / 2))
        self.seen = [0.0] * len(plant.products)
        self.clear()
        self.env.process(self.machine())
        for product in range(len(plant.products)):
            orders = recorded[product] if recorded else self.draws(plant.products[product])
            self.env.process(self.customers(product, orders))

    def clear(self):
        self.holding = self.idle = 0.0
        self.orders = self.orders_met = self.units = self.units_met = 0
        self.runs = self.runs_met = 0
        self.cycles = []

    def change(self, product, amount):
        held = max(self.net[product], 0) * (self.env.now - self.seen[product])
        self.holding += held * self.plant.products[product].holding_cost
        self.seen[product] = self.env.now
        self.net[product] += amount

    def draws(self, product):
        """In batches, which is far quicker than a call to numpy for each order."""
        while True:
            gaps = self.rng.exponential(1 / product.order_rate, 1000).tolist()
            yield from zip(gaps, self.rng.poisson(product.order_size, 1000).tolist(), strict=True)

    def customers(self, product, orders):
        for gap, quantity in orders:
            yield self.env.timeout(gap)
            if quantity:
                self.orders += 1
                self.orders_met += self.net[product] >= quantity - 1e-6
                self.units += quantity
                self.units_met += min(max(self.net[product], 0), quantity)
                self.change(product, -quantity)

    def wait_until(self, time):
        pause = max(time - self.env.now, 0)
        self.idle += pause
        return self.env.timeout(pause)

    def machine(self):
        env, name, epsilon = self.env, self.control.name, self.control.epsilon or 0
        shortest, longest = (1 - epsilon) * self.target, (1 + epsilon) * self.target
        last_end, clock = list(self.due - self.target), 0.0
        while True:
            began = env.now
            for k, product in enumerate(self.sequence):
                rate = self.plant.products[product].production_rate
                length = max(self.plan.runs[k].base_stock - self.net[product], 0) / rate
                yield env.timeout(self.setups[k])
                if name in ("bounded_runs", "overproduce"):
                    length = min(length, last_end[k] + longest - env.now)
                if name == "overproduce":
                    length = max(length, last_end[k] + shortest - env.now)
                if name == "bounded_cycle":
                    length = min(length, began + longest - sum(self.setups[k + 1 :]) - env.now)
                yield env.timeout(max(length, 0))
                self.runs += 1
                self.runs_met += self.net[product] >= -1e-6
                self.change(product, max(length, 0) * rate)
                if name == "bounded_runs":
                    yield self.wait_until(last_end[k] + shortest)
                if name == "run_clock":
                    yield self.wait_until(clock + self.due[k])
                last_end[k] = env.now
            clock += self.target
            if name == "bounded_cycle":
                yield self.wait_until(began + shortest)
            if name == "cycle_clock":
                yield self.wait_until(clock)
            self.cycles.append(env.now - began)

    def measure(self, duration):
        """Run on for a while, and report on that stretch alone."""
        self.clear()
        self.env.run(self.env.now + duration)
        for product in range(len(self.net)):
            self.change(product, 0)
        return {
            "cost": self.holding / duration,
            "cycle_service": self.runs_met / self.runs,
            "fill_rate": self.units_met / self.units,
            "order_service": self.orders_met / self.orders,
            "cycle_length": np.mean(self.cycles),
            "cycle_sd": np.std(self.cycles),
            "idle_fraction": self.idle / duration,
        }
