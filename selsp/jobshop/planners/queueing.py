"""Throughput times under first come, first served, where batches are released periodically.

Each work centre is one queue, in which a batch waits for two reasons. Products that arrive like
clockwork, but out of step, get in each other's way: that is the N*D/D/1 queue. And batch times vary
at random: that is Kingman's term for regular arrivals. The mix of long and short products is not
random, since each comes once a review period, so only a product's own variance counts.
"""

import math

import numpy as np

from selsp.core.timeline import Floats, Ints
from selsp.jobshop.simulation.shop import Moments, Shop


def times_at_operations(shop: Shop, review_periods: Floats) -> Moments:
    """A batch's wait, setup and processing at each operation, if every load is below 1."""
    machine, rates = shop.routings.machine, 1 / review_periods[shop.routings.product]
    service = shop.job_times(review_periods)
    load, streams = shop.by_machine(rates * service.mean), np.bincount(machine)
    clashes = shop.by_machine(rates * service.mean**2) / load * periodic_wait(streams, load)
    randomness = shop.by_machine(rates * service.variance) / (2 * (1 - load))
    # Each part is zero if the work centre is free, and else taken as Rayleigh or exponential.
    busy_with_others = load * np.maximum(streams - 1, 1) / streams
    variance = clashes**2 * (4 / math.pi / busy_with_others - 1) + randomness**2 * (2 / load - 1)
    return Moments(
        service.mean + (clashes + randomness)[machine], service.variance + variance[machine]
    )


def periodic_wait(streams: Ints, load: Floats) -> Floats:
    """The mean wait, in service times, of that many equal periodic streams with random phases."""
    others = np.arange(1, streams.max())
    terms = load[:, np.newaxis] * np.maximum(1 - others / streams[:, np.newaxis], 0)
    wait: Floats = terms.cumprod(axis=1).sum(axis=1) / 2
    return wait
