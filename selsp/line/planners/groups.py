"""Groups of products that are always made one after another."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from selsp.core.timeline import Floats, Ints
from selsp.line.planners.rotation import best_rotation
from selsp.line.rule import group_numbers
from selsp.line.simulation.line import Line


@dataclass(frozen=True, eq=False)
class Groups:
    """Each array has one entry a group. Only products with demand belong to one."""

    members: list[Ints]
    """In the order of the least setup time."""
    changeovers: Floats
    """The time from the last product of the row's group to the first of the column's."""
    inner_setups: Floats
    utilisations: Floats
    holding: Floats
    """The sum of holding cost times demand rate."""

    def __len__(self) -> int:
        return len(self.members)

    def products(self, sequence: Iterable[int]) -> Ints:
        """The runs of a sequence of groups."""
        return np.concatenate([self.members[group] for group in sequence])


@lru_cache(maxsize=2)
def groups_of(line: Line) -> Groups:
    """The plant's groups. A product with none is a group of its own."""
    numbers = group_numbers(line.plant).tolist()
    found: dict[int, list[int]] = {}
    for index in np.flatnonzero(line.demand).tolist():
        found.setdefault(numbers[index], []).append(index)
    times = line.setups[:, :, 0]
    members = [_quickest_order(np.array(own), line) for own in found.values()]
    return Groups(
        members,
        changeovers=times[np.ix_([own[-1] for own in members], [own[0] for own in members])],
        inner_setups=np.array([times[own[:-1], own[1:]].sum() for own in members]),
        utilisations=np.array([line.utilisations[own].sum() for own in members]),
        holding=np.array([line.holding_cost[own] @ line.demand[own] for own in members]),
    )


def _quickest_order(own: Ints, line: Line) -> Ints:
    """The shortest tour through the group and one stop that stands for all other products."""
    times, others = line.setups[:, :, 0], np.setdiff1d(np.flatnonzero(line.demand), own)
    within = times[np.ix_(own, own)]
    if not others.size:
        return own[best_rotation(within)]
    weights = np.pad(within, (1, 0))
    weights[0, 1:] = times[np.ix_(others, own)].mean(axis=0)
    weights[1:, 0] = times[np.ix_(own, others)].mean(axis=1)
    return own[best_rotation(weights)[1:] - 1]
