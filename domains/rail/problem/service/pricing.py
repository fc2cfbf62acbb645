"""What a service costs in itself, whatever its times."""

from collections import Counter
from collections.abc import Iterator, Sequence

from domains.rail.problem.changes import broken_link, cancellation_of, new_orders
from domains.rail.problem.links import Connection
from domains.rail.problem.service.cutting import part_names
from domains.rail.problem.service.empty_runs import running_time
from domains.rail.problem.service.rules import ServiceRules
from domains.rail.problem.service.workings import OWN_VEHICLE, End, Formation, Service, Working
from domains.rail.problem.trains import Call, Train, way_of
from recovery.plan.changes import Change


def service_changes(rules: ServiceRules, service: Service) -> Iterator[Change]:
    """A service's priced changes: cuts, cancellations, vehicles and empty runs."""
    cut = set()
    for train in (own for own in rules.whole.trains if not own.like):
        parts = service.by_train.get(train.name, ())
        if len(parts) != 1 or parts[0].last - parts[0].first < len(train.runs):
            cut.add(train)
            yield from _gaps(rules, train, parts) if parts else _cancellation(rules, train)
    for link in rules.whole.connections if cut else ():
        if (link.feeder in cut or link.onward in cut) and not _is_made(service, link):
            yield broken_link(link, None)
    for working in service.workings:
        yield from _vehicle(rules, service, working)
    yield from _imbalance(rules, service)


def losing(rules: ServiceRules, train: Train, calls: Sequence[Call]) -> float:
    """The price of one gap, in which these calls are not served."""
    return rules.prices.cut + sum(rules.prices.of_losing(train, call) for call in calls)


def cancelling(rules: ServiceRules, train: Train) -> float:
    """The price of running no part of a train."""
    return losing(rules, train, train.calls) if train.cancel_cost is None else train.cancel_cost


def _cancellation(rules: ServiceRules, train: Train) -> Iterator[Change]:
    yield cancellation_of(train, cancelling(rules, train))
    if cost := rules.whole.prices.instability_of_cancelling(train):
        yield new_orders(train, 1, cost)


def _gaps(rules: ServiceRules, train: Train, parts: Sequence[Working]) -> Iterator[Change]:
    places = [train.place_of(number) for part in parts for number in (part.first, part.last)]
    edges = [0, *places, len(train.runs)]
    for number, (first, last) in enumerate(zip(edges[::2], edges[1::2], strict=True)):
        if first < last:
            cost = losing(rules, train, train.calls[first + bool(number) : last + 1])
            way = way_of(train.calls[first : last + 1])
            yield Change("cut_short", train.name, way, "runs", "not run", round(cost, 6))
    told = rules.told.by_train.get(train.name, ())
    starts = {part.first for part in parts} - {train.calls[0].number, *(p.first for p in told)}
    ends = {part.last for part in parts} - {train.calls[-1].number, *(p.last for p in told)}
    if cost := rules.whole.prices.instability * (count := len(starts) + len(ends)):
        yield new_orders(train, count, cost)


def _is_made(service: Service, link: Connection) -> bool:
    sides = (
        (link.feeder, link.arrival, link.from_departure),
        (link.onward, link.departure, not link.to_arrival),
    )
    return all(
        any(_makes(train, part, call, leaves) for part in service.by_train.get(train.name, ()))
        for train, call, leaves in sides
    )


def _makes(train: Train, part: Working, call: Call, is_departure: bool) -> bool:
    if call is train.calls[-1 if is_departure else 0]:
        return call.number in (part.first, part.last)
    return part.first <= call.number - (not is_departure) < part.last


def _vehicle(rules: ServiceRules, service: Service, working: Working) -> Iterator[Change]:
    name, first, last, formation = working
    train = rules.train(service, name)
    if train.like:
        way = way_of([train.call(first), train.call(last)])
        cost = rules.prices.of_running_empty(running_time(train, first, last))
        yield Change("empty_run", name, way, "", "runs empty", round(cost, 6))
    elif formation != OWN_VEHICLE and formation != (usual := rules.usual(working.start)):
        planned, new = (_source(rules, service, own) for own in (usual, formation))
        station = train.call(first).place.name
        yield Change("vehicle_change", name, station, planned, new, rules.prices.vehicle_change)
    if formation.vehicle and formation.vehicle not in rules.whole.published.named:
        spare = rules.fleet.vehicles[formation.vehicle]
        yield Change("spare", spare.name, spare.station, "spare", f"forms {name}", spare.cost)


def _source(rules: ServiceRules, service: Service, formation: Formation | None) -> str:
    if formation is None or formation == OWN_VEHICLE:
        return ""
    if not formation.feeder:
        is_spare = formation.vehicle not in rules.whole.published.named
        return f"{'' if is_spare else 'the vehicle of '}{formation.vehicle}"
    return f"from {_name(rules, service, formation.feeder)}" + ", shunted" * formation.is_shunted


def _name(rules: ServiceRules, service: Service, end: End) -> str:
    if not (working := service.ending.get(end)):
        return end.train
    parts = service.by_train[end.train]
    return part_names(rules.whole, rules.train(service, end.train), parts)[parts.index(working)]


def _imbalance(rules: ServiceRules, service: Service) -> Iterator[Change]:
    fleet, used = rules.fleet, {duty[0].formation.vehicle for duty in service.duties}
    ends = Counter((own.station, own.type) for own in fleet.vehicles.values() if own[0] not in used)
    for duty in service.duties:
        station = rules.train(service, duty[-1].train).call(duty[-1].last).place.name
        ends[station, rules.type_of(service, duty)] += 1
    for (station, type_), missing in (fleet.planned_ends - ends).items():
        planned, cost = fleet.planned_ends[station, type_], missing * rules.prices.imbalance
        counts = f"{planned} at the end of the day", str(planned - missing)
        yield Change("imbalance", type_ or "vehicles", station, *counts, cost)
