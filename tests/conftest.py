"""Settings for the whole suite."""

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
