"""From a contest file and flags to a `Contest`, refusing what could not run."""

import glob
import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from recovery.finding import find_instances, in_natural_order
from recovery.scoring.best_known import read_best_known, read_published
from recovery.scoring.contest import Contest, Entrant, InstanceSet, domain_for
from recovery.scoring.contest_file import (
    ContestEntry,
    EntrantEntry,
    LimitsEntry,
    SetEntry,
    read_contest_file,
)
from recovery.scoring.entrants import ExternalProgram, FinishedPlans, OurMethod, Published
from recovery.scoring.limits import JobLimits
from recovery.text.document import Document
from recovery.text.errors import InputError, suggest
from recovery.text.files import bare_name

ErrorFactory = Callable[[str], InputError]
"""Makes the InputError for a problem, naming the flag or the place in the file."""


@dataclass(frozen=True)
class ContestFlags:
    """The flags of `recover score`. Instances and entrants join the file's; others overrule it."""

    paths: Sequence[Path] = ()
    entrants: Sequence[tuple[str, EntrantEntry]] = ()
    """The entrants, each with the flag that gave it."""
    limits: JobLimits = field(default_factory=JobLimits)
    best_known: Path | None = None
    seeds: Sequence[int] = ()
    points: Sequence[float] = ()
    rank_by: str | None = None
    is_local: bool = True
    objective: str | None = None


def assemble(file: Path | None, flags: ContestFlags) -> Contest:
    """The contest that a TOML file and flags describe. Raises InputError if it could not run."""
    entry, document = read_contest_file(file) if file else (ContestEntry(), Document("score", {}))
    builder = _ContestBuilder(entry, flags, file.parent if file else Path())
    for number, group in enumerate(entry.sets):
        builder.add_set(group, partial(document.error, ("sets", number)))
    if flags.paths:
        builder.add_flags_set()
    if not builder.sets:
        raise document.error((), "there are no instances. Add [[sets]] with a name and paths.")
    builder.require_best_known()
    for number, entrant in enumerate(entry.entrants):
        builder.add_entrant(entrant, builder.home, partial(document.error, ("entrants", number)))
    for flag, entrant in flags.entrants:
        builder.add_entrant(entrant, Path(), partial(InputError, flag))
    if all(isinstance(entrant, Published) for entrant in builder.entrants):
        builder.add_entrant(EntrantEntry(method="auto"), Path(), partial(InputError, "--method"))
    instances = [path for group in builder.sets for path in group.instances.values()]
    inputs = [path for entrant in builder.entrants for path in entrant.inputs]
    return Contest(
        entry.title or (bare_name(file).removesuffix(".toml") if file else "Scoring run"),
        builder.sets,
        builder.entrants,
        list(dict.fromkeys(flags.seeds or entry.seeds)),
        flags.points or entry.points or range(len(builder.entrants), 0, -1),
        flags.rank_by or entry.rank_by,
        [*filter(None, [file]), *builder.best_known_files, *instances, *inputs],
    )


