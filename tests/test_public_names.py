"""Every public name is in the manual's reference, with its parameters and an example that runs."""

import doctest
import inspect
import re
from functools import reduce

import pytest

import selsp
from selsp import envs, jobshop, line, rolling
from tests.support import ROOT

MODULES = {"selsp": selsp, "line": line, "jobshop": jobshop, "rolling": rolling, "envs": envs}
FOR_THE_PIPELINE = {"evaluate", "replay", "trace", "default_method"}
"""What a family exports only so that `selsp.simulate` and studies can find it."""

LISTED = [
    name
    for page in (ROOT / "docs/reference/python").glob("*.md")
    for name in re.findall(r"^\.\. auto\w+:: ([\w.]+)", page.read_text("utf-8"), re.MULTILINE)
]
NAMED = {name: reduce(getattr, name.split(".")[1:], selsp) for name in sorted(LISTED)}


def test_the_reference_lists_every_export():
    exported = {
        f"{module.__name__}.{name}"
        for module in MODULES.values()
        for name in module.__all__
        if callable(getattr(module, name)) and (module is selsp or name not in FOR_THE_PIPELINE)
    }
    assert set(LISTED) == exported


@pytest.mark.parametrize("name", NAMED)
def test_a_docstring_describes_every_parameter_and_its_example_runs(name, tmp_path, monkeypatch):
    public, text = NAMED[name], inspect.getdoc(NAMED[name])
    wanted = getattr(public, "model_fields", None) or (
        [] if public is selsp.InfeasibleError else inspect.signature(public).parameters
    )
    assert set(re.findall(r"^    \**([a-z_]+): ", text, re.MULTILINE)) == set(wanted)
    assert inspect.isclass(public) or ("\nReturns:\n" in text and "\nRaises:\n" in text)
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(text, dict(MODULES), name, None, None)
    failed, tried = doctest.DocTestRunner().run(example)
    assert (failed, tried > 0) == (0, True)
