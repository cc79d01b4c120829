"""The Prefect flow that `selsp serve` deploys."""

import json
import os
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from prefect import flow, get_client
from prefect.artifacts import create_markdown_artifact
from prefect.client.schemas.filters import FlowRunFilter
from prefect.runtime import deployment
from prefect.states import Cancelled

from selsp.core.errors import InputError
from selsp.experiment.config.compose import compose_settings
from selsp.experiment.engines.lifeline import watch_parent
from selsp.experiment.run import WarningsOnly
from selsp.flows.refreshing import named_studies, refresh_study
from selsp.scoreboard.scores import score_published, scoreboard_page, scoreboard_studies
from selsp.store.store import Store

SERVER_PID = "SELSP_SERVE_PID"
WHOLE_OVERRIDES = "SELSP_SERVE_OVERRIDES"
"""Prefect keeps a flow's parameters, so an override's secret comes through the environment."""


class RefreshError(Exception):
    """A refresh has found a regression or a failure, which marks its Prefect run as failed."""


@flow(name="selsp-refresh", persist_result=False)
def refresh(overrides: list[str], config_dir: str | None, folder: str) -> None:
    """Bring the studies up to date, rebuild their reports, and look for regressions."""
    if os.environ.get(SERVER_PID) == str(os.getppid()):
        watch_parent(os.getppid())
    os.chdir(folder)
    whole = json.loads(os.environ.get(WHOLE_OVERRIDES, "{}"))
    try:
        _refresh([whole.get(text, text) for text in overrides], config_dir)
    finally:
        _skip_overdue()


def _refresh(overrides: list[str], config_dir: str | None) -> None:
    configs, watcher = None if config_dir is None else Path(config_dir), WarningsOnly()
    settings = compose_settings(overrides, configs)
    sections, problems = [], []
    for study in named_studies(settings) or scoreboard_studies():
        try:
            done = refresh_study(compose_settings([*overrides, f"study={study}"], configs), watcher)
        except InputError as error:  # One study's broken file should not hold up the others.
            problems.append(f"{study}: {error}")
            watcher.say(problems[-1])
            continue
        watcher.say(done.headline())
        sections.append(done.markdown())
        problems += [] if done.has_passed else [done.headline()]
    if not named_studies(settings):
        sections.append(_refresh_scoreboard(Store(settings.store)))
    create_markdown_artifact("\n\n".join(sections), key="selsp-refresh")
    if problems:
        raise RefreshError(" ".join(problems))


def _skip_overdue() -> None:
    """Cancel the refreshes that fell due during this one.

    Prefect's own limit on a deployment could do it, but a killed server may never free its slot.
    """
    if deployment.id is None:
        return
    overdue = FlowRunFilter.model_validate(
        {
            "deployment_id": {"any_": [deployment.id]},
            "state": {"type": {"any_": ["SCHEDULED"]}},
            "tags": {"all_": ["auto-scheduled"]},  # One that a user asked for still runs.
            "expected_start_time": {"before_": datetime.now(UTC)},
        }
    )
    with get_client(sync_client=True) as client:
        while runs := client.read_flow_runs(flow_run_filter=overdue):
            for run in runs:
                skipped: Any = Cancelled(name="Skipped", message="Another refresh was running.")
                client.set_flow_run_state(run.id, skipped, force=True)


def _refresh_scoreboard(store: Store) -> str:
    page = scoreboard_page(score_published(store))
    store.folder.write_bytes("reports/scoreboard.md", page.encode())
    return page
