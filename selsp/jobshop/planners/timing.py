"""The best start times for given sequences, with the cycle as the unit of time.

Constraints 1 to 4 each bound a difference of two start times, and the cost of waiting is linear in
them. That linear program is the dual of a minimum-cost flow, which successive shortest paths solve
in microseconds. Sequences are given as one `order` of all operations that respects the routings.
"""

from typing import NamedTuple

import numpy as np

from selsp.core.jit import inlined, kernel
from selsp.core.timeline import Floats, Ints
from selsp.jobshop.simulation.shop import Routings

NOISE = 1e-12


class Network(NamedTuple):
    """Arc 2i leaves operation i along its routing, and arc 2i + 1 along its work centre.

    An arc says that its head starts at least `length` after its tail.
    """

    head: Ints
    """-1 where a routing ends. A work centre's last operation leads back to its first."""
    length: Floats
    entering: Ints
    """The two arcs into operation i, at 2i and 2i + 1, or -1."""
    flow: Floats
    """The dual solution. An arc with flow is tight in every best timing."""


@kernel
def least_span(routings: Routings, order: Ints, transfer: Floats) -> float:
    """The least time within which every work centre can finish a cycle's work (constraint 3).

    It is the rate at which a shop that never lacks orders completes cycles: a maximum cycle mean,
    which Karp's formula reads from as many cycles as there are work centres. A batch takes
    `transfer` to reach the next work centre after each operation.
    """
    machines = routings.machine.max() + 1
    free = np.zeros((machines + 1, machines))
    moved = np.zeros(order.size + 1)  # The last stays 0, for operations with none before.
    for cycle in range(1, machines + 1):
        for machine in range(machines):
            free[cycle, machine] = free[cycle - 1, machine]
        for operation in order:
            machine, arrival = routings.machine[operation], moved[routings.previous[operation]]
            start = max(free[cycle, machine] + routings.setup[operation], arrival)
            free[cycle, machine] = start + routings.work[operation]
            moved[operation] = free[cycle, machine] + transfer[operation]
    span = 0.0
    for machine in range(machines):
        rate = np.inf
        for cycle in range(machines):
            rate = min(rate, (free[machines, machine] - free[cycle, machine]) / (machines - cycle))
        span = max(span, rate)
    return span


@kernel
def best_starts(routings: Routings, order: Ints, span: float) -> Floats:
    """The earliest of the start times that cost least. `span` is at least `least_span`."""
    network = _network(routings, order, span)
    starts = _earliest_starts(network, routings.setup, order)
    _delay_while_it_pays(network, _gains(routings), starts, order)
    return _earliest_starts(network, routings.setup, order)


@kernel
def good_starts(routings: Routings, order: Ints, span: float) -> Floats:
    """A quick stand-in for `best_starts`, which delays no operation that would delay another."""
    network, gains = _network(routings, order, span), _gains(routings)
    starts = _earliest_starts(network, routings.setup, order)
    for position in range(order.size - 1, -1, -1):
        operation = order[position]
        if gains[operation] >= 0 and routings.following[operation] >= 0:
            along, across = 2 * operation, 2 * operation + 1
            starts[operation] = min(
                starts[network.head[along]] - network.length[along],
                starts[network.head[across]] - network.length[across],
            )
    return starts


@kernel
def waiting_cost(routings: Routings, starts: Floats) -> float:
    """The cost of batches that wait between two operations."""
    cost = 0.0
    for operation in range(starts.size):
        before = routings.previous[operation]
        if before >= 0:
            wait = starts[operation] - starts[before] - routings.work[before]
            cost += routings.wip_rate[operation] * wait
    return cost


@kernel
def _network(routings: Routings, order: Ints, span: float) -> Network:
    head, entering = np.full(2 * order.size, -1), np.full(2 * order.size, -1)
    length = np.zeros(2 * order.size)
    last = np.full(routings.machine.max() + 1, -1)
    for operation in order:
        last[routings.machine[operation]] = operation
    seen = np.zeros(last.size)
    for operation in order:
        machine, before = routings.machine[operation], routings.previous[operation]
        if before >= 0:
            head[2 * before], entering[2 * operation] = operation, 2 * before
            length[2 * before] = routings.work[before]
        arc = 2 * last[machine] + 1
        head[arc], entering[2 * operation + 1] = operation, arc
        length[arc] = routings.work[last[machine]] + routings.setup[operation]
        if not seen[machine]:
            length[arc] -= span
        last[machine], seen[machine] = operation, 1.0
    return Network(head, length, entering, np.zeros(2 * order.size))


