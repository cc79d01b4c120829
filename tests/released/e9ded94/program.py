"""A user's program. It prints {name: [cost, 95% half-width]}, as `printed.json` holds."""

import json
from pathlib import Path

import selsp
from selsp import jobshop, line, rolling

HERE = Path(__file__).parent
costs = {}


def keep(name, score):
    assert isinstance(score, selsp.Score)
    assert score.service_gap <= score.service - score.service_target + 1e-9
    costs[name] = [score.cost, score.cost_ci or 0]


run = selsp.run_study(
    "mine", "seed=3", store="store", config_dir=HERE / "config", engine="inline", report=False
)
assert (run.computed, run.reused, run.failed) == (8, 0, 0)
for row in selsp.query("SELECT * FROM results", "store").iter_rows(named=True):
    costs[f"{row['instance']} {row['method']} {row['cycles']}"] = [row["cost"], row["cost_ci"]]
products = selsp.scan_results("store", table="products", study="mine").collect()
assert products["service_target"].is_between(0.5, 1).all()

for kind, family in {"line": line, "jobshop": jobshop, "lotsizing": rolling}.items():
    plant = selsp.read_plant(f"example:{kind}")
    assert isinstance(plant, family.Plant)
    plan = selsp.read_plan(HERE / "plans" / kind / "plan.json", plant)
    assert isinstance(plan, family.Plan)
    keep(f"stored {kind} plan", selsp.simulate(plant, plan, seed=1, replications=5))

item = line.Product(
    name="A", demand_rate=10, production_rate=40, holding_cost=1, setup_time=0.1, setup_cost=60
)
plant = line.Plant(products=[item, item.replace(name="B")], availability="as_made")
keep("common cycle", selsp.simulate(plant, selsp.plan(plant, "common_cycle", seed=1)))

plant = selsp.generate("random_1", count=1, groups=2, products_a_group=[1, 1])[0].plant
control = line.Control(name="overproduce", epsilon=0.3)
plan = line.Plan(control=control, runs=[line.Run(product=n, base_stock=9e4) for n in plant.names])
history = selsp.DemandHistory({plant.names[0]: ([1, 30, 55], [2e4, 1e4, 3e4])}, horizon=100)
keep("replay", selsp.simulate(plant, plan, history=history))

try:
    selsp.plan(plant, "no such method")
except selsp.InputError:
    print(json.dumps(costs, indent=1))
