"""Throughput times under first come, first served, where batches are released periodically.

Each work centre is one queue, in which a batch waits for three reasons.

- Products that arrive like clockwork, but out of step, get in each other's way. With equal review
  periods that is the N*D/D/1 queue.
- Unequal periods drift past each other, so some rounds clash worse than others. A nearly full work
  centre takes many rounds to work off the queue that a bad one leaves.
- Batch times vary at random, which gives Kingman's term for regular arrivals. The mix of long and
  short products is not random, since each comes once a review period, so only a product's own
  variance counts. The term is an upper bound that is reached only at full load, so we multiply it
  by the load. A work centre also hands some of its randomness on to those that it feeds.
"""

import math

import numpy as np

from selsp.core.timeline import Floats, Ints
from selsp.jobshop.simulation.shop import Moments, Shop

CLASH_SPREAD = 0.154 * math.sqrt(6) / math.pi
"""The height of a Brownian bridge's peak above its mean has a standard deviation of 0.154. This is
the scale of the Gumbel distribution with that deviation."""


def times_at_operations(shop: Shop, review_periods: Floats) -> Moments:
    """A batch's wait, setup and processing at each operation, if every load is below 1."""
    machine, rates = shop.routings.machine, 1 / review_periods[shop.routings.product]
    service = shop.job_times(review_periods)
    load, streams = shop.by_machine(rates * service.mean), np.bincount(machine)
    squares, noise = (shop.by_machine(rates * x) for x in (service.mean**2, service.variance))
    round_time = streams / shop.by_machine(rates)
    clashes = squares / load * periodic_wait(streams, load) + carried_wait(
        spread=CLASH_SPREAD * np.sqrt(round_time * squares * (1 - 1 / streams)),
        idle=round_time * (1 - load),
        variance=round_time * noise,
    )
    handed_on = squares * _arrival_scv(shop, rates, load**2 * noise / squares)
    randomness = (load * noise + handed_on) / (2 * (1 - load))
    # Each part is zero if the work centre is free, and else taken as Rayleigh or exponential.
    busy_with_others = load * np.maximum(streams - 1, 1) / streams
    variance = clashes**2 * (4 / math.pi / busy_with_others - 1) + randomness**2 * (2 / load - 1)
    return Moments(
        service.mean + (clashes + randomness)[machine], service.variance + variance[machine]
    )


def _arrival_scv(shop: Shop, rates: Floats, departure_scv: Floats) -> Floats:
    """The random part of each work centre's arrivals, by Whitt's rules to split and merge flows."""
    machine, count = shop.routings.machine, len(shop.machines)
    later = np.flatnonzero(shop.routings.previous >= 0)
    flows = np.zeros((count, count))
    np.add.at(flows, (machine[later - 1], machine[later]), rates[later])
    batches = shop.by_machine(rates)
    scv: Floats = (departure_scv / batches) @ flows**2 / batches
    return scv


def carried_wait(spread: Floats, idle: Floats, variance: Floats) -> Floats:
    """The mean wait that the clashes of earlier rounds add to those of the present one.

    Each round's clash is Gumbel with the scale `spread`, and every later round works off `idle` of
    it. The worst that remains is then Gumbel too, and its mean is higher by `spread` times the
    logarithm of a geometric sum. The `variance` of a round's work hides old clashes as more idle
    time would. Its weight comes from Dufresne's identity for the same sum over a Brownian motion.
    """
    spread = np.maximum(spread, 1e-9 * idle)
    wait: Floats = -spread * np.log1p(-np.exp(-idle / spread - variance / (2 * spread) ** 2))
    return wait


def periodic_wait(streams: Ints, load: Floats) -> Floats:
    """The mean wait, in service times, of that many equal periodic streams with random phases."""
    others = np.arange(1, streams.max())
    terms = load[:, np.newaxis] * np.maximum(1 - others / streams[:, np.newaxis], 0)
    wait: Floats = terms.cumprod(axis=1).sum(axis=1) / 2
    return wait
