import os
import subprocess
import sys

import pytest

from tests.support import ROOT


@pytest.fixture(scope="session")
def prefect_url():
    """One Prefect server for the tests that are not about starting it."""
    host = subprocess.Popen(
        [sys.executable, ROOT / "tests" / "flows" / "host_prefect.py"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        env=os.environ,
    )
    yield host.stdout.readline().strip()
    host.communicate()
