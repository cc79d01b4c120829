import pytest

import selsp
from selsp import InputError
from selsp.report.trend.figures import run_figures
from selsp.store.store import Store
from tests.support import KIT, comparable, refresh_kit, run_kit

pytestmark = pytest.mark.slow


def test_a_store_in_s3_is_the_same_as_one_on_disk(bucket, store):
    for location in (bucket, store):
        assert run_kit(location).computed == 6
        assert run_kit(location, "count=4").computed == 2
    assert comparable(bucket).equals(comparable(store))
    assert selsp.query("SELECT count(*) FROM history", bucket).item() == 8
    assert "hush" not in selsp.query("SELECT * FROM runs", bucket).write_json()
    run = selsp.run_study("kit", store=bucket, config_dir=KIT, engine="inline")
    assert run.report.startswith("s3://studies/a/reports/kit/")


@pytest.mark.parametrize("compute", ["changed", "new_seed"])
def test_the_requests_of_a_refresh_do_not_grow_with_the_earlier_ones(bucket, s3_requests, compute):
    counts = []
    for _ in range(5):
        s3_requests.clear()
        refresh_kit(bucket, "count=1", "lot=10", f"refresh.compute={compute}")
        run_figures(Store(bucket), "kit", save=True)
        counts.append(len(s3_requests))
    assert 0 < counts[4] <= counts[2]


def test_a_store_in_s3_is_pruned_and_healed(bucket, cli):
    made = [run_kit(bucket, f"lot={lots}").run for lots in ("10,20", "20")]
    cli("report", "kit", "--trend", "--store", bucket)
    cli("prune", "--keep", 1, "--yes", "--store", bucket)
    assert selsp.query("SELECT run FROM history", bucket).rows() == [(made[0],)] * 3
    store = Store(bucket)
    (part,) = store.history.parts()
    store.folder.write_bytes(part.name, b"PAR1")
    assert run_kit(bucket, "lot=20").computed == 3
    cli("prune", "--study", "kit", "--yes", "--store", bucket)
    assert store.files() == []


def test_a_missing_bucket_is_explained(bucket):
    with pytest.raises(InputError, match=r"Cannot \w+ the store s3://absent/a"):
        run_kit(bucket.replace("studies", "absent"))
