"""What may become of a published flight, and what an extra one must be like."""

from collections import Counter

from checkers.airline.plan import Plan
from checkers.airline.rules.wording import Violations, fate, leaves, of_flight
from checkers.airline.schedule import Flight
from checkers.airline.situation import Situation


def violations(day: Situation, plan: Plan) -> Violations:
    yield from _listed_once(day, plan)
    for flight in plan.flights.values():
        if flight.id not in day.known:
            yield from _newly_created(day, flight)
        elif flight.route != (known := day.known[flight.id]).route:
            yield of_flight(
                "flight_route", flight, f"goes {_way(flight)}, but was planned {_way(known)}"
            )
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
    for name, known in day.known.items():
        if name not in plan.flights:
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
        yield of_flight(
            "frozen_flight",
            flight,
            f"is in the past, where {due}. Here it {fate(schedule, flight)}",
        )


def _still_ahead(day: Situation, flight: Flight) -> Violations:
    schedule, known = day.schedule, day.known[flight.id]
    minutes = schedule.flights.get(flight.id, known).minutes
    if flight.minutes != minutes:
        fault = f"takes {flight.minutes} min, but was planned to take {minutes} min"
        yield of_flight("flight_duration", flight, fault)
    if flight.id in day.cancelled:
        if flight.aircraft:
            fault = f"is flown by {flight.aircraft}, but the disruption cancels it"
            yield of_flight("imposed_cancellation", flight, fault)
    elif schedule.is_surface(known):
        due = known.at(max(day.least_departure(flight.id), day.notified_departure(flight.id)))
        if (flight.departure, flight.aircraft) != (due.departure, due.aircraft):
            fault = f"is a surface shuttle trip, which {fate(schedule, due)}"
            fault += f". Here it {fate(schedule, flight)}"
            yield of_flight("surface_fixed", flight, fault)
    elif flight.aircraft:
        yield from _not_too_early(day, flight)


def _not_too_early(day: Situation, flight: Flight) -> Violations:
    """Only the first of the times that it is before."""
    bounds = (
        ("flight_early", day.known[flight.id].departure, "before its planned time,"),
        ("least_delay", day.least_departure(flight.id), "but is delayed until at least"),
        ("before_now", day.start, "but has not left by the present,"),
        ("notice", day.notified_departure(flight.id), "but for lack of notice cannot leave before"),
    )
    for rule, time, reason in bounds:
        if flight.departure < time:
            earliest = day.schedule.moment(time, flight.origin)
            yield of_flight(rule, flight, f"{leaves(day.schedule, flight)}, {reason} {earliest}")
            return


def _newly_created(day: Situation, flight: Flight) -> Violations:
    schedule = day.schedule
    if not flight.aircraft:
        yield of_flight("created_cancelled", flight, "is both created and cancelled; leave it out")
    if flight.route not in schedule.routes:
        yield of_flight(
            "unknown_route",
            flight,
            f"is created {_way(flight)}, but the schedule has no such route",
        )
    elif flight.minutes != (minutes := schedule.routes[flight.route][0]):
        fault = (
            f"takes {flight.minutes} min, but a created flight {_way(flight)} takes {minutes} min"
        )
        yield of_flight("created_duration", flight, fault)
    if flight.departure < day.start:
        fault = f"is created and {leaves(schedule, flight)}, before the present"
        yield of_flight(
            "before_now", flight, f"{fault}, {schedule.moment(day.start, flight.origin)}"
        )
    elif flight.departure < (opens := day.route_openings.get(flight.route, 0)):
        fault = f"is created {_way(flight)}, where one is delayed or cancelled, so it must wait"
        yield of_flight(
            "created_too_soon", flight, f"{fault} until {schedule.moment(opens, flight.origin)}"
        )


def _can_be_flown(day: Situation, flight: Flight) -> Violations:
    schedule, published = day.schedule, day.schedule.flights.get(flight.id)
    aircraft = schedule.aircraft[flight.aircraft or ""]
    if published is None and aircraft.is_surface:
        fault = f"is created for {aircraft.id}, but surface shuttles make no extra trips"
        yield of_flight("surface_fixed", flight, fault)
    if published and aircraft.family != (
        family := schedule.aircraft[published.aircraft or ""].family
    ):
        fault = f"needs an aircraft of family {family}, but {aircraft.id} is of {aircraft.family}"
        yield of_flight("swap_family", flight, fault)
    if flight.arrival > schedule.end:
        fault = f"arrives at {schedule.moment(flight.arrival)}, after the recovery window closes"
        yield of_flight("window_end", flight, f"{fault} at {schedule.moment(schedule.end)}")


def _way(flight: Flight) -> str:
    return f"from {flight.origin} to {flight.destination}"
