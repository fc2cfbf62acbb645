"""A run with all that a controller asks of it: the plan, what pins cost, and alternatives."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from recovery.plugins import Instance, PlanData, Reversal
from recovery.solving.clock import Clock, OutOfTime
from recovery.solving.deadline import Value, in_time
from recovery.solving.driver import (
    METHOD_OVERTIME,
    Watch,
    deadline_of,
    no_result,
    require_fit,
    run_method,
    time_limit_of,
)
from recovery.solving.result import Alternative, Result
from recovery.solving.run import NO_SEARCH, Encoded, Run
from recovery.solving.settings import Settings
from recovery.text.bulk import rare_collections
from recovery.text.errors import InputError

UNPINNED_SHARE = 1 / 3
"""Of the time. The pinned run starts from that plan."""
ALTERNATIVES_SHARE = 1 / 2
TRIES_PER_ALTERNATIVE = 3
SPARE_TRY = 0.5
SETTING_UP = 10
"""An alternative's first plan takes about as long as so many checks."""
_Found = tuple[Reversal, PlanData]
NO_NEWS = "The issued plan still holds, so nothing changes."


@rare_collections()
def inquire(
    instance: Instance,
    settings: Settings,
    clock: Clock,
    watch: Watch = lambda _: None,
    stand_in: Callable[[Run], None] | None = None,
    deadline: float | None = None,
) -> Result:
    """All runs share the time limit. `watch` is given the main one.

    A first plan may take until the `deadline`, which is by default the time limit.
    """
    require_fit(instance, settings)
    clock.deadline = deadline or deadline_of(instance.domain, settings)
    try:
        return _inquire(instance, settings, clock, watch, stand_in)
    except OutOfTime:
        return no_result(settings.method, clock, instance)


def _inquire(
    instance: Instance,
    settings: Settings,
    clock: Clock,
    watch: Watch,
    stand_in: Callable[[Run], None] | None,
) -> Result:
    """Raises OutOfTime only before there is a plan."""
    unpinned, free_cost = in_time(clock, instance.without_pins), None
    if instance.issued is not None:
        settings = replace(settings, start_from=instance.issued)
        if (cost := in_time(clock, partial(instance.check, instance.issued)).cost) is not None:
            result = run_method(instance, settings, clock, watch, partial(_keep_issued, cost))
            # Pins that the issued plan keeps cost nothing.
            return replace(result, cost_without_pins=result.cost) if unpinned else result
    limit = time_limit_of(instance.domain, settings)
    own_limit = _end_of(1 - ALTERNATIVES_SHARE, clock, limit) if settings.alternatives else limit
    if unpinned:
        end = _end_of(UNPINNED_SHARE, clock, own_limit)
        start, free_cost = _without_pins(unpinned, settings, clock, end)
        settings = replace(settings, start_from=start or settings.start_from)
    result = run_method(instance, settings, clock, watch, stand_in, own_limit)
    if NO_SEARCH in result.notes and clock.elapsed < limit and own_limit < limit:
        # Loading took the plan's share, and the plan matters more than its alternatives.
        again = run_method(instance, settings, clock, watch, stand_in, limit)
        result = result if again.plan is None else again
    if settings.alternatives and result.plan is not None:
        result = _with_alternatives(instance, settings, clock, limit, result)
    if unpinned and free_cost is not None and result.plan is not None:
        with suppress(OutOfTime):
            free_cost = _closing(clock, partial(_least_cost, unpinned, free_cost, result))
        result = replace(result, cost_without_pins=free_cost)
    return result


def _closing(clock: Clock, step: Callable[[], Value]) -> Value:
    """A step that the plan can do without. Raises OutOfTime if it hangs."""
    return in_time(clock, step, lambda: METHOD_OVERTIME)


def _end_of(share: float, clock: Clock, limit: float) -> float:
    """A share is of the time that is left after starting and reading."""
    return clock.elapsed + share * (limit - clock.elapsed)


def _least_cost(unpinned: Instance, free_cost: float, result: Result) -> float:
    """The pinned plan may be the better one, unless only a pin allows it, as to cancel a train."""
    if (result.cost or 0) >= free_cost:
        return free_cost
    cost = unpinned.check(result.plan or {}).cost
    return free_cost if cost is None else min(cost, free_cost)


def _keep_issued(cost: float, run: Run) -> None:
    run.note(NO_NEWS)
    if run.settings.alternatives:
        run.note("With no new decision to reverse, there are no alternatives.")
    run.offer(Encoded(run.instance.issued or {}), cost)


