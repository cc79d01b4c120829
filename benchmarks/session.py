"""Start Ray and Prefect once, so that a benchmark can leave their start out."""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager

from selsp.experiment.config.settings import Engine
from selsp.experiment.engines.offline import stay_offline
from selsp.experiment.run import WarningsOnly
from selsp.flows.server import own_server, prefect_session


@contextmanager
def started(workers: int) -> Iterator[None]:
    stay_offline(local_ray=True)
    with own_server() as server, prefect_session(server, verbose=False) as url:
        from selsp.experiment.engines.ray_session import ray_session

        os.environ["PREFECT_API_URL"] = url
        with ray_session(Engine(name="ray", workers=workers), verbose=False):
            yield


class Stopwatch(WarningsOnly):
    """The wall time from handing out the first chunk to taking in the last."""

    def __init__(self) -> None:
        self._times: list[float] = []

    def advance(self, done: int, total: int) -> None:
        self._times.append(time.perf_counter())

    @property
    def seconds(self) -> float:
        return self._times[-1] - self._times[0]
