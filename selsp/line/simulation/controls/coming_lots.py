"""The lots that run-out control looks ahead to, by rising run-out time (Brander, Paper III, 18).

The control mostly finds a lot at risk early in the list, so the list is made a page at a time. A
lot's place on its page is the number of lots before it. Counting those takes more comparisons than
a usual sort, but no branch depends on one and the processor makes eight at once. That is quicker
than insertion, a heap or a tournament tree.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from selsp.core.jit import Index, hot
from selsp.line.simulation.records import Records, record_type, records

LOT = record_type(real="time", whole="owner")
LOTS_A_PAGE = 6.5 * math.pi
"""On average. It is no round number, so that no page ends just when a lot falls due."""
_MOMENTS_A_PAGE = 2**19
"""Lots that fall due in the same moment go in the order of their items. Under certain demand many
do, and if rounding ordered them, other base stocks would lead to quite another pattern of runs."""
_BLOCK = 16
_LAST_KEY = 2**31 - 1


class Page(NamedTuple):
    """Some of the coming lots, and room to sort them."""

    lots: Records
    unsorted: Records
    keys: NDArray[np.int32]
    places: NDArray[np.int32]


def empty_page(items: int) -> Page:
    """A page has at most one lot of each item beyond its average."""
    room = math.ceil(LOTS_A_PAGE) + items + _BLOCK
    return Page(records(LOT, room), records(LOT, room), *np.zeros((2, room), np.int32))


@hot
def page_length(watches: Records) -> float:
    """The time in which a page's lots fall due."""
    frequency = 0.0
    for item in range(len(watches)):
        frequency += 1 / watches[item].cover
    return LOTS_A_PAGE / frequency


@hot
def fill_page(page: Page, watches: Records, start: float, length: float, latest: float) -> int:
    """List the lots that fall due in a page's time and by `latest`, and return their number.

    Each watch's `next_time` is when its item's next lot is due, and moves on by its `cover`.
    """
    items, due, count = len(watches), 0, 0
    pace = min(_MOMENTS_A_PAGE, _LAST_KEY // items - 2) / length
    end = min(start + length, latest + 0.5 / pace)
    for item in range(items):
        page.places[Index(due)] = item
        due += watches[item].next_time <= end
    for place in range(due):
        item = page.places[place]
        watch = watches[Index(item)]
        time = watch.next_time
        while time <= end and count < len(page.lots) - _BLOCK:
            page.keys[Index(count)] = int((time - start) * pace + 0.5) * items + item
            lot = page.unsorted[Index(count)]
            lot.time, lot.owner = time, item
            time, count = time + watch.cover, count + 1
        watch.next_time = time
    _count_places(page.keys, page.places, count)
    for place in range(count):
        page.lots[Index(page.places[place])] = page.unsorted[place]
    return count


@hot
def _count_places(keys: NDArray[np.int32], places: NDArray[np.int32], count: int) -> None:
    blocks = (count + _BLOCK - 1) // _BLOCK * _BLOCK
    for place in range(_BLOCK):
        keys[Index(count + place)] = _LAST_KEY
    for place in range(blocks):
        places[place] = 0
    for first in range(0, count, 4):
        a, b = keys[Index(first)], keys[Index(first + 1)]
        c, d = keys[Index(first + 2)], keys[Index(first + 3)]
        for place in range(blocks):
            key = keys[place]
            places[place] += (a < key) + (b < key) + (c < key) + (d < key)
