"""Whether fixed sequences keep up with random demand and times (phase 2)."""

import numpy as np

from selsp.jobshop.simulation.policy import Policy
from selsp.jobshop.simulation.shop import Shop
from selsp.jobshop.simulation.simulator import draw_tapes, release_jobs, work_through
from selsp.stochastic.intervals import half_width
from selsp.stochastic.streams import Streams

WARM_UP, BLOCKS, BLOCK_CYCLES = 20, 20, 20
CONFIDENCE = 0.99


def is_stable(shop: Shop, policy: Policy, streams: Streams) -> bool:
    """Whether a shop that is far behind catches up.

    All cycles' batches wait from the start, and a cycle's lateness is its last finish minus its
    review time. The plan is stable if the trend in lateness, measured over blocks of cycles, is
    below zero with its whole confidence interval. From an empty floor the same test would be
    blind: a stable shop and a barely unstable one both show no trend for a long time.
    """
    if shop.plant.is_certain:
        return True
    cycles = WARM_UP + BLOCKS * BLOCK_CYCLES + 1
    horizon, checking = (cycles - 0.5) * policy.period, streams.child("checking")
    tapes = draw_tapes(shop, policy, horizon, checking, 0)
    jobs = release_jobs(shop, policy, tapes, horizon, checking, 0)
    log = work_through(shop, policy, jobs._replace(release=np.zeros_like(jobs.release)))
    done = np.maximum.accumulate(log.finish.reshape(-1, cycles).max(axis=0))
    lateness = done - policy.period * np.arange(cycles)
    trends = np.diff(lateness[WARM_UP::BLOCK_CYCLES])
    return bool(trends.mean() + (half_width(trends, CONFIDENCE) or 0.0) < 0)
