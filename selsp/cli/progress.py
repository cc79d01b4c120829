"""A run's progress: a bar on a terminal, and a line now and then in a log."""

import time
from datetime import timedelta
from types import TracebackType

from rich.progress import BarColumn, Progress, TextColumn

from selsp.cli.output import messages

_LOG_SECONDS = 30.0


class ProgressBar:
    """Counts cells, and gives the time left at the mean rate since the first began."""

    def __init__(self) -> None:
        self._bar = Progress(
            BarColumn(),
            TextColumn("{task.description}"),
            console=messages,
            transient=True,
            refresh_per_second=4,
            disable=not messages.is_terminal,
        )
        self._task = self._bar.add_task("starting", total=None)
        self._started: float | None = None
        self._logged = 0.0

    def __enter__(self) -> "ProgressBar":
        self._bar.start()
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: object, trace: TracebackType | None
    ) -> None:
        if messages.is_terminal:
            self._bar.stop()

    def say(self, message: str) -> None:
        messages.print(message)

    def advance(self, done: int, total: int) -> None:
        now = time.monotonic()
        self._started = self._started or now
        text = f"{done:,} of {total:,} cells"
        if 0 < done < total:
            left = (now - self._started) / done * (total - done)
            text += f", {timedelta(seconds=round(left))} left"
        self._bar.update(self._task, completed=done, total=total, description=text)
        if not messages.is_terminal and now - self._logged >= _LOG_SECONDS:
            self._logged = now
            messages.print(text)
