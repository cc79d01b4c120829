import os
import re
import signal

import httpx
import psutil
import pytest

import selsp
from selsp.experiment.config.compose import compose_settings
from selsp.experiment.run import WarningsOnly
from selsp.flows.refreshing import refresh_study
from tests.support import KIT, finish, run_kit, start, wait_for


def refresh(store, *overrides):
    texts = ["study=kit", "engine=inline", "report=false", f"store={store}", *overrides]
    return refresh_study(compose_settings(texts, KIT), WarningsOnly())


@pytest.mark.parametrize(
    ("compute", "computed", "seed"), [("changed", 0, 0), ("all", 6, 0), ("new_seed", 6, 2)]
)
def test_what_a_refresh_computes(store, compute, computed, seed):
    *_, third = (refresh(store, f"refresh.compute={compute}") for _ in range(3))
    assert third.result.computed == computed
    assert set(third.result.results["seed"]) == {seed}
    assert third.changes.is_empty()


def test_a_refresh_compares_with_the_last_refresh_not_the_last_run(store):
    assert refresh(store).changes is None
    run_kit(store, "setup_cost=60")
    assert refresh(store, "setup_cost=60").regressions == 6


@pytest.mark.slow
def test_a_wrong_schedule_is_refused(store):
    server = start(
        "serve", "study=kit", "refresh.cron=often", "--store", store, "--config-dir", KIT
    )
    assert "Cannot schedule a refresh at 'often'" in finish(server, code=2)[1]


@pytest.mark.slow
def test_a_schedule_fires_and_finds_a_regression_after_an_edit(store, own_kit, tmp_path):
    options = ["study=kit", "refresh.interval=10", "refresh.port=0", "engine.workers=1"]
    server = start("serve", *options, "--store", store, "--config-dir", own_kit)
    try:
        url = re.search(r"http://127\.0\.0\.1:\d+/api", server.stderr.readline())[0]

        def read(kind):
            return httpx.post(f"{url}/{kind}/filter", trust_env=False, timeout=60).json()

        def summaries(text):
            return [artifact for artifact in read("artifacts") if text in artifact["data"]]

        def state(artifact):
            runs = {run["id"]: run["state_type"] for run in read("flow_runs")}
            return runs[artifact["flow_run_id"]]

        (first,) = wait_for(lambda: summaries("6 computed, 0 reused, 0 failed. This is"), server)
        assert (store / "reports" / "kit" / "report.html").exists()
        (own_kit / "kit_helper.py").write_text("SCALE = 100\n")
        (second,) = wait_for(lambda: summaries("6 changes, 6 worse"), server)
        wait_for(lambda: state(second) == "FAILED", server)
        assert state(first) == "COMPLETED"
        family = psutil.Process(server.pid).children(recursive=True)
    finally:
        os.killpg(server.pid, signal.SIGINT)
        finish(server)
    assert psutil.wait_procs(family, timeout=60)[1] == []
    assert set(selsp.query("SELECT trigger FROM runs", store)["trigger"]) == {"refresh"}
