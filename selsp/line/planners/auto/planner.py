"""`auto`: race the published methods on common demand, then improve the winner by simulation."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Annotated

import numpy as np
from pydantic import Field

from selsp.core.errors import InfeasibleError
from selsp.core.model import Positive
from selsp.core.progress import announce, announced
from selsp.line.control import Control
from selsp.line.plan import Plan
from selsp.line.planners.auto.judge import Judge, Verdict
from selsp.line.planners.auto.moves import (
    Design,
    marginal_holding_costs,
    other_controls,
    other_idle_times,
    other_skips,
    resequenced,
)
from selsp.line.planners.auto.runout import just_in_time
from selsp.line.planners.certain.time_varying.planner import time_varying
from selsp.line.planners.control.runout import runout
from selsp.line.planners.control.safety_stock import safety_stock
from selsp.line.planners.control.stochastic_annealing import stochastic_annealing
from selsp.line.planners.dispatch.planner import Search
from selsp.line.planners.groups import groups_of
from selsp.line.planners.wheel.planner import Wheels, WheelSearch
from selsp.line.plant import Plant
from selsp.line.scoring import evaluate
from selsp.line.settings import Evaluation
from selsp.line.simulation.demand import sample, window_for
from selsp.line.simulation.line import Line, line_of
from selsp.line.simulation.programme import Programme
from selsp.line.simulation.service import verify_service
from selsp.stochastic.streams import Streams

RACED_UP_TO = 150
"""A line with more products starts from a plain rotation alone, and keeps its frequencies."""
_WHEEL_GROUPS = 20
_RUNS_JUDGED = 140_000
_FEWEST_CYCLES, _MOST_CYCLES = 100, 6_000
_RUNS_A_PRODUCT = (2, 5)
_STEADY_LOT, _RUNS_OF_STEADY_LOTS = 1.5, (3,)
_FAR_BELOW = 0.85
_PASSES = 8
_HEAT = 0.1
_REACH = 1.2
_UNTUNED_REACH = 1.03
_CLOSE, _CLOSE_TO_VERIFIED = 1.1, 1.02
_PLAY_OFF = Evaluation(replications=8)


def auto(
    plant: Plant,
    streams: Streams,
    *,
    max_cycle_cv: Positive | None = None,
    effort: Annotated[float, Field(ge=0.01, le=10)] = 1.0,
) -> Plan:
    """The cheapest plan found that meets the service targets within the storage limit.

    `max_cycle_cv` limits the coefficient of variation both of the cycle and of the time between
    a product's runs, and rules out `dispatch`. `effort` scales the search, but not the last check
    of the service targets. The figure `race_gain` is the share of the race winner's cost saved.
    """
    line = line_of(plant)
    if not line.demand.any():
        raise InfeasibleError("no product has demand, so there is nothing to plan")
    if plant.is_certain and plant.is_ideal:
        with suppress(InfeasibleError):
            return time_varying(plant, streams, effort=effort)
    start = Design.rotation(line).programme()
    cycles = effort * min(_RUNS_JUDGED / len(start.sequence), _MOST_CYCLES)
    window = window_for(start, max(cycles, _FEWEST_CYCLES))
    judge = Judge(sample(plant, window, streams.child("auto")), max_cycle_cv)
    rotation = judge.weigh(start)
    race = _race(line, judge, streams, effort)
    field = [rotation, *(verdict for verdict, _ in race)]
    leader = _best([entrant for entrant in field if entrant.programme.control.traits.has_sequence])
    improved = [_settle(judge, _resequence(judge, leader, streams, effort))]
    # A plain rotation is the steadiest start, and skipping runs can stand in for frequencies.
    if _within_reach(rotation, improved[0]):
        improved.append(_settle(judge, rotation))
    winner = _best(field)
    tried = race + [(verdict, verdict.programme.plan()) for verdict in (rotation, *improved)]
    if published := next(filter(None, (plan.control.runout for _, plan in race)), None):
        tried += just_in_time(plant, published.day, judge)
    if max_cycle_cv is None and len(line) <= RACED_UP_TO:
        tried += _dispatched(line, judge, _best([verdict for verdict, _ in tried]), streams, effort)
    _require_within_limits(_best([verdict for verdict, _ in tried]), plant, max_cycle_cv)
    verdict, plan = _play_off(plant, _finalists(tried, winner), streams)
    gain = 1 - verdict.cost / winner.cost if winner.cost else 0.0
    return plan.replace(figures={"race_gain": gain, "service_error": plan.figures["service_error"]})


def _dispatched(
    line: Line, judge: Judge, leader: Verdict, streams: Streams, effort: float
) -> Iterator[tuple[Verdict, Plan]]:
    """The plan of `dispatch`, whose search runs only if the untuned rule comes near the leader."""
    with suppress(InfeasibleError):
        search = Search.of(line, streams)
        first = judge.verdict(Programme.of(line.plant, search.plan(search.start)))
        # The starts were tuned on lines with no shifts and no lot rules, so others gain more.
        reach = _UNTUNED_REACH if line.plant.is_ideal else _REACH
        if first and (leader.excess or first.cost <= reach * leader.cost):
            plan = search.plan(search.improved(effort)[0])
            if verdict := judge.verdict(Programme.of(line.plant, plan)):
                yield verdict, plan


def _finalists(tried: list[tuple[Verdict, Plan]], winner: Verdict) -> list[tuple[Verdict, Plan]]:
    """The race's winner, and the best plan with a sequence, by run-out time and by rule, if close.

    One stretch of demand can flatter any of them, most of all one whose backlogs are rare and long.
    """
    ranked = sorted(tried, key=lambda pair: pair[0].merit)
    kinds = [plan.control.traits.has_sequence or plan.control.name for _, plan in ranked]
    places = {kinds.index(kind) for kind in kinds}
    places.add([verdict is winner for verdict, _ in ranked].index(True))
    limit = (0, _CLOSE * ranked[0][0].cost)
    return [ranked[place] for place in sorted(places) if ranked[place][0].merit <= limit]


def _play_off(
    plant: Plant, finalists: list[tuple[Verdict, Plan]], streams: Streams
) -> tuple[Verdict, Plan]:
    """Verify the finalists, best first, and compare them on fresh demand.

    One is left out if even its verdict, which may flatter, is clearly dearer than a verified plan.
    """
    fresh, least, best, refusal = streams.child("play-off"), math.inf, None, None
    for verdict, plan in announced("verifying service", finalists):
        if verdict.cost > _CLOSE_TO_VERIFIED * least:
            break
        try:
            verified = verify_service(plant, plan, streams)
        except InfeasibleError as error:
            refusal = error
            continue
        cost = evaluate(plant, verified, fresh, _PLAY_OFF).cost if len(finalists) > 1 else 0.0
        if cost < least:
            least, best = cost, (verdict, verified)
    if best is None:
        assert refusal is not None
        raise refusal
    return best


def _race(line: Line, judge: Judge, streams: Streams, effort: float) -> list[tuple[Verdict, Plan]]:
    """A short heat for every published plan, and the whole stretch for those within reach."""
    heat = judge.shortened(_HEAT)
    heats = [
        (verdict, plan)
        for plan in _published(line, streams, effort)
        if (verdict := heat.verdict(Programme.of(line.plant, plan)))
    ]
    finalists = (
        plan for verdict, plan in heats if all(_within_reach(verdict, other) for other, _ in heats)
    )
    finals = ((judge.verdict(Programme.of(line.plant, plan)), plan) for plan in finalists)
    return [(verdict, plan) for verdict, plan in finals if verdict]


def _within_reach(verdict: Verdict, leader: Verdict) -> bool:
    return leader.excess > 0 or verdict.cost <= _REACH * leader.cost


def _published(line: Line, streams: Streams, effort: float) -> Iterator[Plan]:
    """The wheel planner enters once. Its other controls are tried on the leader later."""
    plant = line.plant
    if np.count_nonzero(line.demand) > RACED_UP_TO:
        return
    methods: list[Callable[[], Plan]] = [
        partial(safety_stock, plant, streams, tuning="paper"),
        partial(
            stochastic_annealing, plant, streams, plateau=math.ceil(50 * effort), tuning="paper"
        ),
        partial(runout, plant, streams, tuning="paper"),
        partial(runout, plant, streams, lots="bomberger", tuning="paper"),
    ]
    # A wheel never idles, so it has no chance where the best cycle is mostly idle time.
    rotation = Design.rotation(line)
    if len(groups_of(line)) <= _WHEEL_GROUPS and rotation.waits.sum() <= 2 * rotation.setup_time:
        wheels = WheelSearch(Wheels(line, Control()), streams)
        methods.append(lambda: wheels.plan(wheels.pooled_tuner()))
    for method in announced("racing the published methods", methods):
        with suppress(InfeasibleError):
            yield method()


def _resequence(judge: Judge, leader: Verdict, streams: Streams, effort: float) -> Verdict:
    """New frequencies and order, from what the leader's simulation shows each product to cost."""
    line = leader.programme.line
    if (products := int(np.count_nonzero(line.demand))) > RACED_UP_TO:
        return leader
    # A run near its minimum lot is often skipped, so a steady wheel plans lots well above it.
    lots = _STEADY_LOT * line.least_lot * (judge.max_cv is not None)
    counts = _RUNS_OF_STEADY_LOTS if lots.any() else _RUNS_A_PRODUCT
    for runs in announced("choosing frequencies and sequence", counts):
        costs = line.holding_cost
        if leader.overflow:  # Space is then as dear as all holding costs together.
            costs = costs + line.space * leader.cost / (line.space @ leader.mean_stocks)
        holding = marginal_holding_costs(leader.programme, leader.mean_stocks, costs)
        design = Design.of(leader.programme)
        found = resequenced(design, holding, lots, runs * products, streams, effort)
        before, leader = leader, judge.best(leader, found)
        if leader is before and found and len(found[0].sequence) < _FAR_BELOW * runs * products:
            break  # More runs would pose the same problem again.
    return leader


def _settle(judge: Judge, leader: Verdict) -> Verdict:
    """Change the control, the idle time and the skipping of runs in turn, while that pays."""
    moves = (partial(other_controls, max_cv=judge.max_cv), other_idle_times, other_skips)
    for done in range(_PASSES):
        announce("trying controls, idle times and skips", done)
        before = leader
        for move in moves:
            leader = judge.best(leader, move(Design.of(leader.programme)))
        if leader is before:
            break
    return leader


def _best(verdicts: list[Verdict]) -> Verdict:
    return min(verdicts, key=lambda verdict: verdict.merit)


def _require_within_limits(best: Verdict, plant: Plant, max_cv: float | None) -> None:
    if best.overflow and plant.storage is not None:
        raise InfeasibleError(
            f"no plan found meets the service targets within the storage of {plant.storage:g}; "
            f"the nearest needs {plant.storage + best.overflow:.4g}. Raise storage, or lower the "
            f"service levels{'' if max_cv is None else ', or raise max_cycle_cv'}"
        )
    if best.excess:
        raise InfeasibleError(
            f"no plan found keeps the cycle's variation safely under {max_cv:g}; the nearest has "
            f"{best.variation:.3g}. Raise max_cycle_cv"
        )
