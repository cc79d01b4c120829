import os
import shutil
import subprocess
import sys
from pathlib import Path

import selsp


def test_a_cached_kernel_sees_an_edit_in_another_file_and_survives_damage(tmp_path):
    package = shutil.copytree(Path(selsp.__file__).parent, tmp_path / "selsp")
    header = "from selsp.core.jit import kernel\n"
    (package / "outer.py").write_text(
        f"{header}from selsp.inner import step\n@kernel\ndef total():\n    return step() + 1\n"
    )
    script = "from selsp.outer import total; print(total(), sum(total.stats.cache_hits.values()))"
    env = os.environ | {"PYTHONPATH": str(tmp_path), "SELSP_CACHE_DIR": str(tmp_path / "cache")}

    def total_and_hits(value):
        (package / "inner.py").write_text(f"{header}@kernel\ndef step():\n    return {value}\n")
        return subprocess.check_output([sys.executable, "-BPc", script], env=env, text=True).split()

    assert [total_and_hits(value) for value in (1, 1, 5)] == [["2", "0"], ["2", "1"], ["6", "0"]]
    for pattern, kept in [("*.nbi", 0), ("*.nbc", 100)]:  # A damaged cache heals in one run.
        for file in (tmp_path / "cache").rglob(pattern):
            file.write_bytes(file.read_bytes()[:kept])
        assert [total_and_hits(5) for _ in range(2)] == [["6", "0"], ["6", "1"]]
