"""Cells that take too much memory. None takes more than half a gigabyte."""

import shlex
from itertools import pairwise

import pytest

from selsp import InputError
from tests.support import (
    assert_as_if_unbroken,
    cell_log,
    comparable,
    finish,
    in_namespace,
    kit_command,
    run_kit,
    start,
)

LIMIT = "engine.memory=450MB"
PAST = "The cell went past its memory limit of 450 MB (engine.memory)."


def failures(store):
    failed = comparable(store).filter(status="failed")
    assert set(failed.select("instance", "lot").rows()) == {("p1", 20)}
    return dict(failed.select("trouble", "reason").rows())


def test_inline_a_cell_past_its_limit_fails_alone(store, tmp_path, monkeypatch):
    grid = ["trouble=hog,spike,child"]
    run = run_kit(store, *grid, LIMIT)
    assert (run.computed, run.failed) == (18, 3)
    reasons = failures(store)
    assert all(reason.endswith(PAST) for reason in reasons.values())
    assert "in _take_memory" in reasons["hog"]
    monkeypatch.setenv("KIT_MENDED", str(tmp_path))
    assert run_kit(store, *grid, LIMIT).computed == 3
    assert_as_if_unbroken(store, *grid)


def test_a_cell_is_not_blamed_for_what_earlier_ones_left_behind(store, tmp_path, monkeypatch):
    monkeypatch.setenv("KIT_LOG", str(tmp_path / "log"))
    assert run_kit(store, "trouble=leak", LIMIT).failed == 0
    assert len({cell.sandbox for cell in cell_log(tmp_path / "log")}) > 1


def test_a_shard_keeps_the_limit(store):
    run = run_kit(store, "trouble=hog", "shard=0/1", LIMIT)
    assert (run.computed, run.failed) == (6, 1)
    assert failures(store)["hog"].endswith(PAST)


def test_a_limit_that_no_cell_could_keep_is_refused(store):
    with pytest.raises(InputError, match=r"before any cell begins, and engine\.memory is 5 MB"):
        run_kit(store, "engine.memory=5MB")


@pytest.mark.slow
def test_on_ray_a_cell_past_its_limit_fails_alone(store, prefect_url):
    command = kit_command(store, "trouble=hog", "lot=range(1,41)", LIMIT)
    _, err = finish(start(*command, PREFECT_API_URL=prefect_url), code=1)
    assert f"fixed_lot failed on p1: {PAST}" in err
    assert list(failures(store)) == ["hog"]
    assert len(comparable(store)) == 120


@pytest.mark.slow
def test_a_limit_that_no_node_has_room_for_is_refused(store, prefect_url):
    command = kit_command(store, "engine.memory=900TB")
    _, err = finish(start(*command, PREFECT_API_URL=prefect_url), code=2)
    assert "engine.memory is 900,000 GB, but no node" in err


def on_a_node_of(size, cgroup):
    """A command prefix under which Ray reads the machine's memory from files in a folder."""
    cgroup.mkdir()
    (cgroup / "memory.max").write_text(f"{size}\n")
    (cgroup / "memory.current").write_text("1000\n")
    (cgroup / "memory.swap.max").write_text("0\n")
    (cgroup / "memory.stat").write_text("inactive_file 0\nactive_file 0\n")
    return in_namespace("mount", f"mount --bind {shlex.quote(str(cgroup))} /sys/fs/cgroup")


@pytest.mark.slow
def test_ray_runs_only_as_many_cells_as_the_memory_holds(store, tmp_path, prefect_url):
    command = kit_command(store, "engine.workers=2", "engine.memory=2.5GB", "pause=0.5")
    prefix = on_a_node_of(4 * 10**9, tmp_path / "cgroup")
    finish(
        start(*command, prefix=prefix, PREFECT_API_URL=prefect_url, KIT_TIMES=tmp_path / "times")
    )
    starts = sorted(map(float, (tmp_path / "times").read_text().split()))
    assert len(starts) == 6
    assert all(later - earlier >= 0.5 for earlier, later in pairwise(starts))


@pytest.mark.slow
def test_a_cell_that_fills_its_node_fails_by_name_and_no_other(store, tmp_path, prefect_url):
    command = kit_command(store, "trouble=fill", "engine.workers=2", "pause=0.5")
    prefix = on_a_node_of(4 * 10**9, tmp_path / "cgroup")
    env = {"PREFECT_API_URL": prefect_url, "KIT_CGROUP": tmp_path / "cgroup"}
    _, err = finish(start(*command, prefix=prefix, **env), code=1)
    assert "fixed_lot failed on p1: The node ran out of memory, although no other" in err
    assert list(failures(store)) == ["fill"]
    assert len(comparable(store)) == 6
