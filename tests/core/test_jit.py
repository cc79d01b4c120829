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


def test_a_kernel_is_compiled_once_for_all_the_constants_that_kernels_give_it(tmp_path):
    (tmp_path / "steps.py").write_text(
        "from selsp.core.jit import kernel\n"
        "@kernel\ndef step(size, up):\n    return size if up else -size\n"
        "@kernel\ndef total(size):\n"
        "    return step(10, True) + step(3, up=False) + step(size, size > 0)\n"
    )
    script = "from steps import step, total; print(total(100), step(2, False))"
    env = os.environ | {"PYTHONPATH": str(tmp_path), "SELSP_CACHE_DIR": str(tmp_path / "cache")}
    assert subprocess.check_output([sys.executable, "-BPc", script], env=env) == b"107 -2\n"
    assert len(list(tmp_path.rglob("bare/**/steps.step-*.nbc"))) == 1
