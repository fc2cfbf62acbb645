"""Running one method on one instance."""

import math
from collections.abc import Callable
from functools import partial
from pkgutil import resolve_name

from recovery.plugins import Instance, Method
from recovery.solving.clock import Clock
from recovery.solving.result import Result, Status
from recovery.solving.run import NoPlan, Run
from recovery.solving.settings import Settings
from recovery.text.bulk import rare_collections
from recovery.text.errors import InputError
from recovery.text.writing import require_writable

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
    """A `stand_in` offers the plans in place of the method. A `limit` overrides the settings'."""
    run = Run(instance, settings, clock)
    require_fit(instance, settings)
    clock.limit = limit or time_limit_of(instance, settings)
    watch(run)
    failure = NoPlan("No plan was found. That does not prove that there is none.", (), proven=False)
    try:
        (stand_in or partial(resolve_name(run.method.function), instance))(run)
    except NoPlan as raised:
        failure = raised
    except KeyboardInterrupt:
        clock.interrupted = True
        failure = NoPlan("Interrupted before the first plan.", (), proven=False)
    run.check_best()
    return _result(run, failure)


def time_limit_of(instance: Instance, settings: Settings) -> float:
    default = instance.domain.default_limit if settings.open_ended else math.inf
    return settings.time_limit or default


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


def _result(run: Run, failure: NoPlan) -> Result:
    plan, first, bound = run.checked, run.first_verdict, run.lower_bound
    status: Status = "infeasible" if failure.proven else "unknown"
    if plan:
        status = "optimal" if bound is not None and plan.cost <= bound + 1e-6 else "feasible"
        bound = plan.cost if status == "optimal" else bound
    return Result(
        status=status,
        cost=plan.cost if plan else None,
        lower_bound=None if status == "infeasible" else bound,
        breakdown=dict(plan.verdict.breakdown) if plan else {},
        plan=plan.data if plan else None,
        changes=plan.changes if plan else [],
        counts=plan.counts if plan else {},
        method=run.method.name,
        seconds=run.clock.elapsed,
        first_plan_seconds=run.first_plan_seconds,
        first_plan_cost=first.cost if first else None,
        first_plan_breakdown=dict(first.breakdown) if first else {},
        progress=run.progress,
        bounds=run.bounds,
        iterations=run.iterations,
        stopped_by="interrupt" if run.clock.interrupted else run.stopped_by,
        reason=None if plan else str(failure),
        clash=() if plan else failure.clash,
        notes=run.notes,
        draft=None if plan else run.draft,
        _instance=run.instance,
    )
