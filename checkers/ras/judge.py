"""The verdict on a movement plan: its violations, or else its cost."""

from collections import Counter
from collections.abc import Iterator

from checkers.ras import rules
from checkers.ras.cost import TERMS, train_cost
from checkers.ras.plan import Journey
from checkers.ras.rules import Stay
from checkers.ras.territory import Territory, Train
from recovery.verdict import Verdict, Violation


def check(territory: Territory, plan: list[Journey]) -> Verdict:
    """The verdict on a plan: its violations, or else its cost."""
    found, stays = list(_same_trains(territory, plan)), list[Stay]()
    for train, journey in _known(territory, plan):
        own = stays_of(territory, train, journey)
        found += rules.path(territory, train, journey)
        found += rules.ending(territory, train, journey)
        found += rules.times(own)
        stays += own
    found += rules.sidings(territory, stays)
    found += rules.heavy(territory, stays)
    found += rules.closures(territory, stays)
    found += rules.separation(stays)
    return Verdict(found) if found else Verdict(breakdown=breakdown(territory, plan))


def breakdown(territory: Territory, plan: list[Journey]) -> dict[str, float]:
    costs = costs_by_train(territory, plan).values()
    return {term: round(sum(cost[term] for cost in costs), 6) for term in TERMS}


def costs_by_train(territory: Territory, plan: list[Journey]) -> dict[Train, dict[str, float]]:
    return {
        train: train_cost(territory, train, stays_of(territory, train, journey))
        for train, journey in _known(territory, plan)
    }


def _known(territory: Territory, plan: list[Journey]) -> list[tuple[Train, Journey]]:
    known = (journey for journey in plan if journey.train in territory.trains)
    return list({territory.trains[journey.train]: journey for journey in known}.items())


def _same_trains(territory: Territory, plan: list[Journey]) -> Iterator[Violation]:
    counts = Counter(journey.train for journey in plan)
    for name in dict.fromkeys([*territory.trains, *counts]):
        if name not in territory.trains:
            yield Violation("trains", f"Train {name} is not in the instance.", (name,))
        elif counts[name] != 1:
            yield Violation("trains", f"Train {name} is listed {counts[name]} times.", (name,))


def stays_of(territory: Territory, train: Train, journey: Journey) -> list[Stay]:
    """A train's stays, up to the last that begins within the horizon or right at its end."""
    arcs, horizon = {train.ends_of(arc): arc for arc in territory.arcs}, territory.horizon
    judged, clock = 0, horizon
    for count, (_, entry, exit_) in enumerate(journey.movements, 1):
        judged = count if min(entry, clock + rules.TOLERANCE) < horizon else judged
        clock = exit_
    return [
        Stay(train, arcs[ends], entry, exit_, territory.running_time(train, arcs[ends]))
        for ends, entry, exit_ in journey.movements[:judged]
        if ends in arcs
    ]
