"""Two products, worked by hand under every wheel control.

Each is made at 10 a time unit after a setup of 1, and demand averages 2.5, so the planned cycle
is 4: A runs from 1 to 2 and B from 3 to 4. With base stocks 20 and 30 the opening stocks are
20 - 2.5 * 4 = 10 and 30 - 2.5 * 2 = 25. Only two orders come: 30 of A at 0.5, and 2 of B at 5.
"""

import numpy as np
import pytest

from selsp.core.timeline import DemandHistory, Series
from selsp.line import Control, Plan, Plant, Product, Run, replay
from selsp.line.simulation.demand import recorded
from selsp.line.simulation.programme import Programme
from selsp.line.simulation.simulator import simulate
from selsp.line.simulation.tracing import trace_of
from selsp.stochastic.streams import Streams

SHARED = {"production_rate": 10, "order_rate": 0.5, "order_size": 5, "setup_time": 1}
PLANT = Plant(
    products=[
        Product(name="A", holding_cost=2, setup_cost=3, **SHARED),
        Product(name="B", holding_cost=1, setup_cost=4, **SHARED),
    ]
)
RUNS = [Run(product="A", base_stock=20), Run(product="B", base_stock=30)]
ORDERS = {
    "A": Series(np.array([0.5]), np.array([30.0])),
    "B": Series(np.array([5.0]), np.array([2.0])),
}
FIRST_CYCLE = [(0, 2, 10), (2, 3.5, 5)]


def outcome(plant=PLANT, runs=RUNS, horizon=20, **control):
    programme = Programme.of(plant, Plan(control=Control(**control), runs=runs))
    return simulate(programme, recorded(plant, DemandHistory(ORDERS, horizon), Streams(0)))


def assert_runs(found, expected):
    """Each expected run is (start of its setup, its end, its lot)."""
    made = found.log[~found.log["skipped"]][: len(expected)]
    runs = np.column_stack([made["setup_start"], made["end"], made["lot"]])
    np.testing.assert_allclose(runs, expected, atol=1e-9)


def test_no_idle_orders_up_to_the_base_stock_and_sets_up_for_empty_lots():
    # The order at 0.5 comes after A's first lot is fixed, so the second lot makes it good.
    later = [(3.5, 7.5, 30), (7.5, 8.7, 2), (8.7, 9.7, 0), (9.7, 10.7, 0)]
    assert_runs(outcome(name="no_idle"), FIRST_CYCLE + later)


def test_bounded_runs_cuts_back_and_idles_run_by_run():
    # Runs end 3 to 5 apart: A at 2, then cut to 7, then held from 9.7 to 10; B from 11 to 11.2.
    later = [(3.5, 7, 25), (7, 8.2, 2), (8.2, 9.7, 5), (10, 11, 0), (11.2, 12.2, 0)]
    found = outcome(name="bounded_runs", epsilon=0.25)
    assert_runs(found, FIRST_CYCLE + later)
    assert found.log["cutback"][:5] == pytest.approx([0, 0, 5, 0, 0])


def test_bounded_cycle_cuts_back_and_idles_only_at_the_end():
    # The second cycle must end at 8.5, which leaves B its setup only. The third is held to 11.5.
    later = [(3.5, 7.5, 30), (7.5, 8.5, 0), (8.5, 9.5, 0), (9.5, 10.7, 2), (11.5, 12.5, 0)]
    assert_runs(outcome(name="bounded_cycle", epsilon=0.25), FIRST_CYCLE + later)


def test_overproduce_runs_on_where_bounded_runs_would_idle():
    later = [(3.5, 7, 25), (7, 8.2, 2), (8.2, 10, 8), (10, 11.2, 2), (11.2, 13, 8)]
    assert_runs(outcome(name="overproduce", epsilon=0.25), FIRST_CYCLE + later)


def test_overproduce_idles_once_the_storage_is_full():
    # At 8.2 the stocks are 15 and 30, so a storage of 51 takes 6 more and then nothing.
    later = [(3.5, 7, 25), (7, 8.2, 2), (8.2, 9.8, 6), (10, 11, 0), (11.2, 12.2, 0)]
    found = outcome(PLANT.replace(storage=51), name="overproduce", epsilon=0.25)
    assert_runs(found, FIRST_CYCLE + later)
    assert not found.overflows().any()


