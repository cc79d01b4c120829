"""Kill the processes that a run started, even if the run is killed first.

Ray's agents would otherwise outlive a killed driver by a minute.
"""

import subprocess
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress

import psutil


def descendants() -> set[psutil.Process]:
    return set(psutil.Process().children(recursive=True))


@contextmanager
def reaping(processes: Iterable[psutil.Process]) -> Iterator[None]:
    """A small process waits for a pipe from this one to close, at the block's end or at death."""
    command = [sys.executable, "-P", __file__, *(str(process.pid) for process in processes)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True):
        yield


if __name__ == "__main__":
    watched = []  # psutil notes each one's start time, so an id that is reused is left alone.
    for pid in sys.argv[1:]:
        with suppress(psutil.Error):
            watched.append(psutil.Process(int(pid)))
    sys.stdin.read()
    for process in watched:
        with suppress(psutil.Error):
            process.kill()
