"""From the two dozen numbers that the search turns to the rule's parameters for one plant.

The knobs have no unit, and bend figures that follow from economic lot sizes. So one setting of
them is a fair start on any plant, and their number does not grow with the products.
"""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from selsp.core.timeline import Floats
from selsp.line.cycles.bounds import priced_capacity
from selsp.line.cycles.items import Rates
from selsp.line.planners.dispatch.rule import Columns, Weights, dispatch_rule, packed
from selsp.line.rule import Rule, group_numbers
from selsp.line.simulation.line import Line

_INTERVALS = (1 / 16, 16)
"""The range of a product's economic interval, in typical cycles."""
_LEAST_GAP = 1 / 40
"""A share of the economic lot."""
_LOOKS_A_RUN = 4
_WHEN_EMPTY = 2.0
_NEVER = 1e-6


class Knobs(NamedTuple):
    """A knob `x_by_y` is the power of a product's y in its x. Most others are logarithms.

    The defaults were tuned on `skewed` with the seed 1, which no reported result uses.
    """

    lot: float = -0.73
    lot_by_load: float = 0.26
    lot_by_holding: float = 0.16
    lot_by_setup: float = -0.19
    lot_by_service: float = 0.0
    grace: float = -0.76
    grace_by_value: float = 0.15
    weight_by_value: float = 0.41
    weight_by_setup: float = -0.89
    straight: float = 0.83
    effort_inside: float = -0.94
    effort_outside: float = -1.54
    length: float = -2.61
    length_ahead: float = 0.12
    follow: float = 0.97
    pressing: float = -1.89
    pull_inside: float = 0.63
    pull_outside: float = 0.1
    stay: float = 0.11
    repeat: float = 1.16
    least_score: float = -1.02
    haste: float = 0.53
    extra: float = 1.61
    extra_by_value: float = 0.04
    trim: float = 0.08
    group_trim: float = 0.24


FOR_STEADY_DEMAND = Knobs(
    lot=-0.25,
    lot_by_load=0.06,
    lot_by_holding=0.18,
    lot_by_setup=-0.04,
    lot_by_service=0.0,
    grace=0.26,
    grace_by_value=0.23,
    weight_by_value=0.39,
    weight_by_setup=-0.46,
    straight=0.52,
    effort_inside=-0.37,
    effort_outside=-1.61,
    length=-1.09,
    length_ahead=1.55,
    follow=0.33,
    pressing=-1.6,
    pull_inside=0.45,
    pull_outside=0.05,
    stay=0.97,
    repeat=0.25,
    least_score=-1.42,
    haste=0.68,
    extra=0.86,
    extra_by_value=0.01,
    trim=0.29,
    group_trim=0.07,
)
"""A second start, tuned on Bomberger's items: each product waits for nearly its economic lot."""


