"""Serve the refresh flow on its schedule."""

import hashlib
import json
import os
from collections.abc import Callable
from contextlib import suppress
from datetime import timedelta
from pathlib import Path
from typing import Any

from selsp.core.cache import cache_folder
from selsp.core.errors import InputError
from selsp.core.secrets import without_secrets
from selsp.experiment.config.compose import compose_settings
from selsp.experiment.config.settings import Refresh
from selsp.experiment.engines.offline import stay_offline
from selsp.experiment.grid import expand
from selsp.flows.refreshing import named_studies
from selsp.flows.server import own_server, prefect_session
from selsp.store.store import Store


def serve_refreshes(
    overrides: list[str], config_dir: Path | None, say: Callable[[str], None]
) -> None:
    """Run until interrupted. Each refresh is a new process, so it sees changed code and files."""
    settings = compose_settings(overrides, config_dir)
    studies = named_studies(settings)
    for study in studies:
        for method in expand(compose_settings([*overrides, f"study={study}"], config_dir)).methods:
            method.check()
    store = Store(settings.store)
    store.create()
    stay_offline(local_ray=settings.engine.address is None)
    if not settings.verbose:
        os.environ.setdefault("PREFECT_LOGGING_LEVEL", "CRITICAL")
    schedule = _schedule(settings.refresh)
    place = hashlib.sha256(store.folder.location.encode()).hexdigest()[:8]
    name = f"{'+'.join(studies) or 'scoreboard'}-{place}"
    home = cache_folder(f"prefect/{name}")
    with (
        own_server(home, settings.refresh.port) as server,
        prefect_session(server, settings.verbose) as url,
    ):
        from prefect import serve
        from prefect.types.entrypoint import EntrypointType

        from selsp.flows.refresh import SERVER_PID, WHOLE_OVERRIDES, refresh

        os.environ[SERVER_PID] = str(os.getpid())
        shown = [without_secrets(text) for text in overrides]
        os.environ[WHOLE_OVERRIDES] = json.dumps(dict(zip(shown, overrides, strict=True)))
        parameters = {
            "overrides": shown,
            "config_dir": settings.config_dir and str(settings.config_dir),
            "folder": str(Path.cwd()),
        }
        deployment: Any = refresh.to_deployment(
            name,
            schedule=schedule,
            parameters=parameters,
            entrypoint_type=EntrypointType.MODULE_PATH,
        )
        where = f"{refresh.name}/{name} on {without_secrets(url)}"
        say(f"Serving {where}, {_when(settings.refresh)}. Ctrl-C stops it.")
        with suppress(KeyboardInterrupt):
            serve(deployment, limit=1, print_starting_message=False)


def _schedule(refresh: Refresh) -> Any:
    from prefect.client.schemas.schedules import CronSchedule, IntervalSchedule

    try:
        if refresh.interval is not None:
            every = timedelta(seconds=refresh.interval)
            return IntervalSchedule(interval=every, timezone=refresh.timezone)
        return CronSchedule(cron=str(refresh.cron), timezone=refresh.timezone)
    except (ValueError, KeyError, OverflowError):
        raise InputError(
            f"Cannot schedule a refresh {_when(refresh)}. Give refresh.cron as five fields, such "
            'as "0 2 * * *", or refresh.interval in seconds, and a time zone such as Europe/Oslo.'
        ) from None


def _when(refresh: Refresh) -> str:
    if refresh.interval is not None:
        return f"every {refresh.interval:g} s"
    return f"at {refresh.cron!r} {refresh.timezone}"
