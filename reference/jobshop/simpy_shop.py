"""The job shop as a SimPy model, with an event for every order. It shares only the data classes."""

import random
from statistics import fmean, pvariance

import simpy


class Level:
    """A quantity and its integral over time."""

    def __init__(self, env, value=0.0):
        self.env, self.value, self.area, self.since = env, value, 0.0, 0.0

    def add(self, change):
        self.area += max(self.value, 0.0) * (self.env.now - self.since)
        self.value, self.since = self.value + change, self.env.now


class Item:
    """One product's stock and counters."""

    def __init__(self, env, product, review):
        self.product, self.review = product, review
        self.stock, self.wip_cost = Level(env, review.base_stock), Level(env)
        self.unordered = 0.0
        self.reset()

    def reset(self):
        for level in (self.stock, self.wip_cost):
            level.add(0.0)
            level.area = 0.0
        self.demand = self.served = self.batches = 0
        self.throughput_times = []


class SimpyShop:
    """For products with orders of a fixed size, under any of the three controls."""

    def __init__(self, plant, plan, seed):
        self.env, self.random = simpy.Environment(), random.Random(seed)
        self.plant, self.plan = plant, plan
        reviews = {review.product: review for review in plan.reviews}
        self.items = {p.name: Item(self.env, p, reviews[p.name]) for p in plant.products}
        self.machines = {name: simpy.Resource(self.env) for name in plant.net_utilisation}
        self.agendas = {(slot.machine, slot.product): simpy.Store(self.env) for slot in plan.slots}
        for item in self.items.values():
            self.env.process(self.customers(item))
            self.env.process(self.reviews(item))
        for machine in self.machines if plan.slots else ():
            self.env.process(self.fixed_sequence(machine))

    def run(self, start, end):
        """The figures of the stretch from `start` to `end`."""
        items = list(self.items.values())
        self.env.run(start)
        for item in items:
            item.reset()
        self.env.run(end)
        for item in items:
            item.stock.add(0.0)
            item.wip_cost.add(0.0)
        times, length = [item.throughput_times for item in items], end - start
        return {
            "setup_cost": sum(i.batches * i.product.batch_cost for i in items) / length,
            "wip_cost": sum(item.wip_cost.area for item in items) / length,
            "stock_cost": sum(i.stock.area * i.product.holding_cost for i in items) / length,
            "service": fmean(item.served / item.demand for item in items),
            "throughput_time": fmean(map(fmean, times)),
            "throughput_scv": fmean(pvariance(own) / fmean(own) ** 2 for own in times),
        }

    def draw(self, mean, scv):
        return self.random.gammavariate(1 / scv, mean * scv) if mean * scv else mean

    def customers(self, item):
        product = item.product
        while True:
            yield self.env.timeout(self.draw(1 / product.order_rate, product.interarrival_cv**2))
            item.demand += product.order_size
            item.served += min(max(item.stock.value, 0), product.order_size)
            item.stock.add(-product.order_size)
            item.unordered += product.order_size

    def reviews(self, item):
        yield self.env.timeout(item.review.offset)
        while True:
            quantity, item.unordered = item.unordered, 0.0
            item.batches += quantity > 0
            if self.plan.slots:
                self.announce(item, quantity)
            elif quantity:
                self.env.process(self.first_come_batch(item, quantity))
            yield self.env.timeout(item.review.review_period)

    def setup(self, step):
        return self.env.timeout(self.draw(step.setup_time, step.setup_time_cv**2))

    def processing(self, step, quantity):
        draws = quantity if self.plant.processing == "per_unit" else 1
        return self.env.timeout(self.draw(step.unit_time * quantity, step.unit_time_cv**2 / draws))

    def move_on(self, item, quantity, released, position):
        """The batch leaves step `position` - 1 for the next, or for stock."""
        steps = item.product.operations
        own = [
            item.product.holding_cost if s.holding_cost is None else s.holding_cost for s in steps
        ]
        rates = [0.0, *own, 0.0]
        item.wip_cost.add(quantity * (rates[position + 1] - rates[position]))
        if position == len(steps):
            item.stock.add(quantity)
            item.throughput_times.append(self.env.now - released)

    def first_come_batch(self, item, quantity):
        released = self.env.now
        self.move_on(item, quantity, released, 0)
        for position, step in enumerate(item.product.operations):
            with self.machines[step.machine].request() as turn:
                yield turn
                yield self.setup(step)
                yield self.processing(step, quantity)
            self.move_on(item, quantity, released, position + 1)

    def announce(self, item, quantity):
        arrived = self.env.timeout(0)
        for position, step in enumerate(item.product.operations):
            done = self.env.event()
            job = (position, step, quantity, self.env.now, arrived, done)
            self.agendas[step.machine, item.product.name].put(job)
            arrived = done

    def fixed_sequence(self, machine):
        slots = [slot for slot in self.plan.slots if slot.machine == machine]
        while True:
            for slot in slots:
                job = yield self.agendas[machine, slot.product].get()
                yield from self.take_turn(slot, *job)

    def take_turn(self, slot, position, step, quantity, released, arrived, done):
        if not quantity:
            return
        item = self.items[slot.product]
        yield self.setup(step)
        yield arrived
        if self.plan.control == "timetable":
            yield self.env.timeout(max(released + slot.start - self.env.now, 0))
        if position == 0:
            self.move_on(item, quantity, released, 0)
        yield self.processing(step, quantity)
        self.move_on(item, quantity, released, position + 1)
        done.succeed()