@dataclass(frozen=True, eq=False)
class Economics:
    """Each product's economic lot, with setup time priced so that all setups fit."""

    line: Line
    lots: Floats
    per_time: float
    per_cost: float
    """What turns a changeover into effort, of which the mean run's changeover takes 1."""
    setups: Floats
    """The effort of a run's changeover, with its share of the change into its group."""
    follow: Floats
    value: Floats
    """The logarithm of holding cost times demand, less its mean."""

    @classmethod
    def of(cls, line: Line) -> Self:
        groups = group_numbers(line.plant)
        together, others = np.equal.outer(groups, groups), ~np.eye(len(line), dtype=bool)
        inside = _usual_setups(line, together & others, 1 / 2, 0.0)
        outside = _usual_setups(line, ~together, 1 / 3, line.setups[0, 0] * (len(line) == 1))
        sizes = together.sum(axis=1, keepdims=True)
        setups = (outside + (sizes - 1) * inside) / sizes
        holding = _floored(line.holding_cost * line.demand * (1 - line.utilisations * line.as_made))
        economic = priced_capacity(Rates(line.utilisations, holding / 2, *setups.T))
        intervals = (1 / economic.frequencies / line.typical_cycle).clip(*_INTERVALS)
        prices = np.array([economic.price, 1.0])
        prices /= (setups @ prices).mean() or 1.0
        return cls(
            line,
            np.where(line.demand > 0, line.demand * line.typical_cycle * intervals, 1.0),
            per_time=prices[0],
            per_cost=prices[1],
            setups=np.maximum(setups @ prices, 0.05),
            follow=inside @ prices,
            value=_centred_log(holding),
        )

    def rule(self, knobs: Knobs, lost: bool = False) -> Rule:
        """The rule at one setting of the knobs. Where sales are lost, a gap stops growing at no
        stock, so an empty product is made urgent."""
        weights = self._weights(knobs)._replace(when_empty=_WHEN_EMPTY * lost)
        return Rule(function=dispatch_rule, params=packed(weights, self._columns(knobs)))

    def _weights(self, knobs: Knobs) -> Weights:
        line = self.line
        # A free run to top up the last product would count as a cycle, and flatter cycle service.
        tops_up = not (line.has_target & line.by_cycle).any() or line.setups[0, 0].any()
        runs_a_time_unit = (line.demand / self.lots).sum()
        return Weights(
            straight=knobs.straight**2,
            when_empty=0.0,
            per_time=self.per_time,
            per_cost=self.per_cost,
            effort_inside=np.exp(knobs.effort_inside),
            effort_outside=np.exp(knobs.effort_outside),
            pull_inside=abs(knobs.pull_inside),
            pull_outside=abs(knobs.pull_outside),
            length_ahead=abs(knobs.length_ahead),
            stay=np.exp(knobs.stay),
            repeat=np.exp(knobs.repeat) if tops_up else _NEVER,
            least_score=np.exp(knobs.least_score),
            haste=max(knobs.haste, 0.0) / len(line),  # Or a deep backlog would stop the line.
            wait=1 / (_LOOKS_A_RUN * runs_a_time_unit),
            trim=knobs.trim,
            group_trim=knobs.group_trim,
        )

    def _columns(self, knobs: Knobs) -> Columns:
        line, value, setup = self.line, self.value, _centred_log(self.setups)
        safety = ndtri(line.service_level)
        lots = self.lots * np.exp(
            knobs.lot
            + knobs.lot_by_load * _centred_log(line.utilisations)
            + knobs.lot_by_holding * _centred_log(line.holding_cost * line.production_rate)
            + knobs.lot_by_setup * setup
            - knobs.lot_by_service * (safety - safety.mean())
        )
        grace = (knobs.grace + knobs.grace_by_value * value).clip(-2, 0.9)
        weight = self.setups * np.exp(knobs.weight_by_value * value + knobs.weight_by_setup * setup)
        mean_run = np.mean((self.lots / line.production_rate)[line.demand > 0])
        return Columns(
            least_gap=_LEAST_GAP * self.lots,
            per_unit=1 / (lots * (1 - grace)),
            grace=grace / (1 - grace),
            weight=weight / (1 + knobs.straight**2),
            length=np.exp(knobs.length) / (mean_run * line.production_rate),
            follow=self.follow * abs(knobs.follow),
            pressing=self.follow * np.exp(knobs.pressing),
            extra=lots * max(knobs.extra, 0.0) * np.exp(knobs.extra_by_value * value),
        )


def _usual_setups(
    line: Line, sources: NDArray[np.bool_], share: float, otherwise: Floats | float
) -> Floats:
    """The mean time and cost of the lowest share of the changeovers into each product."""
    usual = np.zeros((len(line), 2)) + otherwise
    for product in np.flatnonzero(sources.any(axis=0)):
        into = np.sort(line.setups[sources[:, product], product], axis=0)
        usual[product] = into[: max(int(share * len(into)), 1)].mean(axis=0)
    return usual


def _floored(values: Floats) -> Floats:
    """With a small positive number for each zero."""
    return np.maximum(values, 1e-4 * (values.mean() or 1.0))


def _centred_log(values: Floats) -> Floats:
    logs = np.log(_floored(values))
    return np.asarray(logs - logs[values > 0].mean() if values.any() else 0 * logs)
