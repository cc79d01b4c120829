"""A damaged file is never believed: it is made again, or named with a cure that works."""

import json
import shlex
import shutil
import struct

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import selsp
from selsp import InputError
from selsp.store import checksum
from selsp.store.folder import DamagedError, Folder
from selsp.store.sql import TABLES
from tests.support import assert_as_if_unbroken, refresh_kit, run_kit


def flip(file, place, bit=0):
    content = bytearray(file.read_bytes())
    content[place] ^= 1 << bit
    file.write_bytes(content)


def statuses(cli, store):
    return json.loads(cli("status", "--all", "--store", store, "--format", "json")[0])


@given(st.data())
def test_any_flipped_bit_is_found(tmp_path_factory, data):
    folder = tmp_path_factory.mktemp("flip")
    Folder(folder).write("x.parquet", pl.DataFrame({"cost": [4.44, 1.0], "name": ["a", "b"]}))
    file = folder / "x.parquet"
    flip(file, data.draw(st.integers(0, file.stat().st_size - 1)), data.draw(st.integers(0, 7)))
    with pytest.raises(DamagedError):
        Folder(folder).scan("x.parquet")


def test_a_cost_with_a_flipped_bit_is_computed_again(store, capsys):
    cost = refresh_kit(store, "setup_cost=44.4").result.results["cost"][0]
    (file,) = (store / "history").iterdir()
    cells = pl.read_parquet(file)
    with file.open("w+b") as plain:  # Uncompressed, so that the cost's bytes can be found.
        options = {"compression": "uncompressed", "statistics": False}
        cells.write_parquet(plain, metadata=checksum.METADATA, **options)
        checksum.seal(plain)
    assert run_kit(store, "setup_cost=44.4").computed == 0
    flip(file, file.read_bytes().index(struct.pack("<d", cost)) + 6, bit=4)
    assert pl.read_parquet(file)["cost"][0] == cost / 2
    with pytest.raises(InputError, match=f"{file.name} is damaged"):
        selsp.query("SELECT cost FROM history", store)
    again = refresh_kit(store, "setup_cost=44.4")
    assert (again.result.computed, again.has_passed) == (6, True)
    assert str(file) in capsys.readouterr().err
    assert_as_if_unbroken(store, "setup_cost=44.4")


def test_a_file_that_another_tool_has_rewritten_is_not_believed(store):
    run_kit(store)
    (file,) = (store / "history").iterdir()
    pl.read_parquet(file).with_columns(cost=1.0).write_parquet(file)
    assert run_kit(store).computed == 6


@pytest.mark.parametrize(
    "table", ["history", "results", "latest", "products", "runs", "grids", "instance_sets", "index"]
)
def test_a_truncated_file_is_named_set_aside_and_made_again(store, table, capsys):
    run_kit(store)
    (file,) = (store / table).glob("*.parquet")
    stump = file.read_bytes()[:200]
    file.write_bytes(stump)
    if table in TABLES:
        with pytest.raises(InputError, match=f"{file.name} is damaged"):
            selsp.query(f"SELECT * FROM {table}", store)
    assert run_kit(store).computed == (6 if table == "history" else 0)
    assert str(file) in capsys.readouterr().err
    assert [kept.read_bytes() for kept in (store / "damaged" / table).iterdir()] == [stump]
    assert_as_if_unbroken(store)
    assert len(selsp.scan_results(store, table="instances").collect()) == 3
    assert len(selsp.scan_results(store, table="latest").collect()) == 6


@pytest.fixture
def two_studies(store, own_kit):
    shutil.copy(own_kit / "study" / "kit.yaml", own_kit / "study" / "other.yaml")
    return run_kit(store, "study=other", "lot=30", config_dir=own_kit), run_kit(store)


def test_a_flipped_bit_in_the_results_of_another_study_is_not_copied_on(store, two_studies):
    before = selsp.query("SELECT key, cost FROM results ORDER BY key", store)
    flip(store / "results" / "results.parquet", 300)
    run_kit(store)
    assert selsp.query("SELECT key, cost FROM results ORDER BY key", store).equals(before)


def test_a_view_that_is_moved_out_hides_no_study(store, two_studies):
    (store / "products" / "other.parquet").unlink()
    assert selsp.query("SELECT count(*) FROM products", store).item() == 9


def test_damaged_history_of_another_study_names_the_command_that_mends_it(
    store, two_studies, cli, capsys
):
    (file,) = (store / "history").glob(f"{two_studies[0].run}*")
    file.write_bytes(b"")
    assert run_kit(store).computed == 0
    message = capsys.readouterr().err
    assert "are lost until" in message
    assert "from the study other" in message
    assert [row["state"] for row in statuses(cli, store)] == ["damaged", "finished", "finished"]
    assert "3 cells computed" in cli(*shlex.split(message.split("`")[1])[1:])[1]
    assert selsp.query("SELECT count(*) FROM latest", store).item() == 9


def test_a_grid_that_is_moved_out_as_advised_leaves_no_traceback(store, cli, capsys):
    run_kit(store)
    file = store / "grids" / f"{run_kit(store).run}.parquet"
    file.write_bytes(file.read_bytes()[:200])
    assert "move it out of the store" in cli("compare", "--store", store, code=2)[1]
    file.unlink()
    assert [row["state"] for row in statuses(cli, store)] == ["finished", "damaged"]
    for command in (["compare"], ["report", "kit"], ["prune", "--yes"]):
        assert "is missing. Run the study again" in cli(*command, "--store", store, code=2)[1]
    assert run_kit(store).computed == 0
    assert "no longer listed" in capsys.readouterr().err
    assert [row["state"] for row in statuses(cli, store)] == ["finished", "finished"]
    assert "6 cells in common" in cli("compare", "--store", store)[1]


def test_a_lost_result_is_not_replaced_by_an_older_one(store):
    run_kit(store)
    (file,) = (store / "history").glob(f"{run_kit(store, 'recompute=true').run}*")
    file.unlink()
    assert run_kit(store).computed == 6


@pytest.mark.parametrize("table", ["baselines", "runs", "history"])
def test_a_damaged_baseline_lets_no_regression_pass(store, cli, table):
    run_kit(store)
    cli("baseline", "kit", "--store", store)
    (file,) = (store / table).iterdir()
    file.write_bytes(b"")
    for _ in range(2):
        run_kit(store, "setup_cost=60")
    _, err = cli("compare", "kit", "--store", store, code=2)
    assert "selsp baseline" in err
    cli("baseline", "kit", "--store", store)
    cli("compare", "kit", "--store", store)
