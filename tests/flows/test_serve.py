import os
import re
import signal
import tempfile
from datetime import UTC, datetime
from pathlib import Path

import httpx
import psutil
import pytest

import selsp
from selsp.flows import server as prefect_server
from selsp.store.store import Store
from tests.support import KIT, cell_log, edit, finish, start, wait_for

pytestmark = pytest.mark.slow


def test_a_wrong_schedule_is_refused(store):
    server = start(
        "serve", "study=kit", "refresh.cron=often", "--store", store, "--config-dir", KIT
    )
    assert "Cannot schedule a refresh at 'often'" in finish(server, code=2)[1]


def test_damaged_databases_of_prefect_are_replaced_or_named(tmp_path, monkeypatch):
    monkeypatch.setattr(prefect_server, "cache_folder", lambda name: tmp_path)
    template = prefect_server._migrated_database()
    for file in (template, tmp_path / "prefect.db"):
        file.write_text("no database, " * 100)
    with pytest.raises(selsp.InputError, match=f"is damaged. Delete {tmp_path}"):
        prefect_server.own_server(tmp_path).__enter__()
    assert not template.exists()


class Prefect:
    """What the server of a `selsp serve` has on record."""

    def __init__(self, server):
        self.url = re.search(r"http://127\.0\.0\.1:\d+/api", server.stderr.readline())[0]

    def read(self, kind, **query):
        return httpx.post(
            f"{self.url}/{kind}/filter", json=query, trust_env=False, timeout=60
        ).json()

    def overdue(self):
        due = {"expected_start_time": {"before_": datetime.now(UTC).isoformat()}}
        runs = self.read("flow_runs", flow_runs=due)
        return [run["id"] for run in runs if run["state_type"] == "SCHEDULED"]

    def states(self, ids):
        runs = self.read("flow_runs", flow_runs={"id": {"any_": ids}})
        return [run["state_name"] for run in runs]

    def endings(self, text):
        """The states of the ended refreshes whose summary has this text."""
        ids = [each["flow_run_id"] for each in self.read("artifacts") if text in each["data"]]
        return [state for state in self.states(ids) if state != "Running"] if ids else []


def test_refreshes_on_a_schedule(bucket, s3_requests, own_kit, tmp_path, cli):
    """They skip ticks while one runs, fail while a regression stays, and keep no secret."""
    edit(own_kit / "study" / "kit.yaml", "{lot: [10, 20]}", "{}")
    options = ["study=kit", "refresh.interval=4", "refresh.port=0", "engine.workers=1"]
    gate = {"KIT_GATE": tmp_path / "gate", "KIT_LOG": tmp_path / "log"}
    with tempfile.TemporaryDirectory() as scratch:  # Ray's sockets need a short path.
        places = dict.fromkeys(("RAY_TMPDIR", "SELSP_CACHE_DIR", "PREFECT_HOME"), scratch)
        server = start(
            "serve", *options, "--store", bucket, "--config-dir", own_kit, **gate, **places
        )
        try:
            prefect = Prefect(server)
            wait_for(lambda: cell_log(tmp_path / "log") and len(prefect.overdue()) > 1, server)
            overdue = prefect.overdue()
            (tmp_path / "gate").touch()
            assert wait_for(lambda: prefect.endings("This is its first"), server) == ["Completed"]
            assert set(prefect.states(overdue)) == {"Skipped"}
            cli("baseline", "kit", "--store", bucket)
            edit(own_kit / "method" / "fixed_lot.yaml", "lot: 10", "lot: 200")
            wait_for(lambda: len(prefect.endings("3 worse. Measured against the base")) > 1, server)
            assert set(prefect.endings("3 worse")) == {"Failed"}
            family = psutil.Process(server.pid).children(recursive=True)
        finally:
            os.killpg(server.pid, signal.SIGINT)
            printed = finish(server)
        assert psutil.wait_procs(family, timeout=60)[1] == []
        kept = [file for file in Path(scratch).rglob("*") if file.is_file()]
        assert "prefect.db" in {file.name for file in kept}
        assert [file for file in kept if b"hush@" in file.read_bytes()] == []
    assert "hush" not in "".join(printed) + selsp.query("SELECT * FROM runs", bucket).write_json()
    assert all("Credential=id/" in header for header in s3_requests)
    assert set(selsp.query("SELECT trigger FROM runs", bucket)["trigger"]) == {"refresh"}
    for page in ("report", "trend"):
        assert "hush" not in Store(bucket).folder.read_text(f"reports/kit/{page}.html")
