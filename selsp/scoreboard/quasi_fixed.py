"""The findings of the quasi-fixed paper, as tests on the results of a wheel study.

The paper draws each control as a curve of cost against the cycle's variation, with a point for
each epsilon. Costs here are those at equal service.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import polars as pl

from selsp.core.timeline import Floats
from selsp.scoreboard.ties import FAILS, HOLDS, TIED, lower

BOUNDED = ("bounded_runs", "bounded_cycle", "overproduce")
CLOCKED = ("cycle_clock", "run_clock")


class _Curve(NamedTuple):
    """One control's points, from its tightest epsilon to its loosest."""

    epsilon: Floats
    cycle_cv: Floats
    cost: Floats

    def cost_at(self, variations: Floats) -> Floats:
        order = np.argsort(self.cycle_cv)
        return np.asarray(np.interp(variations, self.cycle_cv[order], self.cost[order]))


def summary(results: pl.DataFrame) -> pl.DataFrame:
    """A row a generator, control and epsilon, with cost as a ratio to no_idle on the same plant."""
    solved = results.filter(status="ok")
    free = solved.filter(method="no_idle").select("instance", "seed", free="cost_at_target")
    return (
        solved.join(free, on=["instance", "seed"])
        .group_by("generator", "method", "epsilon")
        .agg(pl.col("cycle_cv").mean(), cost=(pl.col("cost_at_target") / pl.col("free")).mean())
        .sort("generator", "method", "epsilon")
    )


def findings(results: pl.DataFrame) -> dict[str, float]:
    """The outcome of each finding for each generator on which all six controls were run."""
    return {
        f"{generator}: {finding}": outcome
        for (generator,), rows in summary(results).group_by("generator")
        if rows["method"].n_unique() == 6
        for finding, outcome in _findings(rows).items()
    }


def _findings(rows: pl.DataFrame) -> dict[str, float]:
    curves = {
        method: _Curve(*own.select(_Curve._fields).to_numpy().T)
        for (method,), own in rows.group_by("method")
    }
    one, two, three, four, five, six = (curves[name] for name in (*BOUNDED, *CLOCKED, "no_idle"))
    return {
        "strategy 6 is cheapest": min(
            _dominance(lower(six.cost[0], cost) for cost in rival.cost)
            for rival in (one, two, three, four, five)
        ),
        "the curve of 3 lies under those of 1 and 2": min(_under(three, one), _under(three, two)),
        "the curve of 1 lies under that of 2": _under(one, two),
        "the curve of 2 lies under that of 1": _under(two, one),
        "a tight epsilon is dearer and steadier": min(
            min(lower(own.cost[-1], own.cost[0]), lower(own.cycle_cv[0], own.cycle_cv[-1]))
            for own in (one, two, three)
        ),
        "4 and 5 are dearer and steadier than 6": min(
            min(lower(six.cost[0], own.cost[0]), lower(own.cycle_cv[0], six.cycle_cv[0]))
            for own in (four, five)
        ),
        "5 is cheaper and steadier than 4": _beats(five, 0, four),
    } | {
        f"at epsilon {epsilon:g}, 1 to 3 are cheaper and steadier than 4 and 5": min(
            _beats(own, list(own.epsilon).index(epsilon), rival)
            for own in (one, two, three)
            for rival in (four, five)
        )
        for epsilon in set(one.epsilon) & set(two.epsilon) & set(three.epsilon)
    }


def _beats(curve: _Curve, point: int, rival: _Curve) -> float:
    """Whether a point is both cheaper and steadier than a control that has only one."""
    return min(
        lower(curve.cost[point], rival.cost[0]), lower(curve.cycle_cv[point], rival.cycle_cv[0])
    )


def _under(curve: _Curve, rival: _Curve) -> float:
    """Whether a curve is the cheaper at equal variation, over the range that both cover."""
    least = max(curve.cycle_cv.min(), rival.cycle_cv.min())
    most = min(curve.cycle_cv.max(), rival.cycle_cv.max())
    corners = np.union1d(curve.cycle_cv, rival.cycle_cv)
    shared = corners[(least <= corners) & (corners <= most)]
    return _dominance(map(lower, curve.cost_at(shared), rival.cost_at(shared)))


def _dominance(outcomes: Iterable[float]) -> float:
    """Lower somewhere and higher nowhere holds. Curves that cross, or never part, tie."""
    decided = set(outcomes) - {TIED}
    return HOLDS if decided == {HOLDS} else FAILS if decided == {FAILS} else TIED
