import pytest

import selsp
from tests.support import (
    ROOT,
    assert_as_if_unbroken,
    comparable,
    finish,
    kit_command,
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
def test_a_run_keeps_the_code_that_it_began_with(store, own_kit, prefect_url):
    driver = start(*kit_command(store, config_dir=own_kit), PREFECT_API_URL=prefect_url)
    wait_for(store.exists, driver)  # The cells have their keys, and Ray has yet to start.
    (own_kit / "kit_helper.py").write_text("SCALE = 100\n")
    (own_kit / "kit_methods.py").unlink()
    finish(driver)
    assert_as_if_unbroken(store)
