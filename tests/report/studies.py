"""Made-up studies for the tests of a study's report."""

from pathlib import Path

import numpy as np

from selsp.report.study.files import ReportFiles
from tests.made_up import cell, store_run

HOSTILE = ("=1+1", "<script>alert(1)</script>", r"_50% & $\input{x}$", "[a] 日本 " + "long " * 30)


def three_families():
    """Cells from which every section and picture is drawn."""
    rng = np.random.default_rng(0)

    def noisy(mean, sd):
        return rng.normal(mean, sd, 20).tolist()

    cells = []
    for number in range(6):
        factors = {"net_utilisation": 0.6 + number % 2 / 10}
        for method, epsilon in (("free", 0), *(("bounded", e) for e in (0.1, 0.2, 0.3))):
            params, cv = {"epsilon": epsilon} if epsilon else {}, {"cycle_cv": epsilon or 0.4}
            cost = noisy(100 + 2 / cv["cycle_cv"], 1)
            cells.append(cell(f"line{number}", method, cost, params=params, figures=cv))
        for method in ("cbc", "cpp"):
            figures = dict(zip(("cycle", "wip_cost", "stock_cost"), noisy(9, 1), strict=False))
            own = {"family": "jobshop", "factors": factors, "figures": figures}
            cells.append(cell(f"shop{number}", method, noisy(50, 9), **own))
    for method, service in (("stabilized", 0.952), ("order_based", 0.92)):
        own = {"family": "rolling", "params": {"control_margin": 0.005}}
        services = [noisy(service, 0.01) for _ in range(3)]
        cells.append(cell("forecast", method, noisy(1000 * service, 9), service=services, **own))
    return cells


def hostile_names():
    cells = [
        cell(name, method, 10 + rank + number, factors={name: name for name in HOSTILE[:number]})
        for number, name in enumerate(HOSTILE)
        for rank, method in enumerate(HOSTILE[:3])
    ]
    return cells + [cell(name, HOSTILE[3], HOSTILE[1], status="failed") for name in HOSTILE]


def write(store, cells, **options):
    report = ReportFiles(store_run(store, cells, **options).store, "mine")
    report.write()
    return Path(report.page)


def blocks_of(report, kind):
    blocks = (block for section in report.sections for block in section.blocks)
    return {block.name: block for block in blocks if isinstance(block, kind)}
