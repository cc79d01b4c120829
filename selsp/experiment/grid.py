"""Expand a study into its cells, each with the key that says whether it is stored."""

import hashlib
import json
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from selsp.core.errors import InputError, unknown_name
from selsp.core.model import BasePlant, Instance, Model, require_distinct
from selsp.core.secrets import without_secrets
from selsp.experiment.cell import Call, Cell, Subject
from selsp.experiment.code import SourceFile, code_hash, installed_version, libraries_of, pack
from selsp.experiment.config.imports import prepare_imports
from selsp.experiment.config.settings import Settings
from selsp.experiment.family import family_named, family_names
from selsp.experiment.inputs import Contents, InputReader
from selsp.experiment.instances import generate_instances
from selsp.experiment.methods import Method, axis, whole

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
    """A row for each of `plants`."""
    plants: Sequence[BasePlant]
    subjects: Sequence[Subject]
    """Each instance under each seed and each choice of evaluation settings."""
    calls: Sequence[Call]
    methods: Sequence[Method]
    """Those that have a cell."""
    own_files: Sequence[SourceFile]
    """A user's modules as they were when the cells got their keys, whatever happens to them."""
    input_contents: Contents
    """Likewise the files that a user's methods take."""
    warnings: Sequence[str]

    def cell(self, subject: int, call: int) -> Cell:
        return Cell(self.subjects[subject], self.calls[call])


def expand(settings: Settings) -> Grid:
    prepare_imports(settings.config_dir, settings.method, settings.instances)
    methods = [Method.from_entry(name, entry) for name, entry in settings.method.items()]
    members = _named(list(_members(settings, methods)), settings.only)
    if not members:
        raise InputError(
            "The study has no cell: none of its methods is for the family of its instances. "
            "`selsp list` shows the methods."
        )
    require_distinct("Instance", (member.instance.name for member in members))
    instances = _instance_labels(settings.study, members)
    plants = [member.instance.plant for member in members]
    subjects, of_member = _subjects(settings, plants, instances["fingerprint"])
    calls = _Calls(InputReader(settings.config_dir))
    by_member = [calls.positions(m.instance.plant.family, m.methods) for m in members]
    positions = [by_member[member] for member in of_member]
    of_subject = np.repeat(np.arange(len(subjects)), [len(cells) for cells in positions])
    of_call = np.concatenate(positions)
    shared = instances[of_member].with_columns(
        seed=pl.Series([subject.seed for subject in subjects], dtype=pl.Int64),
        evaluation=pl.Series([subject.evaluation.model_dump_json() for subject in subjects]),
    )
    labels = pl.concat([shared[of_subject], calls.labels()[of_call]], how="horizontal")
    labels = labels.with_columns(
        key=_keys(subjects, positions, calls.digests),
        subject=of_subject,
        call=of_call,
    )
    own = sorted(calls.files), calls.reader.contents, calls.reader.warnings()
    return Grid(labels, instances, plants, subjects, calls.calls, calls.methods(), *own)


class _Calls:
    """The calls of each family and method, expanded once however many instances share them."""

    def __init__(self, reader: InputReader) -> None:
        self.reader = reader
        self.calls: list[Call] = []
        self.digests: list[bytes] = []
        self.files: set[SourceFile] = set()
        self._labels: list[tuple[str, str, str, str]] = []
        self._spans: dict[tuple[str, str], range] = {}
        self._methods: dict[str, Method] = {}
        self._code = cache(code_hash)
        self._version = cache(installed_version)

    def positions(self, family: str, methods: Sequence[Method]) -> list[int]:
        return [position for method in methods for position in self._span(family, method)]

    def labels(self) -> pl.DataFrame:
        names = ["method", "params", "code", "libraries"]
        return pl.DataFrame(self._labels, schema=names, orient="row")

    def methods(self) -> list[Method]:
        return list(self._methods.values())

    def _span(self, family: str, method: Method) -> range:
        if (family, method.name) not in self._spans:
            start, code = len(self.calls), self._code(family, method.target)
            libraries = _json({name: self._version(name) for name in libraries_of(method.target)})
            self.files.update(pack(method.target))
            for call, inputs in zip(method.calls(), method.inputs(self.reader), strict=True):
                identity = _json({name: whole(value) for name, value in call.params.items()})
                contents = sorted((each.given, each.digests) for each in inputs) or ""
                self.calls.append(call._replace(inputs=inputs))
                self.digests.append(f"{code}{call.target}{identity}{contents}".encode())
                params = without_secrets(_json(call.params))
                self._labels.append((call.method, params, code, libraries))
            self._spans[family, method.name] = range(start, len(self.calls))
            self._methods[method.name] = method
        return self._spans[family, method.name]


