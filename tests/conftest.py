"""Settings for the whole suite."""

import logging
import os
import shutil

import pytest
from hypothesis import settings

from selsp.cli.main import main
from tests.support import KIT

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")

# Tests reach only the servers that they start.
for name in ("PREFECT_API_URL", "RAY_ADDRESS"):
    os.environ.pop(name, None)


@pytest.fixture
def store(tmp_path):
    """A place for a store."""
    return tmp_path / "store"


@pytest.fixture
def own_kit(tmp_path):
    """A copy of tests/kit that a test may edit."""
    return shutil.copytree(KIT, tmp_path / "kit", ignore=shutil.ignore_patterns("__pycache__"))


@pytest.fixture
def bucket(monkeypatch):
    """The URI of a prefix in a bucket of an S3 server on loopback, whose secret holds "hush"."""
    import httpx
    from moto.server import ThreadedMotoServer

    monkeypatch.setenv("AWS_EC2_METADATA_DISABLED", "true")
    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    server = ThreadedMotoServer("127.0.0.1", port=0, verbose=False)
    server.start()
    address = "{}:{}".format(*server.get_host_and_port())
    httpx.post(f"http://{address}/moto-api/reset", trust_env=False)  # Servers share their buckets.
    httpx.put(f"http://{address}/studies", trust_env=False).raise_for_status()
    yield f"s3://id:1/hush@studies/a?endpoint_override={address}&scheme=http&region=us-east-1"
    server.stop()


@pytest.fixture
def s3_requests(bucket):
    """The Authorization header of each request that the server gets."""
    import flask

    headers = []

    def note(_):
        headers.append(flask.request.headers.get("Authorization", ""))

    with flask.request_started.connected_to(note):
        yield headers


@pytest.fixture
def cli(monkeypatch, capsys):
    """Run `selsp` in this process, check its exit code, and give (stdout, stderr)."""

    def run(*arguments, code=0):
        monkeypatch.setattr("sys.argv", ["selsp", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            main()
        out, err = capsys.readouterr()
        assert ended.value.code == code, err
        return out, err

    return run
