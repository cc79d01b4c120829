"""The control that asks a rule what to do, whether the rule is compiled or plain Python.

Both kinds go through `carry_out`, so they give the same run.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from selsp.core.compiled_rules import for_any_rule
from selsp.core.jit import Index, hot, inlined
from selsp.core.prefetch import prefetch
from selsp.core.rule import read_only
from selsp.core.timeline import Floats
from selsp.line.rule import WAIT, State, state_of
from selsp.line.simulation.controls.asking import SIGNATURE, Asker, is_sound
from selsp.line.simulation.machine import make_lot
from selsp.line.simulation.programme import Programme
from selsp.line.simulation.records import Record, Records
from selsp.line.simulation.stock import demand_until, net_stock
from selsp.stochastic.tapes import STRIDE

_BITS = 62
_BIT_AT = np.argsort([2**bit % 67 for bit in range(66)] + [0])
"""The exponent of a power of two, by its remainder modulo 67, which differs for each."""
MOST_DECISIONS = 50_000
"""In one typical cycle. A rule that needs more is taken never to let time pass."""


class Sight(NamedTuple):
    """The net stocks as a rule sees them, and the time at which each will next change."""

    stock: Floats
    stale_at: Floats


def rule_driver(programme: Programme) -> Callable[..., None]:
    """The control as a stand-in for `run_until`."""
    assert programme.rule is not None
    plant, products = programme.line.plant, len(programme.line)
    sight = Sight(np.zeros(products), np.zeros(products))
    state = state_of(plant, programme.levels, sight.stock, products - 1)
    return partial(_run_until, Asker(programme.rule, plant.names), state, sight)


def _run_until(
    asker: Asker,
    state: State,
    sight: Sight,
    times: Floats,
    totals: Floats,
    machines: Records,
    runs: Records,
    stocks: Records,
    setups: Floats,
    noise: Floats,
    log: Records,
    until: float,
) -> None:
    machine = machines[0]
    data = (times, totals, machines, stocks, setups, noise, log)
    simulation: tuple[Any, ...] = (*sight, *data, float(until))

    def seen(time: float, setup: int) -> State:
        return State(time, setup, read_only(sight.stock.copy()), *state[3:])

    def stopped_in() -> State:
        return seen(float(machine["now"]), int(machine["product"]))

    if asker.compiled is None:
        time, setup, goes_on = _step(WAIT, 0.0, *simulation)
        while goes_on:
            time, setup, goes_on = _step(*asker.ask(seen(time, setup)), *simulation)
    else:
        arguments = (asker.compiled, state, asker.params, *simulation)
        loop = for_any_rule(_run_compiled, SIGNATURE, arguments)
        try:
            is_at_fault = not loop(*arguments)
        except Exception as error:
            asker.explain(stopped_in(), error)
        if is_at_fault:
            asker.explain(stopped_in(), None)
    if machine["events"] > MOST_DECISIONS:
        raise asker.fault(
            stopped_in(),
            f"lets no time pass: it was asked {MOST_DECISIONS:,} times in under "
            f"{machine['cycle_length']:.4g} time units. Return longer waits or larger lots",
        )


@hot
def _run_compiled(
    rule: Any,
    state: State,
    params: Floats,
    stock: Floats,
    stale_at: Floats,
    times: Floats,
    totals: Floats,
    machines: Records,
    stocks: Records,
    setups: Floats,
    noise: Floats,
    log: Records,
    until: float,
) -> bool:
    """False if the rule gave an answer that cannot be carried out."""
    machine = machines[0]
    look(times, totals, stocks, machine.now, stock, stale_at)
    while _goes_on(machine, log, until):
        product, amount = rule(State(machine.now, machine.product, *state[2:]), params)
        if not is_sound(product, amount, len(stock)):
            return False
        carry_out(
            int(product),
            amount,
            stock,
            stale_at,
            times,
            totals,
            machine,
            stocks,
            setups,
            noise,
            log,
        )
    return True


@hot
def _step(
    product: int,
    amount: float,
    stock: Floats,
    stale_at: Floats,
    times: Floats,
    totals: Floats,
    machines: Records,
    stocks: Records,
    setups: Floats,
    noise: Floats,
    log: Records,
    until: float,
) -> tuple[float, int, bool]:
    machine = machines[0]
    carry_out(product, amount, stock, stale_at, times, totals, machine, stocks, setups, noise, log)
    return machine.now, machine.product, _goes_on(machine, log, until)


@hot
def _goes_on(machine: Record, log: Records, until: float) -> bool:
    has_room = machine.visits < len(log)
    return bool(machine.now < until and has_room and machine.events <= MOST_DECISIONS)


@inlined
def carry_out(
    product: int,
    amount: float,
    stock: Floats,
    stale_at: Floats,
    times: Floats,
    totals: Floats,
    machine: Record,
    stocks: Records,
    setups: Floats,
    noise: Floats,
    log: Records,
) -> None:
    """Wait, or make and log a lot, and then look at the stocks."""
    if product == WAIT:
        machine.now += amount
    else:
        make_lot(
            times, totals, machine, stocks, setups, noise, log[machine.visits], product, amount
        )
        stale_at[product] = 0.0
    machine.events += 1
    if machine.now >= machine.cycle_start + machine.cycle_length:
        machine.cycle_start, machine.events = machine.now, 0
    look(times, totals, stocks, machine.now, stock, stale_at)


@hot
def look(
    times: Floats, totals: Floats, stocks: Records, now: float, stock: Floats, stale_at: Floats
) -> None:
    """Bring the stocks up to date. One that has had no order since the last look is not read."""
    for first in range(0, len(stock), _BITS):
        stale = 0  # As bits, because a branch for each product is mostly guessed wrong.
        for bit in range(min(_BITS, len(stock) - first)):
            stale |= (stale_at[Index(first + bit)] <= now) << bit
        while stale:
            product = Index(first + _BIT_AT[Index(stale & -stale) % Index(67)])
            own, stale = stocks[product], stale & (stale - 1)
            stock[product] = net_stock(own, demand_until(times, totals, own, now))
            stale_at[product] = now if own.flows else times[Index(own.knot + 1)]
            # As in `watch_demand`, but last. Any sooner, this loop took half as long again.
            prefetch(times, own.knot + 2 * STRIDE)
            prefetch(totals, own.knot + STRIDE)
