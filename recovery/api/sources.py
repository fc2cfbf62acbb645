"""What programs pass for an instance or a plan, and the instances and plans that it stands for."""

import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import Any, TypeAlias

from recovery.api.flags import IncidentsLike, Lifted, flags_of
from recovery.finding import read_instance
from recovery.plugins import Imported, Incidents, Instance, PlanData, Source
from recovery.plugins.instance import Provenance
from recovery.solving.result import Result
from recovery.text.encodings import decoding, named_encoding
from recovery.text.errors import InputError
from recovery.text.files import bare_name
from recovery.text.frames import csv_text, is_frame
from recovery.text.memory import GivenFiles
from recovery.text.values import Time

PathLike: TypeAlias = str | os.PathLike[str]
PathOrData: TypeAlias = PathLike | Mapping[str, Any]
"""A file or a folder; or JSON data; or tables by name, each a data frame or a CSV text."""
InstanceLike: TypeAlias = Instance | Imported | PathOrData
PlanLike: TypeAlias = Result | PathOrData


def read(
    source: InstanceLike,
    *,
    incidents: IncidentsLike | None = None,
    now: Time | str | None = None,
    lift: Lifted | Iterable[Lifted] = (),
    issued: PlanLike | None = None,
    objective: str | None = None,
    encoding: str | None = None,
) -> Instance:
    """An instance with its incidents. Raises InputError if it has faults.

    `incidents` are objects such as `rail.Delay`, or what would follow each flag of the command
    line: `{"delay": ["310@Palo Alto=15min"]}`. Nothing before `now` can change.
    With the plan that was `issued`, this is the day's next round: what that plan records is in
    force, less the ids to `lift`.
    `objective` chooses what a plan costs, in a format that leaves that open.
    `encoding` is that of the text files, if it is not to be told from their content.
    """
    start = None if issued is None else plan_source(issued)
    with decoding(encoding):
        base = source if isinstance(source, Instance) else _published(source, objective)
        objective = objective or base.objective
        base = base if start is None else base.published
        base = base if objective == base.objective else base.with_objective(objective)
        earlier = base.provenance or Provenance({})
        with GivenFiles(earlier.held) as files:
            flags = flags_of(base, incidents or (), now, lift, files)
            instance = base.amended(flags, start)
    if issued is not None and not instance.situation.is_next_round:
        raise InputError("issued", 'it needs the present time. Add "now".')
    if isinstance(source, Instance) and start is not None and (lost := _lost(source, instance)):
        instance = instance.with_notes([f"Not in force, since the issued plan lacks it: {lost}"])
    if instance is not base:
        instance.provenance = earlier.with_flags(flags, files.held)
    return instance


def instance_of(given: InstanceLike) -> Instance:
    return given if isinstance(given, Instance) else read(given)


def plan_source(given: PlanLike) -> Source:
    if not isinstance(given, Result):
        return _source(given)
    if given.plan is None:
        raise InputError("plan", f"this result has none. {given.reason}")
    return given.plan


def paths_of(given: PathLike | Iterable[PathLike]) -> list[Path]:
    return [Path(given)] if isinstance(given, str | os.PathLike) else list(map(Path, given))


def situated(
    instance: Instance, plans: Sequence[Source], flags: Incidents | None = None
) -> list[Instance]:
    """For each plan, the instance in the situation that it records, with the flags.

    An instance with an issued plan has the whole situation. Beside another plan, the issued one
    is still judged in its own.
    """
    is_pair = len(plans) > 1
    bases = (instance.published if is_pair and _is_issued(instance, p) else instance for p in plans)
    return [base.as_recorded(plan, flags) for base, plan in zip(bases, plans, strict=True)]


def valid_plan(instance: InstanceLike, plan: PlanLike) -> tuple[Instance, PlanData]:
    """The instance in a plan's situation, and the plan's data. Raises InputError if not valid."""
    problem = instance_of(instance).as_recorded(source := plan_source(plan))
    problem.check(source).require_valid()
    return problem, problem.plan_data(source)


def _lost(given: Instance, next_round: Instance) -> str:
    """The incidents and pins that an instance was given, but that its next round does not have."""
    own = [n for n in (*given.situation.incidents, *given.situation.pins) if not n.is_filed]
    record = next_round.published.record_in(next_round.issued or {}).entries if own else ()
    known = {(entry.flag, entry.text) for entry in record}
    known |= {(notice.flag, notice.text) for notice in next_round.situation.notices}
    return " ".join(str(notice) for notice in own if (notice.flag, notice.text) not in known)


def _published(given: Imported | PathOrData, objective: str | None) -> Instance:
    source = given.data if isinstance(given, Imported) else _source(given)
    instance = read_instance(source, objective)
    if isinstance(given, Imported):
        instance.name = bare_name(Path(given.name))
    instance.provenance = Provenance(source, named_encoding())
    return instance


def _source(given: PathOrData) -> Source:
    if isinstance(given, str | os.PathLike):
        return Path(given)
    return _texts(given) if isinstance(given, Mapping) and _has_tables(given) else given


def _has_tables(data: Mapping[str, object]) -> bool:
    """Whether a dict holds frames or CSV texts, and is no JSON data."""
    are_texts = all(isinstance(own, str) and "\n" in own for own in data.values())
    return are_texts or any(map(is_frame, data.values()))


def _texts(tables: Mapping[str, object]) -> dict[str, str]:
    """Tables as the texts of a folder's files."""
    texts: dict[str, str] = {}
    for name, table in tables.items():
        file = str(name) if PurePosixPath(str(name)).suffix else f"{name}.csv"
        if file in texts:
            raise InputError(file, "this table is given twice. Keep one.")
        if not (is_frame(table) or isinstance(table, str)):
            problem = f"this is a {type(table).__name__}. Pass a data frame, or a CSV text."
            raise InputError(str(name), problem)
        texts[file] = csv_text(table, file) if is_frame(table) else str(table)
    return texts


def _is_issued(instance: Instance, plan: Source) -> bool:
    with suppress(InputError):  # what is wrong with the plan is for the checker to say
        return instance.situation.is_next_round and instance.plan_data(plan) == instance.issued
    return False
