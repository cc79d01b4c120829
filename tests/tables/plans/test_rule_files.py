"""Plan files that name a rule: what they keep, and what loading one may import."""

import json
import sys

import openpyxl
import pytest

import selsp
from reference.line.examples import largest_gap, plan_with, programme_for, three_products
from selsp import InputError
from selsp.tables.plans.workbook_out import plan_workbook

PLANT = three_products()
MODULE = """
from os import getcwd
open(__file__ + ".ran", "w").close()

def rest(state, params):
    return -1, params[0]
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """A user's folder with a module that leaves a mark when it is imported."""
    (tmp_path / "own").mkdir()
    (tmp_path / "own" / "resting_rules.py").write_text(MODULE)
    monkeypatch.setattr(sys, "path", list(sys.path))
    yield tmp_path / "own"
    sys.modules.pop("resting_rules", None)


def file_naming(path, folder):
    fields = json.loads(plan_with(PLANT, largest_gap).model_dump_json())
    fields["rule"]["function"] = path
    (folder / "plan.json").write_text(json.dumps(fields))
    return folder / "plan.json"


def test_only_a_plan_with_a_rule_has_the_new_format():
    wheel = json.loads(programme_for(PLANT).plan().model_dump_json())
    assert (wheel["format"], "rule" in wheel) == (1, False)
    ruled = json.loads(plan_with(PLANT, largest_gap).model_dump_json())
    assert ruled["format"] == 2
    assert ruled["rule"] == {"function": "reference.line.examples.largest_gap", "params": [8, 0.37]}


def test_a_users_rule_loads_from_the_folder_that_the_user_gave(folder):
    plan = selsp.read_plan(file_naming("resting_rules.rest", folder), PLANT, config_dir=folder)
    assert selsp.line.decide(PLANT, plan, [0, 0, 0], 0) == (selsp.line.WAIT, 8)


def test_nothing_is_imported_without_that_folder(folder, monkeypatch):
    monkeypatch.syspath_prepend(folder)
    monkeypatch.chdir(folder)
    file = file_naming("resting_rules.rest", folder)
    with pytest.raises(InputError, match="--config-dir"):
        selsp.read_plan(file, PLANT)
    with pytest.raises(InputError, match="does not exist"):
        selsp.read_plan(file, PLANT, config_dir=folder.parent)
    assert not (folder / "resting_rules.py.ran").exists()


@pytest.mark.parametrize(
    ("path", "message"),
    [
        ("os.getcwd", "does not exist"),
        ("resting_rules.getcwd", "defines no function 'getcwd'"),
        ("resting_rules.absent", "defines no function"),
        ("json.loads", "finds another module 'json'"),
        ("selsp.api.query", "Unknown rule"),
        ("resting_rules.rest.<locals>.inner", "not a function at the top"),
        ("__main__.rule", "not a function at the top"),
        ("../own/resting_rules.rest", "not a function at the top"),
    ],
)
def test_no_other_function_is_loaded(folder, path, message):
    (folder / "json.py").write_text("def loads(state, params): ...")
    with pytest.raises(InputError, match=message):
        selsp.read_plan(file_naming(path, folder), PLANT, config_dir=folder)


def test_dispatch_loads_anywhere_and_an_edited_workbook_keeps_it(tmp_path):
    plan = selsp.plan(PLANT, "dispatch", effort=0.01)
    (tmp_path / "plan.json").write_text(plan.model_dump_json())
    assert '"selsp.rules.dispatch"' in (tmp_path / "plan.json").read_text()
    assert selsp.read_plan(tmp_path / "plan.json", PLANT) == plan
    file = tmp_path / "plan.xlsx"
    file.write_bytes(plan_workbook(plan, selsp.simulate(PLANT, plan, replications=2)))
    assert selsp.read_plan(file, PLANT) == plan
    book = openpyxl.load_workbook(file)
    book["plan"]["C2"] = 999
    book.save(file)
    edited = selsp.read_plan(file, PLANT)
    assert (edited.rule, edited.runs[0].base_stock) == (plan.rule, 999)
