"""What a scoring run is to do: its sets of instances, its entrants and its seeds."""

import hashlib
import re
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from recovery.finding import domain_of
from recovery.jobs.bundle import FileBundle
from recovery.jobs.task import CommandTask
from recovery.plugins import Domain, Instance
from recovery.scoring.best_known import KnownCost
from recovery.scoring.limits import JobLimits
from recovery.scoring.results import JobResult
from recovery.text.errors import InputError

LONGEST_FOLDER_NAME = 60


@dataclass(frozen=True)
class InstanceSet:
    """Instances that share their limits, objective and best known costs."""

    name: str
    instances: Mapping[str, Path]
    limits: JobLimits
    known_costs: Mapping[str, KnownCost]
    objective: str | None = None


class LoadedInstance(NamedTuple):
    """An instance that has been read, and its files."""

    instance: Instance
    bundle: FileBundle


@dataclass(frozen=True, kw_only=True)
class Entrant(ABC):
    """Whoever takes part in a contest: a method, a program, finished plans or published costs."""

    name: str
    sets: Collection[str] = ()
    """The names of the sets that the entrant enters, if not all."""
    workers: int | None = None
    """The entrant's own number of threads, in place of a set's."""

    @property
    def inputs(self) -> Sequence[Path]:
        """The entrant's files and folders, which the run must not write over."""
        return ()

    def known_result(self, job: "Job") -> JobResult | None:
        """A job's result, if that is known without running anything."""
        return None

    @abstractmethod
    def description(self) -> dict[str, Any]: ...

    def setting(self, job: "Job") -> dict[str, Any]:
        """All that a job's result depends on, besides its instance."""
        return self.description()

    @abstractmethod
    def entry(self, job: "Job", loaded: LoadedInstance) -> CommandTask | FileBundle | JobResult:
        """The task that makes a job's plan, or the plan itself, or why there will be none."""


@dataclass(frozen=True, eq=False)
class Job:
    """One entrant on one instance with one seed."""

    set: InstanceSet
    instance: str
    entrant: Entrant
    seed: int
    limits: JobLimits
    domain: Domain

    @property
    def path(self) -> Path:
        return self.set.instances[self.instance]

    @property
    def slot(self) -> tuple[str, str, str, int]:
        """The job's key in the results: set, instance, entrant and seed."""
        return self.set.name, self.instance, self.entrant.name, self.seed

    @property
    def seconds(self) -> float:
        return self.limits.time_limit or self.domain.default_limit

    def known_result(self) -> JobResult | None:
        if self.entrant.sets and self.set.name not in self.entrant.sets:
            return JobResult("not_entered", message="It does not enter this set.")
        return self.entrant.known_result(self)

    def pack_instance(self) -> FileBundle:
        return FileBundle.of(self.path, self.domain.files(self.path))


@dataclass(frozen=True)
class Contest:
    """A scoring run's instances, entrants, seeds and way of ranking."""

    title: str
    sets: Sequence[InstanceSet]
    entrants: Sequence[Entrant]
    seeds: Sequence[int]
    points: Sequence[float]
    """The points for the first place, the second, and so on."""
    rank_by: str
    """The leaderboard's order: by score or by points."""
    inputs: Sequence[Path]
    """Every file and folder that the contest reads."""

    def jobs(self, usual_workers: int) -> Iterator[Job]:
        """All the contest's jobs, instance by instance, so that each instance is read once."""
        for group in self.sets:
            for name, path in group.instances.items():
                domain = domain_for(path)
                for seed in self.seeds:
                    for entrant in self.entrants:
                        limits = group.limits.with_workers(entrant.workers, usual_workers)
                        yield Job(group, name, entrant, seed, limits, domain)


def domain_for(path: Path) -> Domain:
    if domain := domain_of(path):
        return domain
    raise InputError(str(path), "this is not an instance of any known format. Leave it out.")


def folder_name(name: str) -> str:
    """A name as a folder's: safe on any system, and different for different names."""
    plain = re.sub(r"[^\w=+,.-]+|^[.-]|\.$", "_", name, flags=re.ASCII)[:LONGEST_FOLDER_NAME]
    if plain == name:
        return name
    return f"{plain}-{hashlib.sha256(name.encode(errors='backslashreplace')).hexdigest()[:6]}"
