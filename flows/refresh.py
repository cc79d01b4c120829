"""The Prefect flow that `selsp serve` deploys."""

import os
from pathlib import Path

from prefect import flow
from prefect.artifacts import create_markdown_artifact

from selsp.core.errors import InputError
from selsp.experiment.config.compose import compose_settings
from selsp.experiment.engines.lifeline import watch_parent
from selsp.experiment.run import WarningsOnly
from selsp.flows.refreshing import named_studies, refresh_study
from selsp.scoreboard.scores import score_published, scoreboard_page, scoreboard_studies
from selsp.store.store import Store

SERVER_PID = "SELSP_SERVE_PID"


class RefreshError(Exception):
    """A refresh has found a regression or a failure, which marks its Prefect run as failed."""


@flow(name="selsp-refresh", persist_result=False)
def refresh(overrides: list[str], config_dir: str | None, folder: str) -> None:
    """Bring the studies up to date, rebuild their reports, and compare with the last refresh."""
    if os.environ.get(SERVER_PID) == str(os.getppid()):
        watch_parent(os.getppid())
    os.chdir(folder)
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
        problems += [done.headline()] if done.regressions or done.result.failed else []
    if not named_studies(settings):
        sections.append(_refresh_scoreboard(Store(settings.store)))
    create_markdown_artifact("\n\n".join(sections), key="selsp-refresh")
    if problems:
        raise RefreshError(" ".join(problems))


def _refresh_scoreboard(store: Store) -> str:
    page = scoreboard_page(score_published(store))
    store.folder.write_bytes("reports/scoreboard.md", page.encode())
    return page
