"""From a simulation to a Gantt chart and stock over time."""

import numpy as np

from selsp.core.timeline import Activity, Series, Trace
from selsp.line.simulation.simulator import Outcome


def trace_of(outcome: Outcome) -> Trace:
    """The window, with its start as time 0. Work that pauses between shifts has several bars."""
    names = outcome.programme.line.plant.names
    start, end = outcome.stretch.window[:2]
    log = outcome.log[outcome.log["end"] > start]
    begins = np.column_stack([log["setup_start"], log["start"]]).ravel()
    finishes = np.column_stack([log["start"], log["end"]]).ravel()
    owners = np.arange(len(begins))
    if clock := outcome.stretch.clock:
        owners, begins, finishes = clock.pieces(begins, finishes)[:3]
    bars = zip(owners, *(np.clip([begins, finishes], start, end) - start).tolist(), strict=True)
    activities = [
        Activity(
            "line", names[log["product"][bar // 2]], "run" if bar % 2 else "setup", begin, stop
        )
        for bar, begin, stop in bars
        if stop > begin
    ]
    return Trace(activities, {name: _net_stock(outcome, index) for index, name in enumerate(names)})


def _net_stock(outcome: Outcome, product: int) -> Series:
    """Two points at every event: just before it, and just after."""
    start, end = outcome.stretch.window[:2]
    runs = outcome.log[outcome.log["product"] == product]
    times, totals = outcome.stretch.tapes.knots(product)
    if not outcome.stretch.tapes.flows[product]:
        times, totals = np.repeat(times, 2)[1:], np.repeat(totals, 2)[:-1]
    steps, supplied = outcome.supply(product, runs[~runs["skipped"]])
    events = np.unique(np.concatenate([times, steps, [end]]).clip(start, end))
    moments = np.column_stack([np.nextafter(events, -np.inf), events]).ravel()
    net = np.interp(moments, steps, supplied) - np.interp(moments, times, totals)
    floor = 0.0 if outcome.programme.line.lost else -np.inf
    return Series(np.repeat(events, 2) - start, np.maximum(net + outcome.shifts[product], floor))
