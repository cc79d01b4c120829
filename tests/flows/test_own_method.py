import shutil

import pytest

import selsp
from tests.support import (
    ROOT,
    comparable,
    edit,
    finish,
    kit_command,
    run_kit,
    start,
    wait_for,
)

EXAMPLE = ROOT / "examples" / "own_method"


def test_the_example_gives_the_same_results_on_ray_and_inline(tmp_path):
    on_ray, inline = tmp_path / "ray", tmp_path / "inline"
    options = ["study=rule_of_thumb", "count=1", "report=false"]
    selsp.run_study("rule_of_thumb", *options, store=inline, config_dir=EXAMPLE, engine="inline")
    out, _ = finish(
        start("run", *options, f"store={on_ray}", "--config-dir", EXAMPLE, cwd=tmp_path)
    )
    assert "cycles_of_cover" in out
    results = comparable(on_ray)
    assert results.equals(comparable(inline))
    by_cover = results.filter(method="cycles_of_cover", load=0.9).sort("cover")
    assert by_cover["service"].is_sorted()
    assert by_cover["cost"].n_unique() == 3


@pytest.mark.slow
def test_a_run_keeps_the_code_and_the_files_that_it_began_with(
    store, own_kit, tmp_path, prefect_url
):
    reading = "lot = float((folder / f'{lot:g}.txt').read_text())\n    demand ="
    edit(own_kit / "kit_methods.py", "demand =", reading)
    edit(own_kit / "kit_methods.py", "    pause:", "    folder: Path = Path('lots'),\n    pause:")
    (tmp_path / "lots").mkdir()
    for lot in ("10", "20"):
        (tmp_path / "lots" / f"{lot}.txt").write_text(lot)
    command = kit_command(store, config_dir=own_kit)
    driver = start(*command, cwd=tmp_path, PREFECT_API_URL=prefect_url)
    wait_for(store.exists, driver)  # The cells have their keys, and Ray has yet to start.
    (own_kit / "kit_helper.py").write_text("SCALE = 100\n")
    (own_kit / "kit_methods.py").unlink()
    shutil.rmtree(tmp_path / "lots")  # As on a node that has no such folder.
    finish(driver)
    run_kit(tmp_path / "unbroken")
    assert comparable(store)["cost"].equals(comparable(tmp_path / "unbroken")["cost"])
