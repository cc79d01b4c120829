"""The papers' figures."""

from importlib.resources import files
from pkgutil import resolve_name

import numpy as np
import pytest
import yaml

from selsp.line.cycles.exact import Cycle, score_exactly
from selsp.line.cycles.items import Items
from selsp.line.cycles.periods import period_cost
from selsp.line.instances.certain import published_plant, random_instances
from selsp.line.planners.certain.annealing import annealing
from selsp.line.planners.certain.basic_period import bomberger, common_cycle, haessler, segerstedt
from selsp.line.planners.certain.brander import changeover_skips
from selsp.line.planners.certain.skipping import Rotation
from selsp.line.planners.certain.time_varying.planner import time_varying
from selsp.scoreboard.brander.certain import TABLE_9
from selsp.stochastic.streams import Streams
from tests.line.certain_plants import checked_cost, typed_plan

THESIS = yaml.safe_load((files("selsp.data") / "published/deterministic.yaml").read_text("utf-8"))
THREE_ITEMS = published_plant("three_items")


@pytest.mark.parametrize("check", THESIS["checks"], ids=lambda check: check["table"])
def test_the_thesis_figures(check):
    # The thesis's own procedure, followed to the end, gives 115.91: see the next test.
    printed = check["figures"] | {"Haessler and Hogue": 115.91}
    ours = resolve_name(check["function"])()
    assert ours == pytest.approx({label: printed[label] for label in check["figures"]}, abs=0.01)


def test_the_halved_solution_that_the_thesis_rejects_can_be_run_at_its_best_period():
    assert checked_cost(THREE_ITEMS, haessler(THREE_ITEMS)) == pytest.approx(115.91, abs=0.005)
    rejected = period_cost(Items.of(THREE_ITEMS).rates, np.array([2, 2, 1]), 1.01)
    assert rejected == pytest.approx(126.80, abs=0.005)


def test_the_stretched_solution_costs_exactly_what_the_thesis_says():
    plan = haessler(THREE_ITEMS, halve=False, period_step=0.01)
    assert checked_cost(THREE_ITEMS, plan) == pytest.approx(121.25, abs=0.005)


def test_haessler_never_stops_at_a_plan_dearer_than_the_common_cycle():
    for instance in random_instances(products=[10, 20], setups=["independent"]):
        assert haessler(instance.plant).cost <= common_cycle(instance.plant).cost * (1 + 1e-9)


def test_segerstedt_finds_the_three_items_best_powers_of_two():
    assert segerstedt(THREE_ITEMS).cost == pytest.approx(115.03, abs=0.005)


def test_bomberger_on_three_items_by_hand():
    """A runs every other period: 2 sqrt((10 + 80 + 40) (1.6 + 8.88 + 17.959)) at 2.138."""
    assert checked_cost(THREE_ITEMS, bomberger(THREE_ITEMS)) == pytest.approx(121.61, abs=0.005)


@pytest.mark.parametrize(
    ("multipliers", "changes"),
    [
        ([1, 1, 1], [-2.80, -3.55, 23.53]),
        ([1, 2, 1], [-4.95, 10.93, 11.17]),
        ([2, 2, 1], [-0.88, 8.28, 8.50]),
        ([4, 2, 1], [2.86, 6.36, 6.57]),
    ],
)
def test_chapter_3_table_12(multipliers, changes):
    rotation, multipliers = Rotation(Items.of(THREE_ITEMS), np.arange(3)), np.array(multipliers)
    ours = rotation.doubling_costs(multipliers, False) - rotation.with_idle_time(multipliers).cost
    assert ours == pytest.approx(changes, abs=0.01)


def test_paper_ii_rotation_and_the_lots_of_appendix_g():
    plant = published_plant("changeovers")
    skips, branch = changeover_skips(Items.of(plant))
    assert ("".join(plant.names[item] for item in skips.rotation.order), branch) == (
        "ADBEJHFCGI",
        1,
    )
    lots = Cycle.of(plant, typed_plan(TABLE_9, idle=9.58 / 49)).lots
    assert lots[:7] == pytest.approx([68747, 29042, 1702, 7203, 6493, 984, 7756], rel=1e-3)


@pytest.mark.parametrize(
    ("name", "common", "annealed", "period"),
    [
        ("bom1", 5423.6, 4130.8, 31.7),
        ("bom2", 7449.1, 5723.7, 22.9),
        ("bom3", 8844.2, 6843.6, 26.3),
        ("bom4", 9879.8, 7697.1, 23.4),
    ],
)
def test_wagner_and_smits_table_3(name, common, annealed, period):
    plant = published_plant(name)
    plan = annealing(plant, Streams(0), first_fit=name == "bom4")  # Algorithm 3 cannot fit Bom4's.
    assert 240 * checked_cost(plant, plan) == pytest.approx(annealed, abs=0.05)
    assert plan.figures["basic_period"] == pytest.approx(period, abs=0.05)
    assert 240 * score_exactly(plant, common_cycle(plant)).cost == pytest.approx(common, abs=0.05)


@pytest.mark.parametrize(
    ("name", "target"),
    [
        pytest.param("bom1", 4079.2, marks=pytest.mark.slow),
        pytest.param("bom2", 5640.9, marks=pytest.mark.slow),
        pytest.param("bom3", 6751.5, marks=pytest.mark.slow),
        ("bom4", 7644.4),
    ],
)
def test_time_varying_lots_beat_table_3(name, target):
    plant = published_plant(name)
    assert 240 * checked_cost(plant, time_varying(plant, Streams(0))) <= target