def _named(members: list[_Member], only: tuple[str, ...] | str) -> list[_Member]:
    names = {only} if isinstance(only, str) else set(only)
    known = {member.instance.name for member in members}
    for name in sorted(names - known):
        raise unknown_name("instance", name, known)
    return [member for member in members if not names or member.instance.name in names]


def _members(settings: Settings, methods: list[Method]) -> Iterator[_Member]:
    _check_on(settings, methods)
    families = {method.name: method.families() for method in methods}
    repeats, cells = cache(partial(_repeats, settings)), 0
    for generator, entry in settings.instances.items():
        allowed = [method for method in methods if method.on is None or generator in method.on]
        promised = entry["count"] if isinstance(entry.get("count"), int) else 0
        for number, instance in enumerate(generate_instances(generator, entry) if allowed else []):
            family = instance.plant.family
            fitting = tuple(m for m in allowed if family in (families[m.name] or [family]))
            size = sum(method.size for method in fitting) * repeats(family)
            _refuse_too_many(cells + size * max(1, promised - number), number)
            cells += size
            if fitting:
                name = f"{generator}/{instance.name}" if "_use_" in entry else str(instance.name)
                yield _Member(generator, Instance(name, instance.plant, instance.factors), fitting)


def _repeats(settings: Settings, family: str) -> int:
    """How often the lists of seeds and evaluation settings repeat a cell."""
    return len(settings.seeds) * math.prod(map(len, _evaluation_axes(settings, family).values()))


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


def _evaluation_axes(settings: Settings, family: str) -> dict[str, list[Any]]:
    keys = settings.evaluation.get(family, {})
    return {key: axis(f"evaluation.{family}", key, value) for key, value in keys.items()}


def _evaluations(settings: Settings, family: str) -> list[Model]:
    if family not in family_names():
        raise unknown_name("family under evaluation:", family, family_names())
    axes = _evaluation_axes(settings, family)
    _refuse_too_many(math.prod(map(len, axes.values())), 0)
    choices = (dict(zip(axes, values, strict=True)) for values in product(*axes.values()))
    return list(dict.fromkeys(family_named(family).Evaluation(**choice) for choice in choices))


def _subjects(
    settings: Settings, plants: list[BasePlant], fingerprints: pl.Series
) -> tuple[list[Subject], list[int]]:
    """The subjects, and the place of each one's plant."""
    families = {plant.family for plant in plants} | set(settings.evaluation)
    evaluations, seeds = {name: _evaluations(settings, name) for name in families}, settings.seeds
    subjects, places = [], []
    for place, (plant, fingerprint) in enumerate(zip(plants, fingerprints, strict=True)):
        for seed, evaluation in product(seeds, evaluations[plant.family]):
            subjects.append(Subject(plant, fingerprint, evaluation, seed))
            places.append(place)
    return subjects, places


def _instance_labels(study: str, members: list[_Member]) -> pl.DataFrame:
    rows = [
        (study, made.plant.family, made.name, generator, _json(dict(made.factors)))
        for generator, made, _ in members
    ]
    names = ["study", "family", "instance", "generator", "factors"]
    fingerprints = pl.Series([member.instance.plant.fingerprint() for member in members])
    return pl.DataFrame(rows, schema=names, orient="row").with_columns(fingerprint=fingerprints)


def _keys(subjects: list[Subject], positions: list[list[int]], digests: list[bytes]) -> pl.Series:
    """Moved to polars in parts, since a Python string takes three times the room."""
    parts: list[pl.Series] = []
    keys: list[str] = []
    for subject, calls in zip(subjects, positions, strict=True):
        shared = f"{subject.fingerprint}{subject.evaluation.model_dump_json()}{subject.seed}:"
        prefix = shared.encode()
        keys += [hashlib.sha256(prefix + digests[call]).hexdigest()[:24] for call in calls]
        if len(keys) >= 50_000:
            parts, keys = [*parts, pl.Series(keys)], []
    return pl.concat([*parts, pl.Series(keys, dtype=pl.String)], rechunk=True)


def _json(fields: Any) -> str:
    return json.dumps(fields, sort_keys=True, ensure_ascii=False, default=_plain)


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.generic | np.ndarray) else str(value)
