"""Plans that each reverse one decision of the best."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from recovery.plugins import Instance, PlanData, Reversal
from recovery.solving.clock import Clock, OutOfTime
from recovery.solving.driver import run_method
from recovery.solving.result import Alternative, Result
from recovery.solving.run import NO_SEARCH
from recovery.solving.settings import Settings
from recovery.solving.side_runs import optional_step, side_settings, with_plan
from recovery.text.errors import InputError

TRIES_PER_ALTERNATIVE = 3
SPARE_TRY = 0.5
SETTING_UP = 10
"""An alternative's first plan takes about as long as so many checks."""
_Found = tuple[Reversal, PlanData]


def with_alternatives(
    instance: Instance, settings: Settings, clock: Clock, limit: float, result: Result
) -> Result:
    """The result with its alternatives. One that is cheaper than the plan takes its place."""
    found, search = list[Alternative](), _alternatives(instance, settings, clock, limit, result)
    with suppress(OutOfTime):
        while alternative := optional_step(clock, partial(next, search, None)):
            found.append(alternative)
    found.sort(key=lambda alternative: alternative.cost)
    clock.limit = limit
    assert result.plan is not None and result.cost is not None
    if found and found[0].cost < result.cost:
        former = Alternative(f"The opposite of: {found[0].text}", result.cost, result.plan)
        with suppress(OutOfTime):
            result = optional_step(clock, partial(with_plan, instance, result, found[0].plan))
            found = sorted([former, *found[1:]], key=lambda alternative: alternative.cost)
    notes = [*result.notes]
    if len(found) < settings.alternatives:
        hint = " More time may find more." * (settings.time_limit is not None)
        notes.append(f"Only {len(found)} of {settings.alternatives} alternatives were found.{hint}")
    return replace(result, alternatives=found, notes=notes, seconds=clock.elapsed)


def _alternatives(
    instance: Instance, settings: Settings, clock: Clock, limit: float, result: Result
) -> Iterator[Alternative]:
    """The alternatives as they are found. Of any two, one lacks what the other reverses."""
    found, tries = list[_Found](), TRIES_PER_ALTERNATIVE * settings.alternatives
    aside = replace(side_settings(settings), start_from=result.plan)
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
    """A reversal that an alternative has made in passing may lead to it again, so it waits."""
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
