"""Random setup and run times (Brander, Paper V), from two normal draws for each visit."""

import math

import numpy as np

from selsp.core.jit import kernel
from selsp.core.timeline import Floats
from selsp.line.plant import Plant
from selsp.line.simulation.records import Record
from selsp.stochastic.distributions import fit_weibull, normal_cdf
from selsp.stochastic.streams import Streams


def time_variation(plant: Plant) -> dict[str, Floats]:
    """The fields of `STOCK` that describe random times; none where times are certain."""
    if not any(product.has_random_times for product in plant.products):
        return {}
    fields = {"unit_time_cv": plant.column("unit_time_cv")}
    if plant.setup_distribution == "normal":
        return fields | {"setup_cv": plant.column("setup_time_cv")}
    power, scale = np.array([fit_weibull(product.setup_time_cv) for product in plant.products]).T
    return fields | {"setup_power": power, "setup_scale": scale}


def draw_noise(streams: Streams, replication: int, visits: int) -> Floats:
    """A row for each visit. More visits only extend it."""
    return streams.generator(replication, "times").standard_normal((visits, 2))


@kernel
def setup_factor(stock: Record, draw: float) -> float:
    """A setup's time as a multiple of its mean."""
    if stock.setup_power:
        return float(stock.setup_scale * (-math.log(normal_cdf(-draw))) ** stock.setup_power)
    return float(max(1.0 + stock.setup_cv * draw, 0.0))


@kernel
def run_time(stock: Record, lot: float, draw: float) -> float:
    """The sum of independent unit times, which is normal for a large lot. It is cut off at 0."""
    return float(max(lot + stock.unit_time_cv * math.sqrt(lot) * draw, 0.0) / stock.production_rate)
