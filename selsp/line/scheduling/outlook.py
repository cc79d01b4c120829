"""The demand that a schedule expects: the plant's mean, open orders or a forecast."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from typing import NamedTuple, Self

import numpy as np

from selsp.core.timeline import Floats, Series
from selsp.line.plant import Plant
from selsp.line.scheduling.horizon import Horizon


class Need(NamedTuple):
    """An open order that is due at `start`, or a forecast of the demand from `start` to `end`."""

    product: str
    quantity: float
    start: datetime
    end: datetime | None = None


@dataclass(frozen=True, eq=False)
class Outlook:
    """One product's cumulative demand, which is linear between the `times`."""

    times: Floats
    usual: Floats
    """At the plant's mean."""
    expected: Floats
    uncertain: Floats
    """The part of `expected` that is no open order, and so varies."""

    @classmethod
    def of(cls, horizon: Horizon, rate: float, needs: Sequence[Need], span: Floats) -> Self:
        """Within the `span` of time, a product's needs replace its mean demand, if it has any."""
        orders = [need for need in needs if need.end is None]
        due = np.array([horizon.time_of(order.start) for order in orders])
        firm = horizon.steps(due, np.array([order.quantity for order in orders]))
        forecasts = [_spread(horizon, need) for need in needs if need.end is not None]
        corners = [horizon.pace.times, firm.times, span, *(part.times for part in forecasts)]
        times = np.unique(np.concatenate(corners).clip(0, horizon.reach))
        usual = uncertain = rate * np.interp(times, *horizon.pace)
        if needs:
            replaced = rate * np.interp(times.clip(*span), *horizon.pace)
            uncertain = usual - replaced + sum(np.interp(times, *part) for part in forecasts)
            uncertain -= uncertain[0]
        return cls(times, usual, uncertain + np.interp(times, *firm), uncertain)

    def foreseen(self, ahead: float, spare_rate: float) -> Series:
        """The demand as the plan is shown it: what exceeds the mean comes sooner.

        A plan sees only stock, and its base stocks allow for mean demand. It would otherwise learn
        of a large order on the day that it is due. It learns so far `ahead`, and sooner still by
        the time that it takes to make the excess at `spare_rate`.
        """
        if np.array_equal(self.expected, self.usual):
            return Series(self.times, self.expected)
        times, seen = self._shown(ahead)
        excess = (seen - np.interp(times, self.times, self.expected)).max()
        return self._shown(ahead + excess / spare_rate)

    def _shown(self, ahead: float) -> Series:
        times = np.union1d(self.times, (self.times - ahead).clip(min=0))
        excess = np.interp(times, self.times, self.expected - self.usual)
        ends = np.searchsorted(times, times + ahead * (1 + 1e-12), "right")
        windows = np.column_stack([np.arange(len(times)), ends]).ravel()
        highest = np.maximum.reduceat(np.append(excess, -np.inf), windows)[::2]
        seen = np.interp(times, self.times, self.usual) + highest
        return Series(times, np.maximum.accumulate(seen))


def outlooks(plant: Plant, horizon: Horizon, needs: Sequence[Need]) -> list[Outlook]:
    """One a product, in the plant's order."""
    own: dict[str, list[Need]] = {name: [] for name in plant.names}
    for need in needs:
        own[need.product].append(need)
    span = covered(horizon, needs)
    return [Outlook.of(horizon, item.mean_demand, own[item.name], span) for item in plant.products]


def covered(horizon: Horizon, needs: Sequence[Need]) -> Floats:
    """The time that the needs speak for. Orders do from now to the end of the last one's day."""
    starts = [horizon.start if need.end is None else need.start for need in needs]
    ends = [need.end or datetime.combine(need.start + timedelta(1), time()) for need in needs]
    span = (min(starts, default=horizon.start), max(ends, default=horizon.start))
    return np.clip([horizon.time_of(moment) for moment in span], 0, horizon.reach)


def _spread(horizon: Horizon, need: Need) -> Series:
    """A forecast at the pace of sales, less the part of it that has passed."""
    assert need.end is not None
    if need.end <= horizon.start or horizon.time_of(need.start) >= horizon.reach:
        return Series(np.zeros(1), np.zeros(1))
    begun = Horizon(horizon.calendar, need.start, 1) if need.start < horizon.start else horizon
    (first, last), pace = map(begun.time_of, (need.start, need.end)), begun.pace
    times = np.concatenate(
        [[first], pace.times[(pace.times > first) & (pace.times < last)], [last]]
    )
    done = np.interp(times, *pace) - np.interp(first, *pace)
    shares = done / done[-1] if done[-1] > 1e-6 * horizon.day else (times - first) / (last - first)
    return Series(times + horizon.time_of(begun.start), need.quantity * shares)
