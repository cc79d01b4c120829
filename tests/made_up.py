"""Store a run whose cells are given, so that a test knows every figure."""

import json
from datetime import UTC, datetime
from statistics import fmean

import polars as pl

from selsp.analysis.stored_run import StoredRun
from selsp.store.schema import GRID
from selsp.store.store import Store
from selsp.store.writer import RunWriter, new_run_id

TARGET = 0.95


def cell(instance, method, cost, *, service=None, params=None, factors=None, **others):
    """`cost` is exact, or a list by replication, or the reason why there is no plan.

    `service` has a list for each product, with a value a replication.
    """
    labels = {"instance": instance, "method": method, "family": "line", "generator": "plants"}
    labels |= {"params": json.dumps(params or {}), "factors": json.dumps(factors or {})}
    figures = [{"name": k, "value": v} for k, v in others.pop("figures", {}).items()]
    if isinstance(cost, str):
        return labels | {"status": "infeasible", "reason": cost, "seconds": 0.5} | others
    costs = cost if isinstance(cost, list) else []
    service = service or [[TARGET] * len(costs) or [1.0]]
    products = [
        {"product": f"P{number}", "service": fmean(runs), "service_target": TARGET}
        | {"service_by_replication": runs if costs else []}
        for number, runs in enumerate(service)
    ]
    outcome = {
        "status": "ok",
        "cost": fmean(costs or [cost]),
        "cost_ci": {0: 0.0, 1: None}.get(len(costs), 1.0),
        "setup_cost": 1.0,
        "service": fmean(map(fmean, service)),
        "service_target": TARGET,
        "service_gap": min(map(fmean, service)) - TARGET,
        "seconds": 2.0,
        "plan_seconds": 1.5,
        "figures": figures,
        "products": products,
        "replications": [
            {"replication": r, "cost": value, "service": fmean(runs[r] for runs in service)}
            for r, value in enumerate(costs)
        ],
    }
    return labels | outcome | others


def store_run(location, cells, *, study="mine", finished=None, size="full", overrides="", names=()):
    """Only the first `finished` cells are computed, if that is given. `names` are display names."""
    methods = json.dumps({method: {"_label_": name} for method, name in dict(names).items()})
    store = Store(location)
    store.create()
    shared = {"study": study, "seed": 0, "code": "c"}
    labels = [cell | shared | {"key": f"k{number}"} for number, cell in enumerate(cells)]
    grid = pl.DataFrame({name: [row.get(name) for row in labels] for name in GRID}, schema=GRID)
    record = {
        "run": new_run_id(store),
        "study": study,
        "started": datetime.now(UTC),
        "cells": len(cells),
        "reused": 0,
        "command": f"selsp run study={study} {overrides}".strip(),
        "config": f"study: {study}\nsize: {size}\nseed: 0\nmethod: {methods}\n",
        "versions": '{"selsp": "0"}',
        "host": "here",
    }
    writer = RunWriter(store, record, grid)
    writer.add(range(len(cells[:finished])), cells[:finished])
    writer.close("finished" if finished is None else "interrupted")
    return StoredRun(store, record["run"])
