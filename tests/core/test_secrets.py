import subprocess
import sys

import pytest

from selsp.core.secrets import without_secrets
from tests.support import PATIENCE


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("store=s3://id:hush@bucket/a?region=x", "store=s3://bucket/a?region=x"),
        ("'s3://id:12/hu+sh=@bucket/me@home' and s3://i:h@b", "'s3://bucket/me@home' and s3://b"),
        ("s3://id:hu@sh@bucket", "s3://bucket"),
        ("postgres://me:hu@sh@host:5432/db", "postgres://host:5432/db"),
        ("s3://bucket/me@home", "s3://bucket/me@home"),
        ("http://host:80/me@home", "http://host:80/me@home"),
    ],
)
def test_only_the_keys_of_a_uri_are_removed(text, shown):
    assert without_secrets(text) == shown


@pytest.mark.parametrize(
    "command",
    [
        ["status", "store=s3://id:hush@b"],
        ["run", "++store=s3://id:hush@b?a=(1"],
        ["run", "s3://id:hush@b"],
        ["status", "--store", "gs://id:hush@b"],
    ],
)
def test_a_wrong_command_does_not_repeat_a_secret(cli, command):
    assert "hush" not in "".join(cli(*command, code=2))


@pytest.mark.slow
def test_ray_does_not_keep_a_secret_of_the_command_line():
    script = (
        "from selsp.experiment.engines.offline import stay_offline; stay_offline(local_ray=True)\n"
        "from selsp.experiment.engines.ray_session import Engine, ray, ray_session\n"
        "with ray_session(Engine(name='ray', workers=1), False): print(ray._private.state.jobs())"
    )
    command = [sys.executable, "-c", script, "store=s3://id:hush@bucket"]
    jobs = subprocess.check_output(command, text=True, timeout=PATIENCE)
    assert "store=s3://bucket" in jobs
    assert "hush" not in jobs
