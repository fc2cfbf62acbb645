"""A run with all that a controller asks of it: the plan, what pins cost, and alternatives."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from recovery.plugins import Instance, PlanData
from recovery.situation.situation import Situation
from recovery.solving.alternatives import with_alternatives
from recovery.solving.clock import Clock, OutOfTime
from recovery.solving.deadline import in_time
from recovery.solving.driver import (
    Watch,
    deadline_of,
    no_result,
    require_fit,
    run_method,
    time_limit_of,
)
from recovery.solving.result import Result
from recovery.solving.run import NO_SEARCH, Encoded, Run
from recovery.solving.settings import Settings
from recovery.solving.side_runs import optional_step, run_aside, with_plan
from recovery.text.bulk import rare_collections

UNPINNED_SHARE = 1 / 3
"""Of the time, for the search without the pins."""
RELEASE_SHARE = 1 / 20
"""Of the time, to take the pins out of the pinned plan."""
ALTERNATIVES_SHARE = 1 / 2
NO_NEWS = "The issued plan still holds, so nothing changes."
NO_USABLE_NEWS = "The issued plan is kept, but may be wrong: live updates were left out."
NO_BETTER_PLAN = "The issued plan still holds, and no better one was found."


class _Unpinned(NamedTuple):
    """The best that is known of an instance without its pins."""

    instance: Instance
    cost: float
    is_optimal: bool
    plan: PlanData | None
    """None if the starting plan is as good."""


@rare_collections()
def make_plans(
    instance: Instance,
    settings: Settings,
    clock: Clock,
    watch: Watch = lambda _: None,
    stand_in: Callable[[Run], None] | None = None,
    deadline: float | None = None,
) -> Result:
    """The result of a request. Its runs share the time limit, and `watch` is given the main one.

    A first plan may take until the `deadline`, which is by default the time limit.
    """
    require_fit(instance, settings)
    clock.deadline = deadline or deadline_of(instance.domain, settings)
    try:
        result = _make_plans(instance, settings, clock, watch, stand_in)
    except OutOfTime:
        return no_result(settings.method, clock, instance)
    if not result.plan:
        return result
    notes = [*result.notes, *instance.notes_on(result.plan)]
    return replace(result, plan=instance.with_orders(result.plan), notes=notes)


def _make_plans(
    instance: Instance,
    settings: Settings,
    clock: Clock,
    watch: Watch,
    stand_in: Callable[[Run], None] | None,
) -> Result:
    """Raises OutOfTime only before there is a plan."""
    issued, issued_cost = instance.issued, None
    if issued is not None and (instance.situation.is_next_round or settings.start_from is None):
        settings = replace(settings, start_from=issued)
        is_of_use = instance.situation.may_keep_issued or not settings.is_quick
        if is_of_use and not instance.is_issued_void():
            issued_cost = in_time(clock, partial(instance.check, issued)).cost
        if issued_cost is not None and instance.situation.may_keep_issued:
            return _kept(instance, settings, clock, watch, issued_cost)
    limit = time_limit_of(instance.domain, settings)
    own_limit = _end_of(1 - ALTERNATIVES_SHARE, clock, limit) if settings.alternatives else limit
    unpinned = _search_without_pins(instance, settings, clock, own_limit)
    if unpinned and unpinned.plan and issued is None:
        settings = replace(settings, start_from=unpinned.plan)
    pinned_limit = _end_of(1 - RELEASE_SHARE, clock, own_limit) if unpinned else own_limit
    result = run_method(instance, settings, clock, watch, stand_in, pinned_limit)
    if NO_SEARCH in result.notes and clock.elapsed < limit and own_limit < limit:
        # Loading took the plan's share, and the plan matters more than its alternatives.
        again = run_method(instance, settings, clock, watch, stand_in, limit)
        result = result if again.plan is None else again
    if result.cost is None:
        return result
    if issued is not None and issued_cost is not None and issued_cost < result.cost:
        with suppress(OutOfTime):
            result = optional_step(clock, partial(with_plan, instance, result, issued))
            result = replace(result, notes=[*result.notes, NO_BETTER_PLAN])
    if unpinned and (result.cost or 0) < unpinned.cost and clock.elapsed < own_limit:
        unpinned = _released(result, unpinned, settings, clock, own_limit)
    if settings.alternatives:
        result = with_alternatives(instance, settings, clock, limit, result)
    return _with_pin_cost(result, unpinned, clock) if unpinned else result


def _end_of(share: float, clock: Clock, limit: float) -> float:
    """When a share is used up of the time that is left after starting and reading."""
    return clock.elapsed + share * (limit - clock.elapsed)


def _kept(
    instance: Instance, settings: Settings, clock: Clock, watch: Watch, cost: float
) -> Result:
    """The issued plan, which still holds. It would stand without new pins, so they cost nothing."""
    are_new = [pin.is_new for pin in instance.situation.pins]
    limit = time_limit_of(instance.domain, settings)
    is_mixed = any(are_new) and not all(are_new)
    unpinned = _search_without_pins(instance, settings, clock, limit) if is_mixed else None
    result = run_method(instance, settings, clock, watch, partial(_keep_issued, cost))
    if unpinned:
        return _with_pin_cost(result, unpinned, clock)
    if are_new and all(are_new):
        return replace(result, cost_without_pins=result.cost, pin_cost_is_estimate=True)
    return result


def _keep_issued(cost: float, run: Run) -> None:
    use = run.instance.feed_use
    run.note(NO_USABLE_NEWS if use and use.is_partial else NO_NEWS)
    if run.settings.alternatives:
        run.note("With no new decision to reverse, there are no alternatives.")
    run.offer(Encoded(run.instance.issued or {}), cost)


def _leaves_pins_unpriced(situation: Situation[Any], settings: Settings) -> bool:
    """Whether an earlier round has priced the pins, and this one is too urgent to repeat that."""
    is_urgent = situation.has_only_live_news or (settings.is_quick and situation.is_next_round)
    return is_urgent and not any(pin.is_new for pin in situation.pins)


def _search_without_pins(
    instance: Instance, settings: Settings, clock: Clock, limit: float
) -> _Unpinned | None:
    """The best plan without the pins, if there are any. A starting plan alone may be poor."""
    if _leaves_pins_unpriced(instance.situation, settings):
        return None
    if (free := in_time(clock, instance.without_pins)) is None:
        return None
    start = settings.start_from
    start_cost = None if start is None else in_time(clock, partial(free.check, start)).cost
    end = _end_of(UNPINNED_SHARE, clock, limit)
    result = run_aside(free, settings, clock, end)
    is_optimal = result.status == "optimal"
    if start_cost is not None and (result.cost is None or start_cost <= result.cost):
        return _Unpinned(free, start_cost, is_optimal, None)
    return None if result.cost is None else _Unpinned(free, result.cost, is_optimal, result.plan)


def _released(
    pinned: Result, unpinned: _Unpinned, settings: Settings, clock: Clock, limit: float
) -> _Unpinned:
    """The search without pins did worse than that with them, so it goes on from the pinned plan."""
    result = run_aside(unpinned.instance, replace(settings, start_from=pinned.plan), clock, limit)
    if result.cost is None or unpinned.cost <= result.cost:
        return unpinned
    return unpinned._replace(cost=result.cost, plan=result.plan)


def _with_pin_cost(result: Result, unpinned: _Unpinned, clock: Clock) -> Result:
    """The pinned plan may be the better one, unless only a pin allows it, as to cancel a train."""
    cost = unpinned.cost
    if (result.cost or 0) < cost:
        with suppress(OutOfTime):
            own = optional_step(clock, partial(unpinned.instance.check, result.plan or {})).cost
            cost = cost if own is None else min(own, cost)
    is_proven = unpinned.is_optimal and result.status == "optimal"
    return replace(result, cost_without_pins=cost, pin_cost_is_estimate=not is_proven)
