"""What may become of a flight that is published, direct or issued, and who may fly any flight."""

from collections import Counter

from checkers.airline.plan import Plan
from checkers.airline.rules.wording import Violations, fate, leaves, of_flight, way
from checkers.airline.schedule import Flight
from checkers.airline.situation import Situation


def violations(day: Situation, plan: Plan) -> Violations:
    yield from _listed_once(day, plan)
    for flight in plan.flights.values():
        if known := day.past.get(flight.id) or day.known.get(flight.id):
            if flight.route != known.route:
                was = "went" if flight.id in day.diverted else "was planned"
                fault = f"goes {way(flight)}, but {was} {way(known)}"
                yield of_flight("flight_route", flight, fault)
            elif flight.id in day.past:
                yield from _as_it_left(day, flight)
            else:
                yield from _still_ahead(day, flight)
        if flight.aircraft and flight.aircraft not in day.schedule.aircraft:
            fault = f"is flown by {flight.aircraft}, which is not in the aircraft table"
            yield of_flight("unknown_aircraft", flight, fault)
        elif flight.aircraft and flight.id not in day.past:
            yield from _can_be_flown(day, flight)


def _listed_once(day: Situation, plan: Plan) -> Violations:
    """A direct flight needs a line only if it is flown."""
    for name, known in day.known.items():
        if name not in plan.flights and (name not in day.schedule.directs or name in day.past):
            fault = f"has no line in {plan.flights_file}; even a cancelled flight needs one"
            yield of_flight("flight_missing", known, fault)
    for name, lines in Counter(flight.id for flight in plan.listed).items():
        if lines > 1:
            fault = f"has {lines} lines in {plan.flights_file}, and may have only one"
            yield of_flight("flight_duplicate", plan.flights[name], fault)


def _as_it_left(day: Situation, flight: Flight) -> Violations:
    schedule, gone = day.schedule, day.past[flight.id]
    if flight != gone:
        landing = schedule.moment(gone.arrival, gone.destination)
        due = f"it {fate(schedule, gone)} and lands at {landing}"
        fault = f"is in the past, where {due}. Here it {fate(schedule, flight)}"
        yield of_flight("frozen_flight", flight, fault)


def _still_ahead(day: Situation, flight: Flight) -> Violations:
    schedule, name, known = day.schedule, flight.id, day.known[flight.id]
    if flight.minutes != (minutes := _due_minutes(day, flight)):
        fault = f"takes {flight.minutes} min, but was planned to take {minutes} min"
        yield of_flight("flight_duration", flight, fault)
    if name in day.cancelled:
        if flight.aircraft:
            fault = f"is flown by {flight.aircraft}, but the disruption cancels it"
            yield of_flight("imposed_cancellation", flight, fault)
    elif schedule.is_surface(known):
        times = known.departure, day.start, day.held_until(name), day.notified_departure(name)
        due = known.at(max(times))
        if (flight.departure, flight.aircraft) != (due.departure, due.aircraft):
            is_shuttle = schedule.terms(name).ticket is None
            kind = "a surface shuttle trip" if is_shuttle else "a partner's"
            fault = f"is {kind}, which {fate(schedule, due)}. Here it {fate(schedule, flight)}"
            yield of_flight("surface_fixed", flight, fault)
    elif flight.aircraft:
        yield from _not_too_early(day, flight)
        yield from _not_too_late(day, flight)


def _due_minutes(day: Situation, flight: Flight) -> int:
    """A direct or created flight takes what the distances give its model, if they give any."""
    minutes = day.known[flight.id].minutes
    if flight.id in day.schedule.flights:
        return minutes
    return (day.flying_minutes(flight) or minutes) if flight.aircraft else flight.minutes


def _not_too_early(day: Situation, flight: Flight) -> Violations:
    """A flight leaves no earlier than it may. Only the first time that it is before is given."""
    name, early = flight.id, day.schedule.terms(flight.id).early
    bound = f"its earliest time, which is {early} min early:" if early else "its planned time,"
    bounds = (
        ("flight_early", day.known[name].departure - early, f"before {bound}"),
        ("least_delay", day.delayed_until(name), "but is delayed until at least"),
        ("slot", day.slot_opens(name), "but its slot opens only at"),
        ("before_now", day.start, "but has not left by the present,"),
        ("notice", day.notified_departure(name), "but for lack of notice cannot leave before"),
    )
    for rule, time, reason in bounds:
        if flight.departure < time:
            earliest = day.schedule.moment(time, flight.origin)
            yield of_flight(rule, flight, f"{leaves(day.schedule, flight)}, {reason} {earliest}")
            return


def _not_too_late(day: Situation, flight: Flight) -> Violations:
    schedule, delay = day.schedule, flight.departure - day.known[flight.id].departure
    if delay > (limit := schedule.terms(flight.id).max_delay):
        fault = f"{leaves(schedule, flight)}, {delay} min late, but may be at most {limit} min late"
        yield of_flight("flight_late", flight, fault)
    if (closes := day.slot_closes(flight.id)) and flight.departure > closes:
        after = f"{flight.departure - closes} min after its slot closes"
        fault = f"{leaves(schedule, flight)}, {after} at {schedule.moment(closes, flight.origin)}"
        yield of_flight("slot", flight, fault)


def _can_be_flown(day: Situation, flight: Flight) -> Violations:
    schedule, planned = day.schedule, day.schedule.planned(flight.id)
    aircraft = schedule.aircraft_of(flight)
    if planned is None and aircraft.is_surface:
        fault = f"is created for {aircraft.id}, but surface shuttles make no extra trips"
        yield of_flight("surface_fixed", flight, fault)
    own = schedule.aircraft_of(planned or flight)
    is_priced = ("type_swap", own.model, aircraft.model) in schedule.prices
    if aircraft.family != own.family and not is_priced:
        fault = (
            f"needs an aircraft of family {own.family}, but {aircraft.id} is of {aircraft.family}"
        )
        yield of_flight("swap_family", flight, fault)
    if flight.arrival > schedule.end and schedule.terms(flight.id).ticket is None:
        fault = f"arrives at {schedule.moment(flight.arrival)}, after the recovery window closes"
        yield of_flight("window_end", flight, f"{fault} at {schedule.moment(schedule.end)}")
