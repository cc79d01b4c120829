import pytest
from hydra import compose, initialize_config_dir

from selsp import InputError
from selsp.experiment.config.compose import compose_settings
from tests.support import KIT


def kit(*overrides, folder=KIT):
    return compose_settings(["study=kit", *overrides], folder)


@pytest.mark.parametrize(
    "override",
    [
        "method.fixed_lot.lot=[1,2,3]",
        "method.fixed_lot.lot=1,2,3",
        "study.method.fixed_lot.lot=1,2,3",
        "method.lot=range(1,4)",
        "lot=1,2,3",
        "method.fixed_lot={lot:[1,2,3]}",
    ],
)
def test_every_spelling_of_a_grid(override):
    assert kit(override).method["fixed_lot"]["lot"] == [1, 2, 3]


def test_overrides_outrank_smoke_which_outranks_the_config():
    counts = [
        kit(*o).instances["one_product"]["count"]
        for o in ([], ["size=smoke"], ["count=7", "size=smoke"])
    ]
    assert counts == [3, 1, 7]


def test_methods_are_chosen_added_and_removed():
    assert list(kit("method=common_cycle").method) == ["common_cycle"]
    assert list(kit("+method=common_cycle").method) == ["fixed_lot", "common_cycle"]
    assert list(kit("+method=common_cycle", "~method.fixed_lot").method) == ["common_cycle"]
    assert kit("method=fixed_lot,common_cycle").method["fixed_lot"]["lot"] == [10, 20]


def test_a_study_inherits_interpolates_and_hides_a_built_in_one(own_kit):
    (own_kit / "config.yaml").write_text("unrelated: 1")
    (own_kit / "study" / "demo.yaml").write_text(
        "defaults: [kit, _self_]\nseed: 5\ninstances: {one_product: {count: '${seed}'}}"
    )
    settings = compose_settings([], own_kit)
    assert settings.instances["one_product"]["count"] == 5
    assert list(settings.method) == ["fixed_lot"]


def test_a_store_path_is_taken_as_it_stands():
    assert kit("store=résultats (a, b)/1").store == "résultats (a, b)/1"


def test_access_keys_stay_out_of_the_recorded_config():
    assert "secret" not in kit("store=s3://id:secret@bucket/x?region=a").to_yaml()


def test_the_callers_own_hydra_is_left_alone(tmp_path):
    (tmp_path / "mine.yaml").write_text("a: 1")
    with initialize_config_dir(str(tmp_path), version_base="1.3"):
        kit()
        assert compose("mine").a == 1


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("study=kitt", "Did you mean 'kit'"),
        ("method=fixed_lots", "Did you mean 'fixed_lot'"),
        ("instances=one_produce", "Did you mean 'one_product'"),
        ("engine=inlin", "Did you mean 'inline'"),
        ("sead=1", "Did you mean 'seed'"),
        ("+sead=1", "Did you mean 'seed'"),
        ("engine.wokers=2", "Did you mean 'engine.workers'"),
        ("method.fixed_lot.lott=2", "Did you mean 'method.fixed_lot.lot'"),
        ("method.fixed_lt.lot=2", "Did you mean 'method.fixed_lot'"),
        ("size=smok", "size is 'smok', but should be 'smoke' or 'full'"),
        ("engine.workers=0", "workers is 0"),
        ("seed=-1", "seed is -1"),
        ("seed.x=1", "seed is a value"),
        ("study=a,b", "takes one study"),
        ("demo", "Write KEY=VALUE"),
        ("seed=${nothing}", "nothing"),
        ("~method.fixed_lot", "has no method"),
    ],
)
def test_a_wrong_override_is_explained(override, message):
    with pytest.raises(InputError, match=message):
        kit(override)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("method: {a: [", "cannot be read.*kit.yaml"),
        ("instances: [one_product]\nmethods: [fixed_lot]", "Did you mean 'method'"),
        ("instances: [one_product]\nmethod: 3", "method in the study is 3"),
        ("instances: [one_product]\nmethod: [fixed_lot]\nsmoke: {instance: {}}", "'instances'"),
    ],
)
def test_a_wrong_study_file_is_explained(own_kit, text, message):
    (own_kit / "study" / "kit.yaml").write_text(text)
    with pytest.raises(InputError, match=message):
        kit(folder=own_kit)


@pytest.mark.parametrize("engine", ["ray", "inline"])
def test_memory_is_a_size_in_bytes(engine):
    def memory(text):
        return compose_settings([f"engine={engine}", f"engine.memory={text}"]).engine.memory

    sizes = ["null", "4GB", "512MB", "1.5GiB", "2G"]
    assert list(map(memory, sizes)) == [None, 4 * 10**9, 512 * 10**6, 3 * 2**29, 2 * 10**9]
    for text in ["4", "lots", "-1GB", "true", "1GB,2GB", "inf", "4GBs"]:
        with pytest.raises(InputError, match="such as 512MB or 4GB"):
            memory(text)
