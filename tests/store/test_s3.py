import logging

import pytest

import selsp
from selsp import InputError
from tests.support import KIT, comparable, run_kit

pytestmark = pytest.mark.slow


@pytest.fixture
def bucket(monkeypatch):
    """The URI of a prefix in a bucket of an S3 server on loopback."""
    import httpx
    from moto.server import ThreadedMotoServer

    monkeypatch.setenv("AWS_EC2_METADATA_DISABLED", "true")
    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    server = ThreadedMotoServer("127.0.0.1", port=0, verbose=False)
    server.start()
    address = "{}:{}".format(*server.get_host_and_port())
    httpx.put(f"http://{address}/studies", trust_env=False).raise_for_status()
    yield f"s3://id:hush@studies/a?endpoint_override={address}&scheme=http&region=us-east-1"
    server.stop()


def test_a_store_in_s3_is_the_same_as_one_on_disk(bucket, store):
    for location in (bucket, store):
        assert run_kit(location).computed == 6
        assert run_kit(location, "count=4").computed == 2
    assert comparable(bucket).equals(comparable(store))
    assert selsp.query("SELECT count(*) FROM history", bucket).item() == 8
    assert "hush" not in selsp.query("SELECT * FROM runs", bucket).write_json()
    run = selsp.run_study("kit", store=bucket, config_dir=KIT, engine="inline")
    assert run.report.startswith("s3://studies/a/reports/kit/")


def test_a_missing_bucket_is_explained(bucket):
    with pytest.raises(InputError, match=r"Cannot \w+ the store s3://absent/a"):
        run_kit(bucket.replace("studies", "absent"))