def _without_pins(
    unpinned: Instance, settings: Settings, clock: Clock, limit: float
) -> tuple[PlanData | None, float | None]:
    """The plan that the pins overrule, and its cost: the user's own, if that is valid."""
    start = settings.start_from
    if start is not None and (verdict := in_time(clock, partial(unpinned.check, start))).valid:
        return None, verdict.cost
    result = run_method(unpinned, _aside(settings), clock, limit=limit)
    return result.plan, result.cost


def _aside(settings: Settings) -> Settings:
    return replace(settings, write_model=None, allow_conflicts=False)


def _with_alternatives(
    instance: Instance, settings: Settings, clock: Clock, limit: float, result: Result
) -> Result:
    found, search = list[Alternative](), _alternatives(instance, settings, clock, limit, result)
    with suppress(OutOfTime):
        while alternative := _closing(clock, partial(next, search, None)):
            found.append(alternative)
    found.sort(key=lambda alternative: alternative.cost)
    clock.limit = limit
    assert result.plan is not None and result.cost is not None
    if found and found[0].cost < result.cost:
        former = Alternative(f"The opposite of: {found[0].text}", result.cost, result.plan)
        with suppress(OutOfTime):
            result = _closing(clock, partial(_adopting, instance, result, found[0].plan))
            found = sorted([former, *found[1:]], key=lambda alternative: alternative.cost)
    notes = [*result.notes]
    if len(found) < settings.alternatives:
        hint = " More time may find more." * (settings.time_limit is not None)
        notes.append(f"Only {len(found)} of {settings.alternatives} alternatives were found.{hint}")
    return replace(result, alternatives=found, notes=notes, seconds=clock.elapsed)


def _alternatives(
    instance: Instance, settings: Settings, clock: Clock, limit: float, result: Result
) -> Iterator[Alternative]:
    """Each reverses a decision of the plan. Of any two, one lacks what the other reverses."""
    found, tries = list[_Found](), TRIES_PER_ALTERNATIVE * settings.alternatives
    aside = replace(_aside(settings), start_from=result.plan)
    reversals = _fresh_first(instance.reversals(result.plan or {}), found)
    setting_up = SETTING_UP * _seconds_to_check(instance, result.plan or {}, clock)
    while tries and (wanted := settings.alternatives - len(found)):
        clock.limit = limit
        if clock.remaining <= setting_up or not (reversal := next(reversals, None)):
            return
        tries -= 1
        # While there are tries to spare, time is kept for one that fails.
        share = clock.remaining / (wanted + (tries >= wanted) * SPARE_TRY)
        end = limit if limit == math.inf else limit - clock.remaining + share
        plan = _reversing(reversal, aside, clock, end)
        if not plan or any(reversal.is_made(old) and own.is_made(plan) for own, old in found):
            continue
        if (verdict := instance.check(plan)).cost is not None:
            found.append((reversal, plan))
            yield Alternative(reversal.text, verdict.cost, instance.annotate(plan, verdict).plan)


def _fresh_first(reversals: Iterator[Reversal], found: list[_Found]) -> Iterator[Reversal]:
    """One that an alternative has made in passing may lead to that plan again, so it waits."""
    waiting = []
    for reversal in reversals:
        if any(reversal.is_made(plan) for _, plan in found):
            waiting.append(reversal)
        else:
            yield reversal
    yield from waiting


def _seconds_to_check(instance: Instance, plan: PlanData, clock: Clock) -> float:
    """The clock's reserve would say too much, since the first check also loads the checker."""
    began = clock.elapsed
    instance.check(plan)
    return clock.elapsed - began


def _reversing(reversal: Reversal, settings: Settings, clock: Clock, end: float) -> PlanData | None:
    """A plan that had no search would make the reversal look far dearer than it is."""
    try:
        result = run_method(reversal.instance, settings, clock, limit=end)
    except InputError:  # the method cannot model the pin, which may depend on its parameters
        result = run_method(reversal.instance, _by_auto(settings), clock, limit=end)
    plan = result.plan
    return plan if plan and reversal.is_made(plan) and NO_SEARCH not in result.notes else None


def _by_auto(settings: Settings) -> Settings:
    return replace(settings, method="auto", params={}, sapi_model=None)


def _adopting(instance: Instance, result: Result, plan: PlanData) -> Result:
    verdict = instance.check(plan)
    data, changes, counts = instance.annotate(plan, verdict)
    cost, breakdown = verdict.cost, dict(verdict.breakdown)
    return replace(
        result, plan=data, cost=cost, breakdown=breakdown, changes=changes, counts=counts
    )
