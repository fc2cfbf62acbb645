"""Solving an instance."""

import math
import signal
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path

from recovery.api.flags import Lifted, lifts_of
from recovery.api.progress import Callback, Watcher
from recovery.api.sources import InstanceLike, PathLike, PlanLike, instance_of, plan_source
from recovery.parameters import require_number
from recovery.plugins import Incidents, Instance, Source
from recovery.plugins.instance import Provenance
from recovery.situation.record import Record
from recovery.solving.clock import Clock, OutOfTime
from recovery.solving.deadline import in_time
from recovery.solving.driver import no_result
from recovery.solving.planning import make_plans
from recovery.solving.result import Result
from recovery.solving.run import Run
from recovery.solving.settings import Settings
from recovery.text.encodings import decoding
from recovery.text.errors import InputError
from recovery.text.memory import in_memory

ROUNDS = 3


def solve(
    instance: InstanceLike,
    *,
    time_limit: float | None = None,
    method: str = "auto",
    params: Mapping[str, object] | None = None,
    workers: int | None = None,
    seed: int = 0,
    iterations: int | None = None,
    start_from: PlanLike | None = None,
    lift: Lifted | Iterable[Lifted] = (),
    write_model: PathLike | None = None,
    sapi_model: PathLike | None = None,
    allow_conflicts: bool = False,
    alternatives: int = 0,
    encoding: str | None = None,
    db: PathLike | None = None,
    scheduler: str | None = None,
    rounds: int | None = None,
    progress: Callback | None = None,
) -> Result:
    """The best checked plan that a method finds. Ctrl-C returns the best so far.

    The keywords are the options of the command line. `time_limit` is in seconds, from this call.
    The situation that the plan to `start_from` records holds too, less what you `lift`.
    `progress` is called with each better plan, on the search's thread. It returns True to stop.
    """
    clock = Clock()
    start = None if start_from is None else plan_source(start_from)
    model, guide = (None if path is None else Path(path) for path in (write_model, sapi_model))
    budget = time_limit, method, params or {}, workers, seed, iterations
    settings = Settings(*budget, start, model, guide, allow_conflicts, alternatives)
    if not (progress is None or callable(progress)):
        raise InputError("progress", "this is no function. Pass one that takes a Progress.")
    with clock.stopped_by(signal.SIGINT), decoding(encoding):
        clock.deadline = time_limit or math.inf
        try:
            problem, origin = in_time(
                clock, partial(_starting_from, instance, start, lifts_of(lift))
            )
        except OutOfTime:
            return no_result(method, clock)
        settings, stand_in = on_cluster(problem, origin.source, settings, scheduler, rounds)

        def plan() -> Result:
            with Watcher(progress) as watcher:
                return make_plans(problem, settings, clock, watcher.watch, stand_in)

        return plan() if db is None else _kept(Path(db), problem, origin, settings, plan)


def on_cluster(
    problem: Instance, source: Source, settings: Settings, scheduler: str | None, rounds: int | None
) -> tuple[Settings, Callable[[Run], None] | None]:
    """The settings of the run here, and what takes its method's place."""
    require_number("--rounds", rounds, int, 1, 10**6)
    if scheduler is None:
        if rounds:
            raise InputError("--rounds", "they are a cluster's. Add --scheduler, or leave it out.")
        return settings, None
    filed = Record.of(problem.published.situation, None)
    if Record.of(problem.situation, problem.issued) != filed or not isinstance(source, Path):
        raise flags_on_cluster()
    from recovery.jobs.distributed_portfolio import portfolio_of, run_portfolio

    methods = portfolio_of(problem, settings)
    stand_in = partial(
        run_portfolio, path=source, methods=methods, address=scheduler, rounds=rounds or ROUNDS
    )
    return replace(settings, method=methods[0]), stand_in


def flags_on_cluster() -> InputError:
    fix = "Write them into a new instance with `recover convert`, and name that."
    return InputError("--scheduler", f"its workers read incidents only from the file. {fix}")


def _starting_from(
    given: InstanceLike, start: Source | None, lifts: Incidents
) -> tuple[Instance, Provenance]:
    """The instance in the run's situation, and what it was made of."""
    instance = instance_of(given)
    origin = instance.provenance or Provenance({})
    recorded = None if instance.situation.is_next_round else start
    return instance.amended(lifts, recorded), origin.with_flags(lifts, origin.held)


def _kept(
    db: Path, problem: Instance, origin: Provenance, settings: Settings, plan: Callable[[], Result]
) -> Result:
    from recovery.storage.recording import recording

    outputs = filter(None, [settings.write_model])
    with (
        decoding(origin.encoding),
        in_memory(origin.held),
        recording(db, origin.source, problem, origin.flags, settings, outputs) as recorder,
    ):
        result = plan()
        result = recorder.finish(result)
    return replace(result, run=recorder.run)
