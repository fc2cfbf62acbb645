"""Running one method on one instance."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import cast

from recovery.plugins import Domain, Instance, Method
from recovery.plugins.hooks import loaded
from recovery.solving.clock import Clock, OutOfTime
from recovery.solving.deadline import in_time
from recovery.solving.result import Result
from recovery.solving.run import RESERVE_FACTOR, NoPlan, Run
from recovery.solving.settings import Settings
from recovery.text.bulk import rare_collections
from recovery.text.errors import InputError
from recovery.text.writing import require_writable

METHOD_OVERTIME, CHECK_OVERTIME = 0.5, 1.0
"""Seconds past the deadline that are not worth losing a plan for."""
LONGEST_WAIT = 60.0
"""Seconds, for a first plan under the default limit."""
NOT_FOUND = "No plan was found. That does not prove that there is none."
MORE_TIME = "Allow more time."
NO_TIME = f"No plan was found within the time limit. {MORE_TIME}"
INTERRUPTED = "Interrupted before the first plan."

Watch = Callable[[Run], None]


@rare_collections()
def run_method(
    instance: Instance,
    settings: Settings,
    clock: Clock,
    watch: Watch = lambda _: None,
    stand_in: Callable[[Run], None] | None = None,
    limit: float | None = None,
) -> Result:
    """A `stand_in` offers the plans in place of the method. A `limit` overrides the settings'.

    A first plan may outlast the limit, but nothing outlasts the clock's deadline.
    """
    run = Run(instance, settings, clock)
    require_fit(instance, settings)
    clock.limit = limit or time_limit_of(instance.domain, settings)
    watch(run)
    method = stand_in or _solve
    failure = None
    try:
        in_time(clock, partial(method, run), partial(_overtime, run))
    except NoPlan as raised:
        failure = raised
    except OutOfTime:
        run.stopped_by = "time_limit"
        if run.checked and not run.iterations:
            run.end_unsearched()
    except KeyboardInterrupt:
        clock.interrupt()
    if run.checked:
        with suppress(OutOfTime):
            in_time(clock, run.check_best, lambda: CHECK_OVERTIME)
    return result_of(run, failure)


def _solve(run: Run) -> None:
    loaded(run.method.function)(run.instance, run)
    run.clock.finishing = 0.0
    if run.instance.domain.finisher and run.best is not None:
        loaded(run.instance.domain.finisher)(run.instance, run)


def _overtime(run: Run) -> float:
    """A method that hangs is given up early enough for its best plan to be checked."""
    if run.best is None:
        return 0
    has_better_plan = len(run.progress) > 1
    return METHOD_OVERTIME - has_better_plan * run.clock.reserve / RESERVE_FACTOR


def time_limit_of(domain: Domain, settings: Settings) -> float:
    default = domain.default_limit if settings.open_ended else math.inf
    return settings.time_limit or default


def deadline_of(domain: Domain, settings: Settings) -> float:
    """When even a first plan is given up. A user who set no limit would rather wait for one."""
    limit = time_limit_of(domain, settings)
    return max(limit, LONGEST_WAIT) if settings.open_ended else limit


def require_fit(instance: Instance, settings: Settings) -> None:
    method = instance.domain.method(settings.method)
    if instance.format not in method.formats:
        problem = f'"{method.name}" does not take the {instance.format} format.'
        raise InputError("--method", f"{problem} See `recover methods`.")
    instance.refuse_features(method.lacks, method.name)
    if settings.write_model and not method.has_model:
        fix = _use_another(instance, lambda other: other.has_model)
        raise InputError("--write-model", f'method "{method.name}" has no model to write. {fix}')
    if settings.allow_conflicts and not method.allows_conflicts:
        fix = _use_another(instance, lambda other: other.allows_conflicts)
        problem = f'method "{method.name}" makes only valid plans.'
        raise InputError("--allow-conflicts", f"{problem} {fix}")
    settings.require_fit(method)
    if settings.write_model:
        require_writable([settings.write_model], instance.inputs)


def _use_another(instance: Instance, is_able: Callable[[Method], bool]) -> str:
    others = [
        m.name for m in instance.domain.methods if is_able(m) and instance.format in m.formats
    ]
    return f"Add --method {others[0]}." if others else "Leave the option out."


def result_of(run: Run, failure: NoPlan | None = None) -> Result:
    """The run as it stands, with the last plan that was checked."""
    plan, first, bound = run.checked, run.first_verdict, run.lower_bound
    result = replace(
        no_result(run.method.name, run.clock, run.instance),
        lower_bound=bound,
        progress=list(run.progress),
        bounds=list(run.bounds),
        iterations=run.iterations,
        notes=list(run.notes),
    )
    if plan is None:
        return replace(_explained(result, run, failure), draft=run.draft)
    is_optimal = bound is not None and plan.cost <= bound + 1e-6
    return replace(
        result,
        status="optimal" if is_optimal else "feasible",
        cost=plan.cost,
        lower_bound=plan.cost if is_optimal else bound,
        breakdown=dict(plan.verdict.breakdown),
        plan=plan.data,
        changes=plan.changes,
        counts=plan.counts,
        first_plan_seconds=run.first_plan_seconds,
        first_plan_cost=first.cost if first else None,
        first_plan_breakdown=dict(first.breakdown) if first else {},
        stopped_by="interrupt" if run.clock.interrupted else run.stopped_by,
        reason=None,
    )


def no_result(method: str, clock: Clock, instance: Instance | None = None) -> Result:
    """The result of a run whose time has ended before its first plan, or even while reading."""
    return Result(
        status="unknown",
        cost=None,
        lower_bound=None,
        breakdown={},
        plan=None,
        changes=[],
        counts={},
        method=method,
        seconds=clock.elapsed,
        first_plan_seconds=None,
        first_plan_cost=None,
        first_plan_breakdown={},
        progress=[],
        bounds=[],
        iterations=0,
        stopped_by="interrupt" if clock.interrupted else "time_limit",
        reason=INTERRUPTED if clock.interrupted else NO_TIME,
        clash=(),
        notes=list(instance.notes) if instance else [],
        _instance=cast(Instance, instance),  # only writing a plan needs it
    )


def _explained(result: Result, run: Run, failure: NoPlan | None) -> Result:
    """The result with why it has no plan. Without a proof, that may be the lack of time."""
    if failure and failure.proven:
        result = replace(result, status="infeasible", lower_bound=None)
    elif run.clock.remaining <= 0:
        if failure is None:
            return result
        advice = "" if run.clock.interrupted else f" {MORE_TIME}"
        return replace(result, reason=f"{failure}{advice}", clash=failure.clash)
    stopped_by = "interrupt" if run.clock.interrupted else run.stopped_by
    reason, clash = (str(failure), failure.clash) if failure else (NOT_FOUND, ())
    return replace(result, reason=reason, clash=clash, stopped_by=stopped_by)
