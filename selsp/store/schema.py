"""The columns of the store's files. A change here needs a new `FORMAT` and a migration."""

import polars as pl

FORMAT = 2

_TEXT, _REAL, _WHOLE = pl.String(), pl.Float64(), pl.Int64()
_TIME = pl.Datetime("us", "UTC")

PRODUCT = pl.Struct(
    {
        "product": _TEXT,
        "service": _REAL,
        "service_target": _REAL,
        "service_measure": _TEXT,
        "holding_cost": _REAL,
        "mean_stock": _REAL,
        "cycle_service": _REAL,
        "fill_rate": _REAL,
        "order_service": _REAL,
        "service_by_replication": pl.List(_REAL),
        "shortage_cost": _REAL,
        "mean_backlog": _REAL,
        "units_lost": _REAL,
    }
)

REPLICATION = pl.Struct(
    {
        "replication": _WHOLE,
        "cost": _REAL,
        "holding_cost": _REAL,
        "setup_cost": _REAL,
        "service": _REAL,
        "shortage_cost": _REAL,
    }
)

LABELS = pl.Schema(
    {
        "study": _TEXT,
        "family": _TEXT,
        "instance": _TEXT,
        "method": _TEXT,
        "params": _TEXT,
        "factors": _TEXT,
        "seed": _WHOLE,
        "generator": _TEXT,
        "key": _TEXT,
        "code": _TEXT,
        "fingerprint": _TEXT,
        "evaluation": _TEXT,
        "libraries": _TEXT,
    }
)
"""What is known of a cell before it is computed.

`params`, `factors`, `evaluation` and `libraries` are JSON objects. `fingerprint` hashes the plant.
"""

OUTCOME = pl.Schema(
    {
        "status": _TEXT,
        "reason": _TEXT,
        "cost": _REAL,
        "cost_ci": _REAL,
        "holding_cost": _REAL,
        "setup_cost": _REAL,
        "service": _REAL,
        "service_target": _REAL,
        "service_gap": _REAL,
        "bound": _REAL,
        "estimate": _REAL,
        "seconds": _REAL,
        "plan_seconds": _REAL,
        "figures": pl.List(pl.Struct({"name": _TEXT, "value": _REAL})),
        "products": pl.List(PRODUCT),
        "replications": pl.List(REPLICATION),
        "plan": _TEXT,
        "shortage_cost": _REAL,
    }
)
"""What computing a cell adds."""

GRID = pl.Schema({**LABELS, "computed_by": _TEXT})
HISTORY = pl.Schema({"run": _TEXT, **LABELS, **OUTCOME})

INSTANCES = pl.Schema(
    {
        "study": _TEXT,
        "family": _TEXT,
        "instance": _TEXT,
        "generator": _TEXT,
        "factors": _TEXT,
        "plant": _TEXT,
    }
)

RUNS = pl.Schema(
    {
        "run": _TEXT,
        "study": _TEXT,
        "state": _TEXT,
        "trigger": _TEXT,
        "started": _TIME,
        "finished": _TIME,
        "cells": _WHOLE,
        "reused": _WHOLE,
        "computed": _WHOLE,
        "failed": _WHOLE,
        "command": _TEXT,
        "config": _TEXT,
        "versions": _TEXT,
        "git_commit": _TEXT,
        "host": _TEXT,
        "pid": _WHOLE,
        "instance_set": _TEXT,
        "config_commit": _TEXT,
    }
)

RESULT_COLUMNS = (
    *("study", "family", "instance", "method", "params", "factors", "seed", "status"),
    *("cost", "cost_ci", "holding_cost", "setup_cost", "service", "service_target"),
    *("service_gap", "bound", "seconds", "key", "code"),
    *("generator", "estimate", "plan_seconds", "reason", "run", "computed_by"),
    *("shortage_cost", "fingerprint", "evaluation", "libraries"),
)
"""The columns that `results` always has. Parameters, factors and figures follow them."""

CELL_IDENTITY = ("instance", "method", "params", "seed", "evaluation", "fingerprint")
"""What tells a study's cells apart. A change of code gives the same cell a new result."""

CELL_COLUMNS = ("study", "instance", "method", "params", "key")
"""What names a cell in `products`, `replications` and `plans`."""
