"""Progress of a run or of a step: live on a terminal, and a line now and then in a log."""

import re
import threading
import time
from collections.abc import Sequence
from datetime import timedelta
from operator import itemgetter
from types import TracebackType

from rich.console import Group, RenderableType
from rich.live import Live
from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn
from rich.progress_bar import ProgressBar as Bar
from rich.table import Column, Table
from rich.text import Text

from selsp.cli.output import messages

_LOG_SECONDS = 30.0
_STEP_LOG_SECONDS = 10.0
_NAMES_SHOWN = 4
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


class ProgressBar:
    """Counts cells, names what is running, and gives the time left at the mean rate so far.

    Another thread does the drawing or logging, so that it goes on during a long cell.
    """

    def __init__(self) -> None:
        self._count: tuple[int, int | None] = 0, None
        self._running: dict[str, float] = {}
        self._started = self._advanced = 0.0
        self._ended = threading.Event()
        self._logger = threading.Thread(target=self._log, daemon=True)
        self._live = Live(
            console=messages, transient=True, refresh_per_second=4, get_renderable=self._picture
        )

    def __enter__(self) -> "ProgressBar":
        (self._live if messages.is_terminal else self._logger).start()
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: object, trace: TracebackType | None
    ) -> None:
        if messages.is_terminal:
            self._live.stop()
        else:
            self._ended.set()
            self._logger.join()

    def say(self, message: str) -> None:
        messages.print(message)

    def advance(self, done: int, total: int) -> None:
        self._advanced = time.monotonic()
        is_first = total != self._count[1] or done < self._count[0]
        self._count = done, total
        if is_first:
            self._started = self._advanced
            if not messages.is_terminal:
                messages.print(self._line())

    def running(self, names: Sequence[str]) -> None:
        now = time.monotonic()
        self._running = {name: self._running.get(name, now) for name in names}

    def _log(self) -> None:
        while not self._ended.wait(_LOG_SECONDS):
            messages.print(self._line())

    def _line(self) -> str:
        names = self._names()
        return self._counted() + f". Running: {'; '.join(names)}" * bool(names)

    def _picture(self) -> RenderableType:
        done, total = self._count
        head = Table.grid(padding=(0, 1))
        head.add_row(Bar(total, done, width=40), Text(self._counted()))
        names = (Text(f"  {name}", no_wrap=True, overflow="ellipsis") for name in self._names())
        return Group(head, *names)

    def _counted(self) -> str:
        done, total = self._count
        if total is None:
            return "No cells computed yet"
        text = f"{done:,} of {total:,} cells"
        if 0 < done < total:
            left = (self._advanced - self._started) / done * (total - done)
            text += f", {timedelta(seconds=round(left))} left"
        return text

    def _names(self) -> list[str]:
        """What has run longest comes first, so that a cell which hangs is always shown."""
        oldest, now = sorted(self._running.items(), key=itemgetter(1)), time.monotonic()
        names = [
            _CONTROL.sub(" ", name)
            + f" ({timedelta(seconds=int(now - since))})" * (now - since >= 1)
            for name, since in oldest[:_NAMES_SHOWN]
        ]
        return names + [f"and {len(oldest) - len(names):,} more"] * (len(oldest) > len(names))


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
