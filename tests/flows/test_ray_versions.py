"""The oldest and the newest Ray that selsp accepts, each in a network with only loopback."""

import re
import shlex
import shutil
import subprocess
import sys
import tomllib
from importlib.metadata import version

import pytest

import selsp
from tests.support import (
    ROOT,
    assert_as_if_unbroken,
    finish,
    in_namespace,
    kit_command,
    start,
)

pytestmark = pytest.mark.slow

LOOPBACK_UP = (
    "import fcntl, socket, struct; "
    "fcntl.ioctl(socket.socket(), 0x8914, struct.pack('16sH22x', b'lo', 0x41))"  # SIOCSIFFLAGS
)
LOOPBACK = {"127.0.0.1", "::1", "::ffff:127.0.0.1"}
WITH_A_CLUSTER = """
import os, subprocess, sys
from selsp.experiment.config.settings import Engine
from selsp.experiment.engines.offline import stay_offline
stay_offline(local_ray=True)
from selsp.experiment.engines.ray_session import ray, ray_session
with ray_session(Engine(name="ray", workers=1), verbose=False):
    address = ray.get_runtime_context().gcs_address
    path, *command = sys.argv[1:]
    driver = os.environ | {"PYTHONPATH": path}
    code = subprocess.run([*command, f"engine.address={address}"], env=driver).returncode
sys.exit(code)
"""

_REQUIRED = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
OLDEST, CAP = re.search(r"ray\[default\]>=([\d.]+),<([\d.]+)", " ".join(_REQUIRED)).groups()


@pytest.fixture(scope="module")
def rays(tmp_path_factory):
    """Gives the PYTHONPATH under which a version of Ray is found. None is the installed one."""
    folder = tmp_path_factory.mktemp("rays")

    def path(wanted):
        if wanted is None:
            return ""
        uv = shutil.which("uv", path=ROOT / ".tools" / "bin") or shutil.which("uv")
        if uv is None or (wanted == OLDEST and sys.version_info >= (3, 12)):
            pytest.skip("needs uv, and a Python that this Ray was built for")
        install = [uv, "pip", "install", "--no-deps", "--no-config", "--python", sys.executable]
        subprocess.run([*install, "--target", folder / wanted, f"ray=={wanted}"], check=True)
        return folder / wanted

    return path


def offline():
    return in_namespace("net", shlex.join([sys.executable, "-c", LOOPBACK_UP]))


def addresses(trace):
    """Those that were contacted or listened on. Old Rays also bind a port to see if it is free."""
    used, bound = set(), {}
    for call, socket, rest in re.findall(r"(\w+)\(\d+<socket:\[(\d+)(.*)", trace):
        named = re.findall(r'(?:inet_addr\(|AF_INET6, )"([^"]+)"', rest)
        if call == "bind":
            bound[socket] = named
        else:
            used.update(bound[socket] if call == "listen" else named)
    return used


def test_the_installed_ray_is_the_newest_accepted():
    major, minor, _ = version("ray").split(".")
    assert f"{major}.{int(minor) + 1}" == CAP


@pytest.mark.skipif(not shutil.which("strace"), reason="needs strace")
@pytest.mark.parametrize("ray", [OLDEST, None], ids=["oldest", "newest"])
def test_a_local_run_is_quiet_and_names_no_address_but_loopback(store, tmp_path, rays, ray):
    trace, long = tmp_path / "trace", tmp_path / ("long" * 30)
    long.mkdir()
    prefix = [
        *offline(),
        *("strace", "-f", "--seccomp-bpf", "-qq", "-y", "-o", trace),
        *("-e", "trace=bind,listen,connect,sendto,sendmsg,sendmmsg"),
    ]
    env = {"HOME": tmp_path, "TMPDIR": long, "PYTHONPATH": rays(ray)}
    _, err = finish(start(*kit_command(store, "pause=2"), prefix=prefix, **env))
    assert {"127.0.0.1"} <= addresses(trace.read_text()) <= LOOPBACK
    assert "htons(53)" not in trace.read_text()
    assert [line for line in err.splitlines() if line and " cells" not in line] == []
    assert_as_if_unbroken(store)
    (versions,) = selsp.query("SELECT versions FROM runs", store)["versions"]
    assert f'"ray": "{ray or version("ray")}' in versions


def join(store, tmp_path, cluster, driver):
    """As one shard, which starts no Prefect."""
    prefix = [*offline(), sys.executable, "-c", WITH_A_CLUSTER, driver]
    env = {"HOME": tmp_path, "PYTHONPATH": cluster, "RAY_AUTH_MODE": "disabled"}
    return start(*kit_command(store, "shard=0/1"), prefix=prefix, **env)


def test_a_cluster_of_the_oldest_ray_is_joined(store, tmp_path, rays):
    finish(join(store, tmp_path, rays(OLDEST), rays(OLDEST)))
    assert_as_if_unbroken(store)


@pytest.mark.parametrize(
    ("cluster", "driver", "words"),
    [
        (OLDEST, "2.52.0", f"pip install 'ray[default]=={OLDEST}.0'"),
        (None, OLDEST, "may have another version of Ray"),
    ],
    ids=["numbers_exchanged", "too_far_apart"],
)
def test_another_version_is_not_blamed_on_the_address(
    store, tmp_path, rays, cluster, driver, words
):
    _, err = finish(join(store, tmp_path, rays(cluster), rays(driver)), code=2)
    assert words in err
    assert "engine.address" not in err
