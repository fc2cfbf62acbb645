"""What the runs beside the main one share: those without the pins, and those for alternatives."""

from collections.abc import Callable
from dataclasses import replace

from recovery.plugins import Instance, PlanData
from recovery.solving.clock import Clock
from recovery.solving.deadline import Value, in_time
from recovery.solving.driver import METHOD_OVERTIME, run_method
from recovery.solving.result import Result
from recovery.solving.settings import Settings


def side_settings(settings: Settings) -> Settings:
    """The settings less what only the main run writes."""
    return replace(settings, write_model=None, allow_conflicts=False)


def run_aside(instance: Instance, settings: Settings, clock: Clock, limit: float) -> Result:
    """A run whose plan is never written, so that it keeps no time back for files."""
    writes_files, clock.writes_files = clock.writes_files, False
    try:
        return run_method(instance, side_settings(settings), clock, limit=limit)
    finally:
        clock.writes_files = writes_files


def optional_step(clock: Clock, step: Callable[[], Value]) -> Value:
    """Takes a step that the plan can do without. Raises OutOfTime if it hangs."""
    return in_time(clock, step, lambda: METHOD_OVERTIME)


def with_plan(instance: Instance, result: Result, plan: PlanData) -> Result:
    """The result with another valid plan in place of its own."""
    verdict = instance.check(plan)
    data, changes, counts = instance.annotate(plan, verdict)
    cost, breakdown = verdict.cost, dict(verdict.breakdown)
    return replace(
        result, plan=data, cost=cost, breakdown=breakdown, changes=changes, counts=counts
    )
