"""Which edits to selsp's own source change a cell's key."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import selsp

METHODS = {"wheel": "line", "auto": "line", "cbc": "jobshop"}
SCRIPT = f"""
import json
from selsp.experiment.code import code_hash
print(json.dumps({{m: code_hash(f, "selsp.methods." + m) for m, f in {METHODS}.items()}}))
"""


@pytest.mark.parametrize(
    ("file", "edit", "changed"),
    [
        ("line/plant.py", '# A remark.\n"""A docstring."""', set()),
        ("line/plant.py", "EDITED = 1", {"wheel", "auto"}),
        ("line/simulation/controls/runout.py", "EDITED = 1", {"wheel", "auto"}),
        ("line/planners/auto/moves.py", "EDITED = 1", {"auto"}),
        ("stochastic/streams.py", "EDITED = 1", set(METHODS)),
        ("line/instances/wheels.py", "EDITED = 1", set()),
        ("scoreboard/brander/stochastic.py", "EDITED = 1", set()),
    ],
)
def test_a_key_follows_the_code_that_its_cell_can_run(tmp_path, file, edit, changed):
    package = shutil.copytree(Path(selsp.__file__).parent, tmp_path / "selsp")
    env = os.environ | {"PYTHONPATH": str(tmp_path)}

    def hashes():
        return json.loads(subprocess.check_output([sys.executable, "-BPc", SCRIPT], env=env))

    before = hashes()
    with (package / file).open("a") as source:
        source.write(f"{edit}\n")
    assert {method for method, code in hashes().items() if code != before[method]} == changed