CLOCKED = [(4, 8, 30), (8, 9.2, 2), (9.2, 10.2, 0), (10.2, 11.2, 0)]


def test_cycle_clock_starts_no_cycle_before_its_time():
    # Cycles are due at 4, 8 and 12. The third starts late, and the fourth has caught up.
    assert_runs(outcome(name="cycle_clock"), [*FIRST_CYCLE, *CLOCKED, (12, 13, 0), (13, 14, 0)])


def test_run_clock_starts_no_run_before_its_time():
    assert_runs(outcome(name="run_clock"), [*FIRST_CYCLE, *CLOCKED, (12, 13, 0), (14, 15, 0)])


def test_a_reset_forgives_the_clock_its_lateness():
    found = outcome(name="cycle_clock", reset_cycles=2)
    assert_runs(found, [*FIRST_CYCLE, *CLOCKED, (9.2 + 4, 14.2, 0)])


def test_planned_idle_time_is_kept_and_lengthens_the_plan():
    # The cycle is now 6, so A opens with 20 - 15 = 5 and B, gated at 3.5, with 30 - 6.25 = 24.
    runs = [RUNS[0].replace(idle=1), RUNS[1]]
    assert_runs(outcome(runs=runs), [(0, 2.5, 15), (3.5, 5.1, 6), (5.1, 9.1, 30)])


def test_a_skipped_run_saves_its_setup():
    # B's lot of 5 is half its mean lot, so B waits until 2 more have gone.
    assert_runs(outcome(skip_below=0.5), [(0, 2, 10), (2, 6, 30), (6, 7.7, 7)])


def test_setups_depend_on_the_product_before():
    plant = PLANT.replace(changeover_times=[[0, 0.5], [1.5, 0]])
    # B is gated at 2.5 of the planned 4, so it opens with 30 - 3.75, which rounds to 26.
    assert_runs(outcome(plant), [(0, 2.5, 10), (2.5, 3.4, 4), (3.4, 7.9, 30)])


def test_costs_and_services_of_the_no_idle_trace():
    score = replay(PLANT, Plan(runs=RUNS), Streams(0), DemandHistory(ORDERS, 10))
    a, b = score.products
    assert a.mean_stock == pytest.approx((10 * 0.5 + 20 * 2.5) / 10)
    assert b.mean_stock == pytest.approx((25 * 3.5 + 30 * 1.5 + 28 * 3.7 + 30 * 1.3) / 10)
    assert score.setup_cost == pytest.approx(3 * (3 + 4) / 10)
    assert score.cost == pytest.approx(2 * 5.5 + 27.51 + 2.1)
    # A's lots arrive at 2, 7.5 and 9.7, the first two to a backlog. Its order finds 10 of 30.
    assert (a.cycle_service, a.fill_rate, a.order_service) == pytest.approx((1 / 3, 1 / 3, 0))
    assert (b.cycle_service, b.fill_rate, b.order_service) == (1, 1, 1)
    assert score.figures["cycle_length"] == pytest.approx((3.5 + 5.2) / 2)
    assert score.figures["cycle_sd"] == pytest.approx(0.85)


def test_idle_time_cutbacks_and_overflow_of_the_bounded_trace():
    plan = Plan(control=Control(name="bounded_runs", epsilon=0.25), runs=RUNS)
    figures = replay(PLANT.replace(storage=44), plan, Streams(0), DemandHistory(ORDERS, 12)).figures
    assert figures["idle_fraction"] == pytest.approx((0.3 + 0.2) / 12)
    assert (figures["cutback_share"], figures["cutback"]) == pytest.approx((1 / 6, 5 / 6))
    # The six runs end with 25, 30, 43, 45, 50 and 50 in stock.
    assert (figures["storage_overflow"], figures["overflow_share"]) == pytest.approx((6, 3 / 6))


def test_the_drawn_trace_shows_the_same_runs_and_stock():
    trace = trace_of(outcome(horizon=8))
    bars = [(bar.product, bar.kind, bar.start, bar.end) for bar in trace.activities]
    assert bars[-3:] == [("A", "setup", 3.5, 4.5), ("A", "run", 4.5, 7.5), ("B", "setup", 7.5, 8)]
    net = np.interp([0.25, 1, 3, 7.75], *trace.stock["A"])
    assert net == pytest.approx([10, -20, -10, 20])
