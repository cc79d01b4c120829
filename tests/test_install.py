"""selsp installed away from the checkout, with only the libraries that it declares."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from tests.support import PATIENCE, ROOT

UV = shutil.which("uv", path=f"{ROOT / '.tools' / 'bin'}{os.pathsep}{os.environ['PATH']}")
pytestmark = [pytest.mark.slow, pytest.mark.skipif(UV is None, reason="needs uv")]


def call(*command, cwd, **env):
    env = {k: v for k, v in os.environ.items() if k not in ("PYTHONPATH", "VIRTUAL_ENV")} | env
    done = subprocess.run(
        command, cwd=cwd, env=env, capture_output=True, text=True, timeout=PATIENCE
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A git repository of the checkout's files as they are now."""
    folder = tmp_path_factory.mktemp("source")
    for name in call("git", "ls-files", "-co", "--exclude-standard", cwd=ROOT).splitlines():
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    author = ["-c", "user.name=test", "-c", "user.email=test@localhost"]
    for step in (["init"], ["add", "."], [*author, "commit", "-m", "Copy the checkout"]):
        call("git", *step, cwd=folder)
    return folder


@pytest.fixture(scope="module")
def environment(tmp_path_factory, source):
    folder = tmp_path_factory.mktemp("environment")
    sync = ["sync", "--frozen", "--no-dev", "--no-install-project", "--no-compile-bytecode"]
    call(UV, *sync, "--python", sys.executable, cwd=source, UV_PROJECT_ENVIRONMENT=str(folder))
    return folder


def install(requirement, environment):
    python = environment / "bin" / "python"
    call(
        UV, "pip", "install", "--no-deps", "--reinstall", "-p", python, requirement, cwd=environment
    )
    return environment / "bin" / "selsp"


def test_the_wheel_holds_every_file_and_runs_the_demo(source, environment, tmp_path):
    call(UV, "build", "--wheel", "--out-dir", tmp_path, "--python", sys.executable, cwd=source)
    selsp = install(next(tmp_path.glob("*.whl")), environment)
    package = next(environment.glob("lib/*/site-packages/selsp"))
    files = call("git", "ls-files", "selsp", "conf", "data", "flows", cwd=source).splitlines()
    assert [name for name in files if not (package / name.removeprefix("selsp/")).exists()] == []
    summary = json.loads(call(selsp, "run", "--format", "json", cwd=tmp_path))
    assert {row["family"] for row in summary if row["ok"]} == {"line", "jobshop", "rolling"}
    assert (tmp_path / "selsp-store" / "reports" / "demo" / "report.html").exists()


def test_an_install_from_git_runs_and_records_its_commit(source, environment, tmp_path):
    selsp = install(f"git+file://{source}", environment)
    call(selsp, "run", "study=elsp_published", "size=smoke", "engine=inline", cwd=tmp_path)
    recorded = call(selsp, "query", "SELECT git_commit FROM runs", "--format", "csv", cwd=tmp_path)
    assert recorded.split()[1] == call("git", "rev-parse", "HEAD", cwd=source).strip()
