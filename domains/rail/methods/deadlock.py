"""When insertion fails: plan the troublesome trains exactly, or prove that they clash."""

from contextlib import suppress

from domains.rail.engine.loading import load
from domains.rail.engine.schedule import Schedule
from domains.rail.methods.feasibility import Undecided, find_plan
from domains.rail.methods.insertion import USUAL_PUSH_SECONDS, Inserter
from domains.rail.model.graph import Graph
from domains.rail.model.instance import RailInstance
from recovery.solving.clock import Clock
from recovery.solving.run import NoPlan

LISTED_TRAINS = 12


def untangle(instance: RailInstance, inserter: Inserter, clock: Clock) -> Schedule:
    """Each train that cannot be inserted joins those that are planned exactly.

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
        raise _proven(instance, _fewest(graph, exact, clock))
    raise _unproven(instance, exact)


def _fewest(graph: Graph, clash: list[int], clock: Clock) -> list[int]:
    """Drops each train without which the others still clash, as far as time allows."""
    with suppress(Undecided):
        for train in list(clash):
            others = [other for other in clash if other != train]
            if others and find_plan(graph, others, clock) is None:
                clash = others
    return clash


def _proven(instance: RailInstance, trains: list[int]) -> NoPlan:
    names = _names(instance, trains)
    fault = "clash, even" if len(names) > 1 else "cannot run, even"
    reason = (
        f"There is no plan, and that is proven: {_listed(names)} {fault} with no other train about."
    )
    return NoPlan(f"{reason} {instance.advice}", names, proven=True)


def _unproven(instance: RailInstance, trains: list[int]) -> NoPlan:
    names = _names(instance, trains)
    reason = "No plan was found, but it is not proven that there is none."
    return NoPlan(f"{reason} No way was found for {_listed(names)}.", names, proven=False)


def _names(instance: RailInstance, trains: list[int]) -> tuple[str, ...]:
    return tuple(name for train in sorted(trains) for name in instance.train_names(train))


def _listed(names: tuple[str, ...]) -> str:
    if len(names) > LISTED_TRAINS:
        names = (*names[:LISTED_TRAINS], f"{len(names) - LISTED_TRAINS} more")
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))
