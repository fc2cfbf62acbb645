"""What a plan pays for changing the service.

A cut train pays `cut` for each stretch before, between or after its parts. It pays `lost_stop` for
its origin if no part starts there, and for each later stop at which no part arrives, unless a
detour bypasses it. A shunting that is not published is a `vehicle_change`; a vehicle of its own is
not. An empty run pays for other platforms and tracks, and for new orders, but not for lateness or
unplanned stops. Vehicles balance by station and type, spares included.
"""

from collections import Counter, defaultdict

from checkers.timetable.instance.fleet import OWN_VEHICLE
from checkers.timetable.instance.service import Service
from checkers.timetable.instance.trains import Train
from checkers.timetable.plan import Plan


def cancellation(service: Service | None, train: Train) -> float:
    if train.cancel_cost is not None or not service:
        return train.cancel_cost or 0
    stops = (call for call in train.calls if not call.passes)
    return service.prices.cut + sum(service.lost_stop(train, call) for call in stops)


def service_terms(service: Service, plan: Plan) -> dict[str, float]:
    prices, published = service.prices, service.fleet.published
    parts = [part for part in plan.parts if not part.train.like]
    cut = defaultdict[Train, list[Train]](list)
    for part in (part.train for part in parts if part.train.part_of):
        cut[part.whole].append(part)
    changed = sum(p.formation not in (OWN_VEHICLE, published.get(p.train.start)) for p in parts)
    empty = [part.train for part in plan.parts if part.train.like]
    seconds = sum(call.run.min_run for train in empty for call in train.calls if call.run)
    used = (part.vehicle for part in plan.parts if part.vehicle and not part.feeder)
    return {
        "cut_short": sum(_cut_short(service, train, own) for train, own in cut.items()),
        "skipped_stop": sum(service.lost_stop(v.train, v.call) for p in parts for v in p.skipped),
        "vehicle_change": prices.vehicle_change * changed,
        "empty_run": prices.vehicle_change * len(empty) + prices.empty_run * seconds,
        "spare": sum(vehicle.cost or 0 for vehicle in used),
        "imbalance": prices.imbalance * _lacking(service, plan),
    }


def _cut_short(service: Service, train: Train, parts: list[Train]) -> float:
    has_origin = any(part.start == train.start for part in parts)
    has_terminus = any(part.end == train.end for part in parts)
    served = {call.number for part in parts for call in part.calls[1:]}
    if has_origin:
        served.add(train.calls[0].number)
    lost = (call for call in train.calls if not call.passes and call.number not in served)
    gaps = len(parts) + 1 - has_origin - has_terminus
    return service.prices.cut * gaps + sum(service.lost_stop(train, call) for call in lost)


def _lacking(service: Service, plan: Plan) -> int:
    """How many vehicles the stations lack at the end of the day."""
    used = {part.formation.vehicle for part in plan.parts if part.formation}
    idle = (vehicle for name, vehicle in service.fleet.vehicles.items() if name not in used)
    standing = Counter((vehicle.station, vehicle.type) for vehicle in idle)
    for part in plan.parts:
        if part.vehicle and not part.forms:
            standing[part.visits[-1].where, part.vehicle.type] += 1
    return (service.fleet.wanted - standing).total()


def new_service_orders(service: Service, plan: Plan) -> int:
    """The starts and ends of parts, and the skipped stops, that are not published or issued."""
    count = 0
    for part in plan.parts:
        train = part.train
        count += bool(train.calls[0].original) and train.start not in service.starts
        count += bool(train.calls[-1].original) and train.end not in service.ends
        count += sum(visit.call not in service.skips for visit in part.skipped)
    return count
