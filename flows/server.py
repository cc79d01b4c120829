"""The Prefect server that flows report to: the one in PREFECT_API_URL, or our own on loopback."""

import logging
import os
import socket
import sqlite3
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from importlib.metadata import version
from multiprocessing import Pipe
from pathlib import Path
from shutil import copyfile

from selsp.core.cache import cache_folder
from selsp.core.errors import InputError
from selsp.core.garbage import rarely_collecting

_START_SECONDS = 600
_DRAIN_SECONDS = 3


@contextmanager
def own_server(home: Path | None = None, port: int = 0) -> Iterator["Server | None"]:
    """Start a server, unless PREFECT_API_URL names one. It keeps its records in `home`, or nowhere.

    The block begins at once, and `prefect_session` waits until the server answers.
    """
    if os.environ.get("PREFECT_API_URL"):
        yield None
        return
    with tempfile.TemporaryDirectory(prefix="selsp-prefect-") as scratch:
        try:
            server = Server(home or Path(scratch), port, is_temporary=home is None)
        except OSError as error:
            raise InputError(
                f"Cannot start Prefect's server in {home or scratch}: {error.strerror}. Mend that, "
                "or choose another folder with TMPDIR and SELSP_CACHE_DIR."
            ) from None
        try:
            yield server
        finally:
            server.close()


@contextmanager
def prefect_session(
    server: "Server | None", verbose: bool, meanwhile: Iterable[object] = ()
) -> Iterator[str]:
    """Point Prefect at what `own_server` gave, and give the URL.

    `meanwhile` is work in short steps, of which as many are taken as fit while our server starts.
    """
    if not verbose:
        os.environ.setdefault("PREFECT_LOGGING_LEVEL", "CRITICAL")
        os.environ.setdefault("PREFECT_LOGGING_INTERNAL_LEVEL", "CRITICAL")
        for name in ("EventsWorker", "APILogWorker"):  # Those settings do not reach these.
            logging.getLogger(name).setLevel(logging.CRITICAL)
    with ExitStack() as stack:
        steps = iter(meanwhile)
        if server:
            next(steps, None)
        with rarely_collecting():  # Imported here, while the server starts.
            import prefect.main  # noqa: F401 (flows and tasks)
            from prefect.events.worker import EventsWorker
            from prefect.logging.handlers import APILogWorker
            from prefect.settings import PREFECT_API_URL, temporary_settings

        url = server.wait(steps) if server else _reachable(os.environ["PREFECT_API_URL"])
        stack.enter_context(temporary_settings({PREFECT_API_URL: url}))
        for sender in (EventsWorker, APILogWorker):
            stack.callback(sender.drain_all, timeout=_DRAIN_SECONDS, at_exit=False)
        yield url


class Server:
    """A process of our own on loopback."""

    def __init__(self, home: Path, port: int, is_temporary: bool) -> None:
        self._database, self._log = home / "prefect.db", home / "server.log"
        if not _is_sound(_migrated_database()):
            _migrated_database().unlink(missing_ok=True)
        if not _is_sound(self._database):
            raise InputError(
                f"{self._database}, Prefect's record of past refreshes, is damaged. Delete "
                f"{home}: no result or baseline is kept there."
            )
        if not self._database.exists() and _migrated_database().exists():
            copyfile(_migrated_database(), self._database)
        self._ready, ready = Pipe(duplex=False)
        with ready, _listen(port) as listener, self._log.open("wb") as log:
            self._url = f"http://127.0.0.1:{listener.getsockname()[1]}/api"
            shared = listener.fileno(), ready.fileno()
            flags = int(is_temporary), int(self._database.exists())
            arguments = map(str, (os.getpid(), *shared, *flags))
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", "selsp.flows.server_main", *arguments],
                env=self._environment(home),
                pass_fds=shared,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,  # After Ctrl-C the flow still has its end to report.
            )
        self._is_temporary = is_temporary

    def wait(self, steps: Iterator[object]) -> str:
        for _ in steps:
            if self._ready.poll():
                break
        if not self._ready.poll(_START_SECONDS) or not os.read(self._ready.fileno(), 1):
            raise RuntimeError(f"Prefect's server did not start:\n{self._log.read_text()[-2000:]}")
        if self._is_temporary and not _migrated_database().exists():
            self._keep_migrated_database()
        return self._url

    def close(self) -> None:
        self._process.kill()  # SQLite keeps what was committed.
        self._process.wait()
        self._ready.close()

    def _environment(self, home: Path) -> dict[str, str]:
        """A user's own Prefect settings must not aim this server at their database."""
        kept = ("PREFECT_SERVER_ANALYTICS_ENABLED", "PREFECT_SERVER_SERVICES_")
        inherited = {
            name: value
            for name, value in os.environ.items()
            if not name.startswith("PREFECT_") or name.startswith(kept)
        }
        return inherited | {
            "PYTHONPATH": os.pathsep.join(sys.path),
            "PREFECT_HOME": str(home),
            "PREFECT_API_URL": self._url,
            "PREFECT_SERVER_DATABASE_CONNECTION_URL": f"sqlite+aiosqlite:///{self._database}",
            "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
            "PY_KEY_VALUE_DISABLE_BEARTYPE": "true",  # Its type checks slow the start.
            "PREFECT_UI_STATIC_DIRECTORY": str(home / "ui"),
        }

    def _keep_migrated_database(self) -> None:
        """Later servers start from a copy, which saves them the migrations."""
        draft = _migrated_database().with_suffix(f".{os.getpid()}")
        with (
            suppress(sqlite3.Error, OSError),
            closing(sqlite3.connect(self._database)) as source,
            closing(sqlite3.connect(draft)) as copy,
        ):
            source.backup(copy)
            copy.close()
            draft.replace(_migrated_database())


def _listen(port: int) -> socket.socket:
    try:
        return socket.create_server(("127.0.0.1", port))
    except OSError as error:
        raise InputError(
            f"Cannot listen on port {port}: {os.strerror(error.errno or 0)}. Choose another with "
            "refresh.port=N, or name a running Prefect server in PREFECT_API_URL."
        ) from None


def _reachable(url: str) -> str:
    from prefect import get_client

    with get_client(sync_client=True) as client:
        if error := client.api_healthcheck():
            raise InputError(
                f"The Prefect server in PREFECT_API_URL, {url}, does not answer: {error}. "
                "Start it, or unset the variable."
            )
    return url


def _is_sound(database: Path) -> bool:
    """One that is absent is made anew."""
    if not database.exists():
        return True
    try:
        with closing(sqlite3.connect(database)) as connection:
            return bool(connection.execute("PRAGMA quick_check").fetchone() == ("ok",))
    except sqlite3.DatabaseError as error:
        return isinstance(error, sqlite3.OperationalError)  # It is busy, not damaged.


def _migrated_database() -> Path:
    return cache_folder("prefect") / f"empty-{version('prefect')}.db"