@kernel
def _earliest_starts(network: Network, setup: Floats, order: Ints) -> Floats:
    """The least start times that keep every arc, and keep those with flow tight (Bellman-Ford)."""
    head, length, _, flow = network
    starts = setup.copy()
    for _sweep in range(order.size + 1):
        moved = False
        for tail in order:
            for arc in (2 * tail, 2 * tail + 1):
                if head[arc] < 0:
                    continue
                room = starts[head[arc]] - starts[tail] - length[arc]
                if room < -NOISE:
                    starts[head[arc]] -= room
                    moved = True
                elif room > NOISE and flow[arc] > 0:
                    starts[tail] += room
                    moved = True
        if not moved:
            break
    return starts


@kernel
def _gains(routings: Routings) -> Floats:
    """What a unit of delay to each operation saves: less waiting after it, more before it."""
    gains = np.zeros(routings.work.size)
    for operation in range(gains.size):
        if routings.previous[operation] >= 0:
            gains[operation] -= routings.wip_rate[operation]
            gains[operation - 1] += routings.wip_rate[operation]
    return gains


class Paths(NamedTuple):
    """Dijkstra's work space, by operation."""

    distance: Floats
    arc: Ints
    """The arc by which it was reached."""
    reached: Ints
    """The operations reached, the settled ones first."""


@kernel
def _delay_while_it_pays(network: Network, gains: Floats, starts: Floats, order: Ints) -> None:
    """Delay each operation that gains from it, until operations that lose as much hold it back."""
    paths = Paths(np.full(order.size, np.inf), np.full(order.size, -1), np.full(order.size, -1))
    for position in range(order.size - 1, -1, -1):
        source = order[position]
        while gains[source] > NOISE:
            sink = _delay_to_nearest_loser(network, paths, gains, starts, source)
            if sink < 0:
                break
            _send_flow(network, paths.arc, gains, source, sink)


@kernel
def _delay_to_nearest_loser(
    network: Network, paths: Paths, gains: Floats, starts: Floats, source: int
) -> int:
    """Delay `source` and all that it pushes or pulls along, until that meets a loser."""
    distance, via, reached = paths
    reached[0], distance[source] = source, 0.0
    settled, count, sink = 0, 1, -1
    while settled < count:
        here = _settle_nearest(distance, reached, settled, count)
        settled += 1
        if gains[here] < 0:
            sink = here
            break
        for side in range(4):
            arc, there, room = _neighbour(network, starts, here, side)
            if there >= 0 and distance[here] + room < distance[there]:
                if distance[there] == np.inf:
                    reached[count] = there
                    count += 1
                distance[there], via[there] = distance[here] + room, arc
    delay = distance[sink] if sink >= 0 else 0.0
    for place in range(count):
        starts[reached[place]] += max(delay - distance[reached[place]], 0.0)
        distance[reached[place]] = np.inf
    return sink


@inlined
def _settle_nearest(distance: Floats, reached: Ints, settled: int, count: int) -> int:
    for other in range(settled + 1, count):
        if distance[reached[other]] < distance[reached[settled]]:
            reached[settled], reached[other] = reached[other], reached[settled]
    return int(reached[settled])


@inlined
def _neighbour(network: Network, starts: Floats, here: int, side: int) -> tuple[int, int, float]:
    """An arc, the operation (or -1) that a delay reaches by it, and the delay that it absorbs.

    Sides 0 and 1 push along an arc; sides 2 and 3 pull back along one that has flow.
    """
    if side < 2:
        arc = 2 * here + side
        there = network.head[arc]
        return arc, there, max(starts[there] - starts[here] - network.length[arc], 0.0)
    arc = network.entering[2 * here + side - 2]
    return arc, (arc // 2 if arc >= 0 and network.flow[arc] > 0 else -1), 0.0


@kernel
def _send_flow(network: Network, via: Ints, gains: Floats, source: int, sink: int) -> None:
    """Set as much of the source's gain against the sink's loss as the path between allows."""
    head, _, _, flow = network
    amount, here = min(gains[source], -gains[sink]), sink
    while here != source:
        arc = via[here]
        if head[arc] != here:
            amount = min(amount, flow[arc])
        here = arc // 2 if head[arc] == here else head[arc]
    here = sink
    while here != source:
        arc = via[here]
        flow[arc] += amount if head[arc] == here else -amount
        here = arc // 2 if head[arc] == here else head[arc]
    gains[source] -= amount
    gains[sink] += amount
