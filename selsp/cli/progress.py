"""Progress of a run or of a step: live on a terminal, and a line now and then in a log."""

import time
from datetime import timedelta
from types import TracebackType

from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn
from rich.table import Column

from selsp.cli.output import messages

_LOG_SECONDS = 30.0
_STEP_LOG_SECONDS = 10.0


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


class StepProgress:
    """Names a step, its present stage and how far that has come, beside a running clock."""

    def __init__(self, doing: str) -> None:
        self._bar = Progress(
            SpinnerColumn(finished_text="-"),
            TextColumn("{task.description}", markup=False, table_column=Column(no_wrap=False)),
            TimeElapsedColumn(),
            console=messages,
            refresh_per_second=4,
            disable=not messages.is_terminal,
        )
        self._doing = doing
        self._task = self._bar.add_task(doing, total=1)
        self._stages: set[str] = set()
        self._logged = time.monotonic()

    def __enter__(self) -> "StepProgress":
        if messages.is_terminal:
            self._bar.start()
        else:
            messages.print(self._doing)
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: object, trace: TracebackType | None
    ) -> None:
        if messages.is_terminal:
            self._bar.update(self._task, description=self._doing, completed=1)
            self._bar.stop()

    def advance(self, stage: str, done: int, total: int | None) -> None:
        """A log gets a line when a stage first begins, and now and then while it lasts."""
        text = (
            f"{stage}, {done + 1} of {total}"
            if total
            else stage + f", step {done + 1}" * (done > 0)
        )
        self._bar.update(self._task, description=f"{self._doing}: {text}")
        now = time.monotonic()
        is_due = stage not in self._stages or now - self._logged >= _STEP_LOG_SECONDS
        if is_due and not messages.is_terminal:
            self._stages.add(stage)
            self._logged = now
            messages.print(f"  {text}")