class _ContestBuilder:
    def __init__(self, entry: ContestEntry, flags: ContestFlags, home: Path) -> None:
        self.entry, self.flags, self.home = entry, flags, home
        self.sets: list[InstanceSet] = []
        self.entrants: list[Entrant] = []
        self.best_known_files: dict[Path, list[InstanceSet]] = {}

    def add_set(self, entry: SetEntry, error_at: ErrorFactory) -> None:
        _require_new(entry.name, [group.name for group in self.sets], error_at)
        paths = [path for pattern in entry.paths for path in self._matches(pattern, error_at)]
        self._add_set(entry.name, paths, entry)

    def add_flags_set(self) -> None:
        name = "other" if self.sets else "instances"
        _require_new(name, [group.name for group in self.sets], partial(InputError, "PATH"))
        self._add_set(name, self.flags.paths, LimitsEntry())

    def require_best_known(self) -> None:
        for path, groups in self.best_known_files.items():
            if not any(group.known_costs.keys() & group.instances.keys() for group in groups):
                raise self._lists_none(path, groups[0])

    def add_entrant(self, entry: EntrantEntry, home: Path, error_at: ErrorFactory) -> None:
        known = [group.name for group in self.sets]
        for name in set(entry.sets).difference(known):
            raise error_at(f'there is no set "{name}". {suggest(name, known)}')
        for entrant in self._entrants(entry, home, error_at):
            _require_new(entrant.name, [other.name for other in self.entrants], error_at)
            self.entrants.append(entrant)

    def _add_set(self, name: str, paths: Sequence[Path], own: LimitsEntry) -> None:
        listed = own.best_known or self.entry.best_known
        objective = self.flags.objective or own.objective or self.entry.objective
        best_known = self.flags.best_known or (self.home / listed if listed else None)
        limits = self.entry.limits() | own.limits() | self.flags.limits
        known_costs = read_best_known(best_known, objective) if best_known else {}
        self.sets.append(InstanceSet(name, find_instances(paths), limits, known_costs, objective))
        if best_known:
            self.best_known_files.setdefault(best_known, []).append(self.sets[-1])

    def _matches(self, pattern: str, error_at: ErrorFactory) -> list[Path]:
        if os.path.lexists(self.home / pattern):
            return [self.home / pattern]
        if found := glob.glob(pattern, root_dir=self.home):  # noqa: PTH207 (it may be absolute)
            return in_natural_order(self.home / name for name in found)
        raise error_at(f'nothing matches "{pattern}". Give a path from the folder of this file.')

    def _entrants(
        self, entry: EntrantEntry, home: Path, error_at: ErrorFactory
    ) -> Iterator[Entrant]:
        if entry.method:
            yield self._method(entry, entry.method, home, error_at)
        elif entry.command:
            yield self._program(entry, entry.command, home, error_at)
        elif entry.plans:
            if not os.path.isdir(folder := home / entry.plans):  # noqa: PTH112
                raise error_at(f'"{folder}" is not a folder. Name the one that holds the plans.')
            name = entry.name or folder.resolve().name
            yield FinishedPlans(name=name, sets=entry.sets, folder=folder)
        elif entry.published:
            yield from self._teams(entry, home / entry.published)

    def _method(
        self, entry: EntrantEntry, method: str, home: Path, error_at: ErrorFactory
    ) -> OurMethod:
        model = home / entry.sapi_model if entry.sapi_model else None
        entrant = OurMethod(
            name=entry.name or ",".join([method, *(f"{k}={v}" for k, v in entry.params.items())]),
            sets=entry.sets,
            workers=entry.workers,
            method=method,
            params=entry.params,
            sapi_model=model,
        )
        entrant.description()  # reads its model, which may fail
        entered = [group for group in self.sets if not entry.sets or group.name in entry.sets]
        domains = {(d := domain_for(p)).name: d for g in entered for p in g.instances.values()}
        errors = [error for domain in domains.values() if (error := entrant.why_unfit(domain))]
        if len(errors) == len(domains):
            error = max(errors, key=lambda error: error.where != "--method")
            named = error.where.partition(" ")[2]
            raise error_at(f'parameter "{named}": {error.problem}' if named else error.problem)
        return entrant

    def _program(
        self, entry: EntrantEntry, command: list[str], home: Path, error_at: ErrorFactory
    ) -> ExternalProgram:
        entrant = ExternalProgram(
            name=entry.name or Path(command[0]).name,
            sets=entry.sets,
            workers=entry.workers,
            command=command,
            home=home,
            files=[path for pattern in entry.files for path in self._matches(pattern, error_at)],
        )
        if fault := entrant.fault(is_local=self.flags.is_local):
            raise error_at(fault)
        entrant.description()  # reads its files, which may fail
        return entrant

    def _teams(self, entry: EntrantEntry, path: Path) -> list[Published]:
        names = {name for group in self.sets for name in group.instances}
        published = read_published(path, self.flags.objective or self.entry.objective)
        spellings = {name.casefold(): name for name in names}
        for name in {name for known_costs in published.values() for name in known_costs} - names:
            if meant := spellings.get(name.casefold()):
                raise InputError(str(path), f'"{name}" is not an instance. Write "{meant}".')
        teams = [
            Published(
                name=" ".join(filter(None, [entry.name, team])) or path.stem,
                sets=entry.sets,
                source=path,
                costs={name: known.cost for name, known in known_costs.items()},
            )
            for team, known_costs in published.items()
            if names.intersection(known_costs)
        ]
        if not teams:
            raise self._lists_none(path, self.sets[0])
        return teams

    @staticmethod
    def _lists_none(path: Path, group: InstanceSet) -> InputError:
        fix = f'Name them as their files are: "{next(iter(group.instances))}".'
        return InputError(str(path), f"lists none of the instances. {fix}")


def _require_new(name: str, taken: Sequence[str], error_at: ErrorFactory) -> None:
    """Refuses a name that is taken in any case: names become folders, which may ignore case."""
    if name.casefold() in map(str.casefold, taken):
        raise error_at(
            f'the name "{name}" is taken. Give each a name of its own; a flag takes NAME=.'
        )
