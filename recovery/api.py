"""The front door for Python programs."""

import math
import os
import signal
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from recovery.finding import read_instance
from recovery.plugins import Instance, Source
from recovery.solving.clock import Clock, OutOfTime
from recovery.solving.deadline import in_time
from recovery.solving.driver import no_result
from recovery.solving.planning import make_plans
from recovery.solving.result import Result
from recovery.solving.settings import Settings
from recovery.text.encodings import decoding
from recovery.text.errors import InputError
from recovery.verdict import Verdict

PathOrData = str | os.PathLike[str] | Mapping[str, Any]


def read(
    source: PathOrData,
    *,
    objective: str | None = None,
    incidents: Mapping[str, str | Sequence[str]] | None = None,
    issued: PathOrData | None = None,
    encoding: str | None = None,
) -> Instance:
    """An instance from its path, or from what that holds. Raises InputError if it has faults.

    `objective` chooses what a plan costs, in a format that leaves that open. `incidents` has what
    would follow each flag of the command line: `{"delay": ["310@Palo Alto=15min"]}`.
    With the incident `now`, the instance continues the plan that was `issued`, and all that
    this records stays in force.
    `encoding` is that of the text files, if it is not to be told from their content.
    """
    if not isinstance(incidents or {}, Mapping):
        raise InputError("incidents", 'this is not a dict. Write {"delay": ["310=15min"]}.')
    listed = {name: _texts(given) for name, given in (incidents or {}).items() if given}
    start = None if issued is None else _source(issued)
    with decoding(encoding):
        instance = read_instance(_source(source), objective, listed, start)
    if issued is not None and not instance.situation.is_next_round:
        raise InputError("issued", 'it needs the present time. Add "now" to the incidents.')
    return instance


def solve(
    instance: Instance | PathOrData,
    *,
    time_limit: float | None = None,
    method: str = "auto",
    params: Mapping[str, object] | None = None,
    workers: int | None = None,
    seed: int = 0,
    iterations: int | None = None,
    start_from: PathOrData | None = None,
    write_model: str | os.PathLike[str] | None = None,
    sapi_model: str | os.PathLike[str] | None = None,
    allow_conflicts: bool = False,
    alternatives: int = 0,
    encoding: str | None = None,
) -> Result:
    """The best checked plan that a method finds. Ctrl-C returns the best so far.

    The arguments are the options of the command line. `time_limit` is in seconds, from this call.
    The situation that the plan to `start_from` records holds too.
    """
    clock = Clock()
    start = None if start_from is None else _source(start_from)
    model, guide = (None if path is None else Path(path) for path in (write_model, sapi_model))
    budget = time_limit, method, params or {}, workers, seed, iterations
    settings = Settings(*budget, start, model, guide, allow_conflicts, alternatives)
    with clock.stopped_by(signal.SIGINT), decoding(encoding):
        clock.deadline = time_limit or math.inf
        try:
            problem = in_time(clock, lambda: _starting_from(_instance(instance), start))
        except OutOfTime:
            return no_result(method, clock)
        return make_plans(problem, settings, clock)


def check(
    instance: Instance | PathOrData, plan: PathOrData, *, encoding: str | None = None
) -> Verdict:
    """The independent checker's verdict on a plan: a path, or data such as `Result.plan`.

    It is judged in the situation that it records, with the instance's own incidents. An instance
    that was read with an issued plan has the whole situation, and the record is not used.
    """
    with decoding(encoding):
        problem = _instance(instance).as_recorded(_source(plan))
        verdict = problem.verdict_on(_source(plan))
    return replace(verdict, notes=list(dict.fromkeys([*problem.reading_notes, *verdict.notes])))


def _starting_from(instance: Instance, start: Source | None) -> Instance:
    is_told = start is None or instance.situation.is_next_round
    return instance if is_told else instance.amended({}, start)


def _texts(given: object) -> list[str]:
    if isinstance(given, Iterable) and not isinstance(given, str):
        return list(map(str, given))
    return [str(given)]


def _instance(given: Instance | PathOrData) -> Instance:
    return given if isinstance(given, Instance) else read(given)


def _source(given: PathOrData) -> Source:
    return Path(given) if isinstance(given, str | os.PathLike) else given
