"""A user's rule and agent in a study, and the streams that a method may draw from."""

import sys

import polars as pl
import pytest

import selsp
from reference.line.examples import programme_for, three_products
from selsp.experiment.cell import Call, Cell, Subject, run_cell
from selsp.line import Evaluation
from tests.support import ROOT, comparable, finish, start

EXAMPLE = ROOT / "examples" / "own_rule"


@pytest.mark.slow
def test_a_compiled_rule_and_an_agent_give_the_same_results_on_ray_and_inline(tmp_path):
    on_ray, inline = tmp_path / "ray", tmp_path / "inline"
    options = ["method=my_rule,my_agent", "count=1", "products=[4,4]", "report=false"]
    selsp.run_study("my_study", *options, store=inline, config_dir=EXAMPLE, engine="inline")
    command = ["run", "study=my_study", *options, f"store={on_ray}", "--config-dir", EXAMPLE]
    finish(start(*command, cwd=tmp_path))
    results = comparable(on_ray)
    assert results.equals(comparable(inline))
    assert set(results["method"]) == {"my_rule", "my_agent"}
    assert results.select((pl.col("service") - 0.98).abs().max()).item() < 0.005


def peeking(plant):
    plan = programme_for(plant).plan()
    return plan.replace(cost=selsp.simulate(plant, plan, replications=3).cost)


def test_a_method_that_simulates_does_not_see_the_demand_that_scores_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "peeking", sys.modules[__name__])
    plant = three_products()
    subject = Subject(plant, plant.fingerprint(), Evaluation(replications=3), seed=0)
    outcome = run_cell(Cell(subject, Call("peeking", "peeking.peeking", {})))
    assert outcome["cost"] == peeking(plant).cost
    assert outcome["estimate"] != outcome["cost"]
    assert outcome["estimate"] == pytest.approx(outcome["cost"], rel=0.05)
