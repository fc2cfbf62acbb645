"""Why a service has no plan, where that shows without a search."""

from collections.abc import Sequence
from typing import NamedTuple

from domains.rail.problem.entity import NEVER
from domains.rail.problem.facts import Closure, Pin
from domains.rail.problem.service.estimates import Estimates
from domains.rail.problem.service.rules import ServiceRules
from domains.rail.problem.service.workings import Service, Working
from recovery.plan.explanation import listed

NAMED = 6


class Obstacle(NamedTuple):
    """The reason that a service has no plan, and the trains that it is about."""

    text: str
    trains: tuple[str, ...]


def why_not(rules: ServiceRules, alone: Estimates, service: Service) -> Obstacle | None:
    """Why a service has no plan, if a rule or a closure with no end shows that it has none."""
    if not rules.allow(service):
        cause = listed([pin.name for pin in rules.day.of(Pin)] or ["what has happened"])
        return Obstacle(f"the trains and vehicles as they stand go against {cause}.", ())
    if closures := [own.name for own in rules.day.of(Closure) if own.until == NEVER]:
        timings = sorted(
            alone.timings(service).items(), key=lambda own: _due(rules, service, own[0])
        )
        stuck = [own.train for own, passings in timings if len(passings) <= own.last - own.first]
        if names := tuple(dict.fromkeys(stuck)):
            text = f"{listed(names, NAMED)} would wait for good at {listed(closures)}."
            return Obstacle(text + _advice_on_couplings(rules, names), names)
    return None


def _advice_on_couplings(rules: ServiceRules, stuck: Sequence[str]) -> str:
    """What to do about stuck trains that split or merge, which no service can cut off."""
    coupled = {train.name for train in rules.whole.published.coupled.values()}
    if not (names := [name for name in stuck if name in coupled]):
        return ""
    rule = f"A plan cannot drop the splitting or merging of {listed(names, NAMED)}"
    return f" {rule}: give the closure an end, or use --cancel."


def _due(rules: ServiceRules, service: Service, working: Working) -> int:
    return rules.train(service, working.train).call(working.first).end.planned
