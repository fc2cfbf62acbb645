"""Whether a service is worth timing as it is, before the flow has proposed another."""

from domains.rail.problem.service.estimates import Estimates
from domains.rail.problem.service.pricing import service_changes
from domains.rail.problem.service.rules import ServiceRules
from domains.rail.problem.service.workings import Service
from domains.rail.problem.trains import Call, Event, Run

SWAPS_WORTH = 4
"""So many changes of vehicle are a usual cure: a swap has two, and seldom saves all."""
LONG_WAIT, MANY_HINDERED, MANY_CUTS = 30 * 60, 12, 10


def is_promising(rules: ServiceRules, alone: Estimates, service: Service, bound: float) -> bool:
    """It is not if it blocks a platform, cuts far too much, or meets closures long or often."""
    if not rules.allow(service):
        return False
    if any(
        rules.is_left(rules.train(service, own[-1].train), own[-1].end) for own in service.duties
    ):
        return False
    fee = sum(change.cost for change in service_changes(rules, service))
    hindered = 0
    for (name, first, last, _), passings in alone.timings(service).items():
        if len(passings) <= last - first:
            return False
        train = rules.train(service, name)
        if any(map(_meets_closure, train.stretch(first, last).stays())):
            hindered += 1
            if passings[-1].arrival - _expected(train.call(last).start) > LONG_WAIT:
                return False
    return hindered <= MANY_HINDERED and fee <= 2 * bound + MANY_CUTS * rules.prices.cut


def may_gain_by_changing(rules: ServiceRules, alone: Estimates, service: Service) -> bool:
    """Whether another service is clearly worth a look, before this one has been timed.

    It is if incidents have taken trains from this one, or if its trains lose much by waiting for
    their vehicles or by running at all.
    """
    is_costly = alone.avoidable_cost(service) > SWAPS_WORTH * rules.prices.vehicle_change
    return is_costly or service != rules.told


def _meets_closure(stay: Call | Run) -> bool:
    track = None if stay.start.is_past else stay.issued or stay.track
    enters, leaves = _expected(stay.start), _expected(stay.end)
    return any(
        start < leaves and enters < until for start, until in (track.closures if track else ())
    )


def _expected(event: Event) -> int:
    return event.planned if event.issued is None else event.issued
