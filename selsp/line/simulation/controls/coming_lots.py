"""The lots that run-out control looks ahead to, by rising run-out time (Brander, Paper III, 18).

One event changes their order little. So the list is kept and repaired by insertion, which gives
the same list as making it anew, and more quickly than a heap or a tournament tree.
"""

import numpy as np

from selsp.core.jit import hot
from selsp.line.simulation.records import Record, Records, record_type, records

LOT = record_type(real="time", whole="owner")
_TIE = 1e-8
"""Times this close, relative to their size, are equal. Under certain demand many are, and if
rounding ordered them, other base stocks would lead to quite another pattern of runs."""


def room_for_lots(items: int) -> Records:
    """The list at its longest."""
    return records(LOT, 64 + 4 * items)


@hot
def relist(lots: Records, start: int, end: int, watches: Records) -> int:
    """List the lots up to the first of the item that lasts longest, and return their number.

    Each watch's `next_time` must be when its item runs out, and is used up. `lots[start:end]`
    suggests the order, which affects only the speed.
    """
    latest, count = -np.inf, 0
    for item in range(len(watches)):
        latest = max(latest, watches[item].next_time)
    latest += _TIE * abs(latest)
    for place in range(start, end):
        item = lots[np.uint64(place)].owner
        watch = watches[np.uint64(item)]
        if watch.next_time <= latest:
            _insert(lots, count, item, watch.next_time)
            watch.next_time += watch.lot / watch.rate
            count += 1
    for item in range(len(watches)):
        watch = watches[item]
        while watch.next_time <= latest:
            if count < len(lots):
                count += 1
            elif not _is_before(item, watch.next_time, lots[count - 1]):
                break
            _insert(lots, count - 1, item, watch.next_time)
            watch.next_time += watch.lot / watch.rate
    return count


@hot
def _insert(lots: Records, place: int, item: int, time: float) -> None:
    """Overwrite `place`, so that the list is in order up to there."""
    while place > 0 and _is_before(item, time, lots[np.uint64(place - 1)]):
        lots[np.uint64(place)] = lots[np.uint64(place - 1)]
        place -= 1
    lot = lots[np.uint64(place)]
    lot.owner, lot.time = item, time


@hot
def _is_before(item: int, time: float, lot: Record) -> bool:
    later, tie = time - lot.time, _TIE * abs(time)
    return bool(later <= tie and (later < -tie or item < lot.owner))
