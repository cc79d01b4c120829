"""The no_idle wheel as a plain compiled event loop, which draws each order when it falls due.

It shares no code with the simulator, and is the strongest peer that its speed is measured against.
So it takes the shortcuts that this one model allows. All products' orders are one Poisson process,
which needs no queue of events. An order's product and its size each come from an alias table, which
is several times quicker than numba's own Poisson sampler. Stock is booked only when it changes.
"""

import numba
import numpy as np
from scipy import stats

_ITEM = np.dtype(
    [(name, "f8") for name in ("net", "seen", "stock_time", "rate", "least", "sizes")], align=True
)
_ALIAS = np.dtype([("kept", "f4"), ("other", "i4")])


class CompiledWheel:
    def __init__(self, plant, plan, seed):
        self.rng, self.plant = np.random.default_rng(seed), plant
        self.sequence = np.array([plant.names.index(run.product) for run in plan.runs])
        self.setups = plant.setup_times()[np.roll(self.sequence, 1), self.sequence]
        self.levels = np.array([run.base_stock for run in plan.runs])
        order_rates = plant.column("order_rate")
        self.gap, self.products = 1 / order_rates.sum(), _alias_table(order_rates)
        self.items = np.zeros(len(plant.products), _ITEM)
        self.items["rate"] = plant.column("production_rate")
        self.items["net"][self.sequence] = [round(r.base_stock - r.quantity / 2) for r in plan.runs]
        # Products with the same mean size share a table, which keeps the tables in the cache.
        means, self.table = np.unique(plant.column("order_size"), return_inverse=True)
        least, most = (stats.poisson.ppf(share, means) for share in (1e-10, 1 - 1e-10))
        self.items["least"], self.items["sizes"] = least[self.table], (most - least + 1)[self.table]
        self.sizes = np.zeros((len(means), int(self.items["sizes"].max())), _ALIAS)
        for row, mean, low, high in zip(self.sizes, means, least, most, strict=True):
            table = _alias_table(stats.poisson.pmf(np.arange(low, high + 1), mean))
            row[: len(table)] = table

    def measure(self, duration):
        """Run on for whole cycles that last at least so long, and report on those alone."""
        self.items["seen"] = self.items["stock_time"] = 0
        tables = self.products, self.table, self.sizes
        wheel = self.sequence, self.setups, self.levels
        time, cycles, self.orders, *shares = _run(
            self.rng, self.items, *tables, *wheel, self.gap, duration
        )
        return {
            "cost": self.items["stock_time"] @ self.plant.column("holding_cost") / time,
            **dict(zip(("cycle_service", "fill_rate", "order_service"), shares, strict=True)),
            "cycle_length": time / cycles,
        }


def _alias_table(weights):
    """Vose's method: cell i gives i with the chance `kept`, and otherwise `other`."""
    scaled = weights * len(weights) / weights.sum()
    table = np.array([(1, cell) for cell in range(len(weights))], _ALIAS)
    small, large = (np.flatnonzero(side).tolist() for side in (scaled < 1, scaled >= 1))
    while small and large:
        cell, donor = small.pop(), large.pop()
        table[cell] = scaled[cell], donor
        scaled[donor] -= 1 - scaled[cell]
        (small if scaled[donor] < 1 else large).append(donor)
    return table


@numba.njit(inline="always")
def _book(item, time):
    item.stock_time += max(item.net, 0.0) * (time - item.seen)
    item.seen = time


@numba.njit(inline="always")
def _pick(entry, cell, point):
    other = np.int64(entry.other)
    return np.uint64(other + (cell - other) * (point - cell < entry.kept))


@numba.njit(error_model="numpy", fastmath=True, _nrt=False)
def _run(rng, items, products, table, sizes, sequence, setups, levels, gap, duration):
    now, due = 0.0, gap * rng.standard_exponential()
    cycles = runs_met = orders = orders_met = 0
    units = units_met = 0.0
    while now < duration:
        for run in range(len(sequence)):
            made = items[sequence[run]]
            lot = max(levels[run] - made.net, 0.0)
            now += setups[run] + lot / made.rate
            while due <= now:
                point = rng.random() * len(products)
                product = _pick(products[np.uint64(int(point))], int(point), point)
                item = items[product]
                point = rng.random() * item.sizes
                entry = sizes[np.uint64(table[product]), np.uint64(int(point))]
                quantity = item.least + np.int64(_pick(entry, int(point), point))
                _book(item, due)
                orders += quantity > 0
                orders_met += (item.net >= quantity) & (quantity > 0)
                units += quantity
                units_met += min(max(item.net, 0.0), quantity)
                item.net -= quantity
                due += gap * rng.standard_exponential()
            _book(made, now)
            runs_met += made.net >= 0
            made.net += lot
        cycles += 1
    for product in range(len(items)):
        _book(items[product], now)
    runs = cycles * len(sequence)
    return now, cycles, orders, runs_met / runs, units_met / units, orders_met / orders
