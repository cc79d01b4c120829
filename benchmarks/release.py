"""Time a command under the last release and under the present code, in the same run.

    before, after = (version.run("selsp", "run", "engine=inline") for version in both())

The release is taken from git and installed from its own lock file, once, into selsp's cache folder.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock

from benchmarks.ratio import gigabytes
from selsp.core.cache import cache_folder

RELEASE = "e9ded94"
_ROOT = Path(__file__).parents[1]


class Timing(NamedTuple):
    """What a command took. Processor time and memory cover the processes that it waited for."""

    seconds: float
    cpu_seconds: float
    peak_gigabytes: float
    """Of the largest single process."""
    output: str


class Version(NamedTuple):
    """An installed selsp."""

    name: str
    programs: Path
    """The folder that holds its `python` and its `selsp`."""

    def run(
        self, program: str, *arguments: str | Path, env: Mapping[str, str] | None = None
    ) -> Timing:
        """Run `python` or `selsp` in an empty folder, so that it finds no store and no other code.

        To include the time of compiling, set SELSP_CACHE_DIR in `env` to an empty folder.
        """
        command = [self.programs / program, *arguments]
        variables = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
        variables |= {"PATH": f"{self.programs}{os.pathsep}{os.environ['PATH']}", **(env or {})}
        with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile("w+") as output:
            start = time.perf_counter()
            process = subprocess.Popen(command, cwd=folder, env=variables, stdout=output)
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start
            process.returncode = os.waitstatus_to_exitcode(status)
            output.seek(0)
            text = output.read()
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, command, text)
        return Timing(seconds, usage.ru_utime + usage.ru_stime, gigabytes(usage.ru_maxrss), text)


def both() -> tuple[Version, Version]:
    """The release, and the present code."""
    return release(), present()


def present() -> Version:
    return Version("the present code", Path(sys.executable).parent)


def release() -> Version:
    """Installed on first use, which needs uv and a clone with the release's commit."""
    folder = cache_folder("releases") / f"{RELEASE}-{sys.implementation.cache_tag}"
    installed = folder / ".venv" / ".installed"
    with FileLock(f"{folder}.lock"):
        if not installed.exists():
            _install(folder)
            installed.touch()
    return Version(RELEASE, folder / ".venv" / "bin")


def _install(folder: Path) -> None:
    uv = shutil.which("uv", path=_ROOT / ".tools" / "bin") or shutil.which("uv")
    if uv is None:
        sys.exit(f"Installing the release {RELEASE} needs uv. `make benchmarks` provides it.")
    archive = subprocess.run(["git", "archive", RELEASE], cwd=_ROOT, stdout=subprocess.PIPE)
    if archive.returncode:
        sys.exit(f"The release {RELEASE} is not in this clone. Try `git fetch --unshallow`.")
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    subprocess.run(["tar", "-x"], cwd=folder, input=archive.stdout, check=True)
    subprocess.run(
        [uv, "sync", "--quiet", "--frozen", "--no-dev", "--python", sys.executable],
        cwd=folder,
        env=os.environ | {"UV_PROJECT_ENVIRONMENT": str(folder / ".venv")},
        check=True,
    )
