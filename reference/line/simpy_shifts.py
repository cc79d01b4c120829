"""An independent model of a line that works in shifts and keeps to minimum lots.

It shares no code with the simulator and knows no stretched clock: a foreman opens and closes the
line by the wall clock, and work waits for him. Times are hours since a Monday at 00:00.
"""

import math

import numpy as np
import simpy

DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]


class SimPyShifts:
    """A plant whose time unit is the hour, under a wheel with idle times or under `rule`.

    `rule(gaps)` gives a product, or None to wait for `wait` open hours. Orders are compound
    Poisson on the days that sell, or else the recorded `(times, sizes)` of each product.
    """

    def __init__(self, plant, plan, stock, *, seed=0, recorded=None, rule=None, wait=1.0):
        self.env, self.rng, self.plant = simpy.Environment(), np.random.default_rng(seed), plant
        self.stock, self.setup = [float(units) for units in stock], None
        self.seen, self.inflow = [0.0] * len(stock), [0.0] * len(stock)
        self.shifts = sorted(
            (24 * DAYS.index(shift.day) + shift.start, (shift.end - shift.start) % 24 or 24)
            for shift in plant.calendar.shifts
        )
        self.share = sum(length for _, length in self.shifts) / 168
        self.closes_at, self.opened = 0.0, self.env.event()
        self.lots = []
        self.clear()
        self.env.process(self.foreman())
        for product in range(len(stock)):
            orders = zip(*recorded[product], strict=True) if recorded else self.poisson(product)
            self.env.process(self.customers(product, orders))
        self.env.process(self.ruled(plan, rule, wait) if rule else self.wheel(plan))

    def clear(self):
        self.held, self.units, self.short = ([0.0] * len(self.stock) for _ in range(3))
        self.setup_cost = 0.0

    def foreman(self):
        for week in range(10**9):
            for start, length in self.shifts:
                yield self.env.timeout(168 * week + start - self.env.now)
                self.closes_at = self.env.now + length
                self.opened.succeed()
                self.opened = self.env.event()

    def work(self, hours, product=None):
        """Spend open hours. With a product, its output flows into stock meanwhile."""
        while hours > 1e-9:
            while self.env.now >= self.closes_at - 1e-9:
                yield self.opened
            part = min(hours, self.closes_at - self.env.now)
            if product is not None:
                self.advance(product)
                self.inflow[product] = self.plant.products[product].production_rate
            yield self.env.timeout(part)
            if product is not None:
                self.advance(product)
                self.inflow[product] = 0.0
            hours -= part

    def poisson(self, product):
        """Orders come all week at the rate of a day that sells, and the others are thinned out."""
        time, item, calendar = 0.0, self.plant.products[product], self.plant.calendar
        while True:
            time += self.rng.exponential(len(calendar.sales_days) / 7 / item.order_rate)
            if DAYS[int(time // 24) % 7] in calendar.sales_days:
                at = time if calendar.sales_hour is None else time // 24 * 24 + calendar.sales_hour
                yield at, self.rng.poisson(item.order_size)

    def advance(self, product):
        span, before = self.env.now - self.seen[product], self.stock[product]
        self.seen[product] = self.env.now
        after = self.stock[product] = before + self.inflow[product] * span
        if self.inflow[product]:
            area = (max(after, 0) ** 2 - max(before, 0) ** 2) / (2 * self.inflow[product])
        else:
            area = max(before, 0) * span
        self.held[product] += area
        return after

    def customers(self, product, orders):
        for time, size in orders:
            yield self.env.timeout(max(time - self.env.now, 0))
            served = min(max(self.advance(product), 0), size)
            self.stock[product] -= served if self.plant.shortage == "lost" else size
            self.units[product] += size
            self.short[product] += size - served

    def make(self, product, wanted, fixed=None):
        item = self.plant.products[product]
        lot = max(wanted, item.min_lot)
        if item.lot_multiple:
            lot = math.ceil(round(lot / item.lot_multiple, 7)) * item.lot_multiple
        lot = fixed or lot
        self.lots.append((product, lot))
        self.setup_cost += item.setup_cost
        yield from self.work(self.plant.changeover_times[self.setup][product])
        self.setup, flows = product, self.plant.availability == "as_made"
        yield from self.work(lot / item.production_rate, product if flows else None)
        self.advance(product)
        self.stock[product] += 0 if flows else lot

    def wheel(self, plan):
        """A plan's idle time is a share of the week, so the line idles that share of its hours."""
        order = [self.plant.names.index(run.product) for run in plan.runs]
        self.setup = order[-1]
        while True:
            for product, run in zip(order, plan.runs, strict=True):
                item, gap = self.plant.products[product], run.base_stock - self.advance(product)
                if gap > 1e-6 or not (item.min_lot or item.lot_multiple or run.fixed_lot):
                    yield from self.make(product, max(gap, 0), run.fixed_lot)
                yield from self.work(run.idle * self.share)

    def ruled(self, plan, rule, wait):
        self.setup = len(self.stock) - 1
        while True:
            gaps = [run.base_stock - self.advance(i) for i, run in enumerate(plan.runs)]
            product = rule(gaps)
            yield from self.work(wait) if product is None else self.make(product, gaps[product])

    def measure(self, hours):
        """Run on for a while, and report on that stretch alone."""
        self.clear()
        self.env.run(self.env.now + hours)
        for product in range(len(self.stock)):
            self.advance(product)
        holding = np.dot([item.holding_cost for item in self.plant.products], self.held)
        return {
            "holding_cost": holding / hours,
            "cost": (holding + self.setup_cost) / hours,
            "fill_rate": np.mean(1 - np.divide(self.short, self.units)),
        }
