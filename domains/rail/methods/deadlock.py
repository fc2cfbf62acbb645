"""When insertion fails: plan the troublesome trains exactly, or prove that they clash."""

from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from domains.rail.engine.loading import load
from domains.rail.engine.schedule import Schedule
from domains.rail.methods.feasibility import Undecided, find_plan
from domains.rail.methods.insertion import USUAL_PUSH_SECONDS, Inserter
from domains.rail.model.instance import RailInstance, Rule
from recovery.plan.explanation import listed
from recovery.solving.clock import Clock
from recovery.solving.run import NoPlan
from recovery.text.errors import InputError

LISTED = 12
PROVEN = "There is no plan, and that is proven:"
Item = TypeVar("Item")


def plan_exactly(instance: RailInstance, inserter: Inserter, clock: Clock) -> Schedule:
    """A first schedule, in which each train that cannot be inserted is planned exactly.

    If these have no plan even with the line to themselves, the instance has none.
    """
    graph, order = inserter.graph, inserter.by_departure()
    exact = list(dict.fromkeys(inserter.failed))
    with suppress(Undecided):
        while (plan := find_plan(graph, exact, clock)) is not None:
            others = [train for train in order if train not in exact]
            schedule = load(graph, plan)
            if schedule is None:
                raise Undecided
            stuck = inserter.complete(schedule, others, USUAL_PUSH_SECONDS)
            if stuck is None:
                return schedule
            exact.append(stuck)
        raise diagnosed(instance, exact, clock)
    raise _unproven(instance, exact)


def _deletion_filter(items: list[Item], still_clash: Callable[[list[Item]], bool]) -> list[Item]:
    """The items that a clash needs. It drops the others in ever smaller batches, as time allows."""
    batch = len(items)
    with suppress(Undecided):
        while batch:
            for dropped in [items[first : first + batch] for first in range(0, len(items), batch)]:
                if still_clash(others := [item for item in items if item not in dropped]):
                    items = others
            batch //= 2
    return items


def diagnosed(instance: RailInstance, suspects: list[int], clock: Clock) -> NoPlan:
    """The NoPlan that names trains, and then rules, that have no plan even with all others gone."""
    trains = _deletion_filter(suspects, lambda kept: find_plan(instance.graph, kept, clock) is None)
    rules = instance.rules(trains)

    def still_clash(kept: list[Rule]) -> bool:
        if clock.remaining <= 0:
            raise Undecided
        with suppress(InputError):
            return find_plan(instance.graph_without({*rules} - {*kept}), trains, clock) is None
        return False

    # Each try is slow on a long day. The present and the incidents come first, and then the pins.
    cut = max((at + 1 for at, rule in enumerate(rules[:LISTED]) if rule.trains), default=LISTED)
    suspected = rules
    with suppress(Undecided):
        if len(rules) > cut and still_clash(rules[:cut]):
            suspected = rules[:cut]
    needed = _deletion_filter(suspected, still_clash)
    if len(needed) > LISTED:
        needed = []
    tied = (name for rule in needed for name in rule.trains)
    names = tuple(dict.fromkeys([*_names(instance, trains), *tied]))
    fault = f"{listed(names, LISTED)} {'clash' if len(names) > 1 else 'cannot run'}"
    reason = f"{PROVEN} {fault}, even with no other train about."
    if needed:
        reason += f" That follows from {listed([rule.name for rule in needed], LISTED)}."
    advice = [rule.advice for rule in needed if rule.advice]
    return NoPlan(" ".join([reason, *advice]), names, proven=True)


def _unproven(instance: RailInstance, trains: list[int]) -> NoPlan:
    names = _names(instance, trains)
    reason = "No plan was found, but it is not proven that there is none."
    return NoPlan(f"{reason} No way was found for {listed(names, LISTED)}.", names, proven=False)


def _names(instance: RailInstance, trains: list[int]) -> tuple[str, ...]:
    return tuple(name for train in sorted(trains) for name in instance.train_names(train))
