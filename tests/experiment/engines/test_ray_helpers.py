"""A local Ray starts only the helpers that it needs."""

import json
import os
import subprocess
import sys

import pytest

from tests.support import ROOT

PROGRAM = """
import json, os, psutil
from selsp.experiment.config.settings import Engine
from selsp.experiment.engines.offline import stay_offline
stay_offline(local_ray=True)
from selsp.experiment.engines.ray_session import ray, ray_session
from tests.support import command_lines
with ray_session(Engine(name="ray", workers=1), verbose=False):
    seen = ray.get(ray.remote(lambda: os.environ.get("WORD")).remote())
    titles = ["".join(line[:1]) for line in command_lines(psutil.Process().children(True))]
print(json.dumps([seen, sorted({title.strip() for title in titles if "Agent" in title})]))
"""
JOB = {"RAY_JOB_CONFIG_JSON_ENV_VAR": json.dumps({"runtime_env": {"env_vars": {"WORD": "lot"}}})}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("env", "expected"), [({}, [None, []]), (JOB, ["lot", ["ray::RuntimeEnvAgent"]])]
)
def test_an_agent_runs_only_for_a_job_with_its_own_environment(env, expected):
    command = [sys.executable, "-c", PROGRAM]
    printed = subprocess.check_output(command, env=os.environ | env, cwd=ROOT)
    assert json.loads(printed) == expected
