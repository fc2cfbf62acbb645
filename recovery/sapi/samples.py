"""Statistical samples: the events of solved instances, with their predictors and labels."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from random import Random
from typing import NamedTuple

import numpy as np

from recovery.arrays import Floats, Mask
from recovery.plugins import Instance
from recovery.plugins.hooks import loaded
from recovery.plugins.study import METHOD, Study
from recovery.sapi.events import Events
from recovery.solving.clock import Clock
from recovery.solving.driver import run_method
from recovery.solving.run import NoPlan, Run
from recovery.solving.settings import Settings
from recovery.text.errors import InputError


class Scenario(NamedTuple):
    """An instance to learn from or to test on."""

    name: str
    instance: Instance
    fingerprint: str


class Sample(NamedTuple):
    """The events of a solved instance: their predictors, and which were affected."""

    predictors: Mapping[str, Floats]
    affected: Mask


def scenario_of(instance: Instance) -> Scenario:
    contents = b"".join(path.read_bytes() for path in instance.inputs)
    return Scenario(instance.name, instance, _fingerprint(contents))


def with_sampled_incidents(
    scenario: Scenario, study: Study, count: int, purpose: str
) -> Iterator[Scenario]:
    """Copies of a scenario with random incidents. Each `purpose` draws incidents of its own."""
    if not study.sampler:
        problem = f"no incidents can be sampled for {study.name}."
        raise InputError("--samples", f"{problem} Give 0, and name several instances.")
    for number in range(1, count + 1):
        seed = f"{scenario.fingerprint} {purpose} {number}"
        instance: Instance = loaded(study.sampler)(scenario.instance, Random(seed))
        yield Scenario(f"{scenario.name}, sample {number}", instance, _fingerprint(seed.encode()))


def sample_of(instance: Instance, study: Study, settings: Settings) -> Sample:
    """An instance's events, labelled by the best plan that the settings find. Raises NoPlan."""
    runs, clock, known = list[Run](), Clock(), instance.domain.method(settings.method).parameters
    wished = {"guide": "none", **study.labelling}  # labels should owe nothing to a model
    usual = {name: value for name, value in wished.items() if name in known}
    settings = replace(settings, params={**usual, **settings.params})
    result = run_method(instance, settings, clock, runs.append)
    if clock.interrupted:
        raise KeyboardInterrupt
    if result.plan is None:
        raise NoPlan(result.reason or "", (), proven=False)
    first = Run(instance, replace(settings, method=METHOD, params={}), Clock())
    first.clock.limit = clock.limit
    events: Events = loaded(study.events)(instance, first)
    predictors = {name: np.asarray(v, np.float64) for name, v in events.predictors().items()}
    return Sample(predictors, np.asarray(events.affected(runs[0].best), np.bool_))


def pooled(samples: Sequence[Sample], names: Iterable[str]) -> Sample:
    predictors = {n: np.concatenate([sample.predictors[n] for sample in samples]) for n in names}
    return Sample(predictors, np.concatenate([sample.affected for sample in samples]))


def _fingerprint(contents: bytes) -> str:
    return hashlib.sha256(contents).hexdigest()[:16]
