"""Expand a study into its cells, each with the key that says whether it is stored."""

import hashlib
import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from selsp.core.errors import InputError, unknown_name
from selsp.core.model import Instance, Model, require_distinct
from selsp.experiment.cell import Call, Cell, Subject
from selsp.experiment.code import SourceFile, code_hash, library_versions, pack
from selsp.experiment.config.imports import prepare_imports
from selsp.experiment.config.settings import Settings
from selsp.experiment.family import family_named, family_names
from selsp.experiment.instances import generate_instances
from selsp.experiment.methods import Method, whole

MAX_CELLS = 2_000_000


class _Member(NamedTuple):
    """An instance, with the entry that made it and the methods that run on it."""

    generator: str
    instance: Instance
    methods: tuple[Method, ...]


@dataclass(frozen=True)
class Grid:
    """A study's cells, an instance's side by side."""

    labels: pl.DataFrame
    """A row a cell: the store's labels, and positions in `subjects` and `calls`."""
    instances: pl.DataFrame
    """A row for each of `subjects`."""
    subjects: Sequence[Subject]
    calls: Sequence[Call]
    methods: Sequence[Method]
    """Those that have a cell."""
    own_files: Sequence[SourceFile]
    """A user's modules as they were when the cells got their keys, whatever happens to them."""

    def cell(self, subject: int, call: int) -> Cell:
        return Cell(self.subjects[subject], self.calls[call])


def expand(settings: Settings) -> Grid:
    prepare_imports(settings.config_dir, settings.method, settings.instances)
    methods = [Method.from_entry(name, entry) for name, entry in settings.method.items()]
    members = list(_members(settings, methods))
    if not members:
        raise InputError(
            "The study has no cell: none of its methods is for the family of its instances. "
            "`selsp list` shows the methods."
        )
    require_distinct("Instance", (member.instance.name for member in members))
    evaluations = _evaluations(settings, {member.instance.plant.family for member in members})
    subjects = [_subject(member.instance, evaluations, settings.seed) for member in members]
    instances = _instance_labels(settings.study, members)
    calls = _Calls()
    positions = [calls.positions(m.instance.plant.family, m.methods) for m in members]
    of_subject = np.repeat(np.arange(len(members)), [len(cells) for cells in positions])
    of_call = np.concatenate(positions)
    labels = pl.concat([instances[of_subject], calls.labels()[of_call]], how="horizontal")
    labels = labels.with_columns(
        seed=pl.lit(settings.seed, pl.Int64),
        key=pl.Series(_keys(subjects, positions, calls.digests), dtype=pl.String),
        fingerprint=pl.Series([subject.fingerprint for subject in subjects]).gather(of_subject),
        evaluation=pl.Series([s.evaluation.model_dump_json() for s in subjects]).gather(of_subject),
        libraries=pl.lit(_json(library_versions())),
        subject=of_subject,
        call=of_call,
    )
    return Grid(labels, instances, subjects, calls.calls, calls.methods(), sorted(calls.files))


class _Calls:
    """The calls of each family and method, expanded once however many instances share them."""

    def __init__(self) -> None:
        self.calls: list[Call] = []
        self.digests: list[bytes] = []
        self.files: set[SourceFile] = set()
        self._labels: list[tuple[str, str, str]] = []
        self._spans: dict[tuple[str, str], range] = {}
        self._methods: dict[str, Method] = {}
        self._code = cache(code_hash)

    def positions(self, family: str, methods: Sequence[Method]) -> list[int]:
        return [position for method in methods for position in self._span(family, method)]

    def labels(self) -> pl.DataFrame:
        return pl.DataFrame(self._labels, schema=["method", "params", "code"], orient="row")

    def methods(self) -> list[Method]:
        return list(self._methods.values())

    def _span(self, family: str, method: Method) -> range:
        if (family, method.name) not in self._spans:
            start, code = len(self.calls), self._code(family, method.target)
            self.files.update(pack(method.target))
            for call in method.calls():
                identity = _json({name: whole(value) for name, value in call.params.items()})
                self.calls.append(call)
                self.digests.append(f"{code}{call.target}{identity}".encode())
                self._labels.append((call.method, _json(call.params), code))
            self._spans[family, method.name] = range(start, len(self.calls))
            self._methods[method.name] = method
        return self._spans[family, method.name]


def _members(settings: Settings, methods: list[Method]) -> Iterator[_Member]:
    _check_on(settings, methods)
    families = {method.name: method.families() for method in methods}
    cells = 0
    for generator, entry in settings.instances.items():
        allowed = [method for method in methods if method.on is None or generator in method.on]
        promised = entry["count"] if isinstance(entry.get("count"), int) else 0
        for number, instance in enumerate(generate_instances(generator, entry) if allowed else []):
            family = instance.plant.family
            fitting = tuple(m for m in allowed if family in (families[m.name] or [family]))
            size = sum(method.size for method in fitting)
            _refuse_too_many(cells + size * max(1, promised - number), number)
            cells += size
            if fitting:
                name = f"{generator}/{instance.name}" if "_use_" in entry else str(instance.name)
                yield _Member(generator, Instance(name, instance.plant, instance.factors), fitting)


def _refuse_too_many(cells: int, instances: int) -> None:
    if max(cells, instances) > MAX_CELLS:
        raise InputError(
            f"The study has at least {max(cells, instances):,} cells, and the limit is "
            f"{MAX_CELLS:,}. Split it into several studies, which can share a store."
        )


def _check_on(settings: Settings, methods: list[Method]) -> None:
    for method in methods:
        for name in method.on or []:
            if name not in settings.instances:
                raise unknown_name(f"instances in _on_ of {method.name}:", name, settings.instances)


def _evaluations(settings: Settings, families: set[str]) -> dict[str, Model]:
    for name in settings.evaluation.keys() - family_names():
        raise unknown_name("family under evaluation:", name, family_names())
    return {
        family: family_named(family).Evaluation(**settings.evaluation.get(family, {}))
        for family in families | set(settings.evaluation)
    }


def _subject(instance: Instance, evaluations: dict[str, Model], seed: int) -> Subject:
    plant = instance.plant
    return Subject(plant, plant.fingerprint(), evaluations[plant.family], seed)


def _instance_labels(study: str, members: list[_Member]) -> pl.DataFrame:
    rows = [
        (study, instance.plant.family, instance.name, generator, _json(dict(instance.factors)))
        for generator, instance, _ in members
    ]
    names = ["study", "family", "instance", "generator", "factors"]
    return pl.DataFrame(rows, schema=names, orient="row")


def _keys(subjects: list[Subject], positions: list[list[int]], digests: list[bytes]) -> list[str]:
    keys = []
    for subject, calls in zip(subjects, positions, strict=True):
        shared = f"{subject.fingerprint}{subject.evaluation.model_dump_json()}{subject.seed}:"
        prefix = shared.encode()
        keys += [hashlib.sha256(prefix + digests[call]).hexdigest()[:24] for call in calls]
    return keys


def _json(fields: Any) -> str:
    return json.dumps(fields, sort_keys=True, ensure_ascii=False, default=_plain)


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.generic | np.ndarray) else str(value)
