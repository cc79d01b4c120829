"""Throughput times under first come, first served, by a two-moment queueing network.

It is Whitt's decomposition: each work centre is a GI/G/1 queue, and linear equations carry the
variability of arrivals from one to the next. Reviews release batches like clockwork, so waiting
takes the Kraemer and Langenbach-Belz correction for arrivals more regular than Poisson.
"""

from typing import NamedTuple

import numpy as np

from selsp.core.timeline import Floats
from selsp.jobshop.simulation.shop import Moments, Shop


class Queues(NamedTuple):
    """Each work centre as one queue of batches."""

    rate: Floats
    service_time: Floats
    service_scv: Floats

    @property
    def load(self) -> Floats:
        """The share of time that it is busy (rho)."""
        return self.rate * self.service_time


class QueueingNetwork:
    """The approximation for one shop, at any review periods that leave every load below 1."""

    def __init__(self, shop: Shop) -> None:
        self._shop = shop

    def times_at_operations(self, review_periods: Floats) -> Moments:
        """A batch's time at each operation: waiting, setup and processing."""
        routings = self._shop.routings
        periods = review_periods[routings.product]
        service = self._shop.job_times(review_periods)
        queues = self._queues(1 / periods, service)
        wait = waiting_time(queues, self._arrival_scv(1 / periods, queues))
        return Moments(
            service.mean + wait.mean[routings.machine],
            service.variance + wait.variance[routings.machine],
        )

    def _queues(self, rates: Floats, service: Moments) -> Queues:
        rate = self._shop.by_machine(rates)
        mean = self._shop.by_machine(rates * service.mean) / rate
        square = self._shop.by_machine(rates * (service.variance + service.mean**2)) / rate
        return Queues(rate, mean, np.maximum(square / mean**2 - 1, 1e-12))

    def _arrival_scv(self, rates: Floats, queues: Queues) -> Floats:
        """Solve the equations of departure, splitting and merging. A release has no variation."""
        routings, load = self._shop.routings, queues.load
        later = routings.previous >= 0
        flows = np.zeros((load.size, load.size))
        path = routings.machine[routings.previous[later]], routings.machine[later]
        np.add.at(flows, path, rates[later])
        onward, share = flows / queues.rate[:, np.newaxis], flows / queues.rate
        release_share = np.where(later, 0, rates) / queues.rate[routings.machine]
        streams = 1 / (np.sum(share**2, axis=0) + self._shop.by_machine(release_share**2))
        weight = 1 / (1 + 4 * (1 - load) ** 2 * (streams - 1))
        from_service = (load**2 * np.maximum(queues.service_scv, 0.2))[:, np.newaxis]
        fixed = 1 - weight + weight * np.sum(share * (1 - onward + onward * from_service), axis=0)
        passed_on = weight * share * onward * (1 - load**2)[:, np.newaxis]
        return np.linalg.solve(np.eye(load.size) - passed_on.T, fixed).astype(float)


def waiting_time(queues: Queues, arrival_scv: Floats) -> Moments:
    """The wait in a GI/G/1 queue with gamma service times; exact for Poisson arrivals."""
    load, ca, cs = queues.load, arrival_scv, queues.service_scv
    regularity = np.exp(-2 * (1 - load) * np.maximum(1 - ca, 0) ** 2 / (3 * load * (ca + cs)))
    mean = queues.service_time * load / (1 - load) * (ca + cs) / 2 * regularity
    delay_scv = 2 * load - 1 + 4 * (1 - load) * (2 * cs + 1) / (3 * (cs + 1))
    return Moments(mean, mean**2 * ((delay_scv + 1) / _chance_of_waiting(load, ca, cs) - 1))


def _chance_of_waiting(load: Floats, ca: Floats, cs: Floats) -> Floats:
    spread = load**2 * (4 * ca + cs)
    regular = (1 + ca + load * cs) / (1 + load * (cs - 1) + spread)
    factor = np.where(ca <= 1, regular, 4 * load / (ca + spread))
    return np.maximum(load + (ca - 1) * load * (1 - load) * factor, 1e-9)
