import pytest

import selsp
from selsp.experiment.config.catalogue import Catalogue
from selsp.experiment.config.compose import compose_settings
from selsp.experiment.methods import Method

CATALOGUE = Catalogue()


@pytest.mark.slow
@pytest.mark.parametrize("study", CATALOGUE.files("study"))
def test_the_smoke_size_runs_every_method_of_the_study(study, store):
    run = selsp.run_study(study, store=store, engine="inline", size="smoke")
    assert run.results.filter(status="failed")["reason"].to_list() == []
    solved = set(run.results.filter(status="ok")["method"])
    assert solved == set(compose_settings([f"study={study}"]).method)
    assert run.report is not None


def test_every_method_config_fits_its_function():
    names = list(CATALOGUE.files("method"))
    entries = CATALOGUE.members([("method", name) for name in names])
    methods = [Method.from_entry(*pair) for pair in zip(names, entries, strict=True)]
    for method in methods:
        method.check()
    assert {method.size for method in methods} == {1}  # So that `selsp plan` can use each.


@pytest.mark.parametrize("group", ["study", "instances", "method"])
def test_every_config_describes_itself(group):
    assert [name for name, text in CATALOGUE.describe(group).items() if not text] == []
