"""What each aircraft flies, against what it was to fly."""

from collections.abc import Iterable, Iterator

from domains.air.charts.pins import flight_pins
from domains.air.problem.entities import Aircraft, Flight, Key
from domains.air.problem.facts import Fact, Outage
from domains.air.problem.plan_view import PlanView
from recovery.report.charts import Bar, Bars, Look
from recovery.report.marking import Finding

LOOKS = {
    "direct": Look.REROUTED,
    "diverted": Look.REROUTED,
    "swapped": Look.CHANGED,
    "delayed": Look.LATE,
    "early": Look.EARLY,
}
"""A flight in several of these states has the look of the first."""


def rotations(plan: PlanView, ended: Iterable[Fact], zone: str) -> Bars:
    """`ended` has what this round has lifted or replaced."""
    problem = plan.problem
    own = (
        aircraft for aircraft in problem.aircraft.values() if aircraft.id not in problem.partners
    )
    fleet = sorted(own, key=lambda aircraft: aircraft.family)
    bars = [bar for aircraft in fleet for bar in _grounded(plan, aircraft)]
    for outage in (fact for fact in ended if isinstance(fact, Outage)):
        period = outage.start, outage.end
        bars.append(Bar("", Look.LIFTED, outage.aircraft, *period, "was to be out of service"))
    for key in {**problem.flights, **plan.flights}:
        bars += [] if problem.is_partners(key) else _flight_bars(plan, key)
    rows = [aircraft.id for aircraft in fleet] + [bar.row for bar in bars]
    caption = f"A row for each aircraft. Below a row is what it was to fly.{zone}"
    return Bars(title="Rotations", caption=caption, rows={row: row for row in rows}, bars=bars)


def disruptions(plan: PlanView) -> Iterator[Finding]:
    """What the disruption does to single flights, each at the planned departure."""
    problem = plan.problem
    found = {key: f"delays {{}} by {delay} min" for key, delay in problem.delays.items() if delay}
    found |= dict.fromkeys(problem.slots, "gives {} a slot")
    found |= {key: f"diverts {{}} to {own.airport}" for key, own in problem.diversions.items()}
    found |= dict.fromkeys(sorted(problem.cancellations), "cancels {}")
    for key, what in found.items():
        flight, note = (
            problem.known_flights[key],
            f"The disruption {what.format(plan.names.flight(key))}",
        )
        who = [plan.names.label(key)]
        yield Finding(Look.INCIDENT, note, who, flight.aircraft, flight.departure, weight=0.5)


def _grounded(plan: PlanView, aircraft: Aircraft) -> Iterator[Bar]:
    """A movable maintenance has its window drawn below its visit."""
    name, services = aircraft.id, plan.services[aircraft.id]
    is_moved = any(moved.aircraft == name for moved in plan.moved_services)
    for place, slot in enumerate(aircraft.maintenance):
        if place in plan.problem.deferred.get(name, ()):
            yield Bar("", Look.WINDOW, name, slot.start, slot.end, "deferred maintenance")
        elif not slot.is_fixed:
            note = f"window for {slot.duration} min of maintenance at {' or '.join(slot.airports)}"
            yield Bar("", Look.WINDOW, name, slot.start, slot.end, note)
        if service := services.get(place):
            note, who = f"maintenance at {service.airport}", name * (is_moved and not slot.is_fixed)
            yield Bar(who, Look.RESTRICTED, name, service.start, service.end, note, note)
    for start, end in plan.problem.outages.get(name, ()):
        yield Bar("", Look.CLOSED, name, start, end, "out of service")


def _flight_bars(plan: PlanView, key: Key) -> Iterator[Bar]:
    old, new, names = plan.planned(key), plan.flights.get(key), plan.names
    is_assumed = plan.problem.terms(key).is_assumed
    pins = flight_pins(plan, key) if key not in plan.skipped else ()

    def bar(flight: Flight, look: Look, *remarks: str) -> Bar:
        way, assumed = f"{flight.origin}-{flight.destination}", "assumed, to bridge a gap"
        note = ", ".join([way, *filter(None, [*remarks, assumed * is_assumed])])
        times = flight.departure, flight.arrival
        row = f"{flight.aircraft}"
        return Bar(names.label(key), look, row, *times, note, names.number(key), pins)

    if new is None or new.aircraft is None:
        if old and key in plan.skipped:
            yield bar(old, Look.ORIGINAL, f"replaced by {names.label(plan.skipped[key])}")
        elif old:
            yield bar(old, Look.CANCELLED, "cancelled" if new else "missing from the plan")
    elif old is None:
        yield bar(
            new, *((Look.EMPTY, "ferry") if key in plan.ferries else (Look.NEW, "new flight"))
        )
    elif not (states := plan.states(new)):
        yield bar(new, Look.ASSUMED if is_assumed else Look.USUAL)
    else:
        delay = new.departure - old.departure
        remarks = {
            "direct": "direct",
            "diverted": f"diverted from {old.destination}",
            "delayed": f"{delay} min late",
            "early": f"{-delay} min early",
            "swapped": f"in place of {old.aircraft}",
        }
        look = next(look for state, look in LOOKS.items() if state in states)
        if look == Look.CHANGED and "delayed" in states:
            look = Look.CHANGED_AND_LATE
        yield bar(new, look, *(remarks[state] for state in states))
        if "direct" not in states:
            yield bar(old, Look.ORIGINAL, "as published")
