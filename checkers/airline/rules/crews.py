"""Who is on which flight: each has its complement, of crews that exist and may fly it."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from checkers.airline.crewing import Crewing
from checkers.airline.crews.staffing import DEADHEAD_CABIN, Staffing
from checkers.airline.crews.tours import Tour
from checkers.airline.plan import Plan
from checkers.airline.rules.wording import Violations, named, of_crew, of_flight
from checkers.airline.schedule import Flight
from checkers.airline.situation import Situation
from recovery.text.words import counted


def violations(day: Situation, plan: Plan, crewing: Crewing, tours: Sequence[Tour]) -> Violations:
    for name in plan.rosters or ():
        if name not in crewing.crews:
            yield of_crew("crew_unknown", name, None, "is not in the crews table")
    for tour in tours:
        yield from _on_flown_flights(day, plan, tour)
        yield from _past_kept(day, tour)
        yield from may_be_on_board(day, tour)
    staffing = Staffing(day.schedule, crewing)
    yield from _complements(day, plan, staffing, tours)
    yield from _deadheads_seated(day, plan, staffing, tours)
    yield from _as_pinned(day, plan, tours)


def may_be_on_board(day: Situation, tour: Tour) -> Violations:
    schedule, crew = day.schedule, tour.standing.crew
    for flight, is_deadhead in tour.ahead:
        aircraft = schedule.aircraft.get(flight.aircraft or "")
        if schedule.terms(flight.id).is_assumed:
            fault = f"is on {named(flight.id)}, which is only assumed, to bridge a gap"
            yield of_crew("crew_flight", crew.id, flight, fault)
        elif is_deadhead or aircraft is None:
            continue
        elif aircraft.is_surface:
            fault = f"operates {named(flight.id)}, but can only deadhead on a shuttle or a partner"
            yield of_crew("crew_flight", crew.id, flight, fault)
        elif crew.types and not crew.types & {aircraft.model, aircraft.family}:
            is_rostered = (flight.id, False) in tour.standing.logbook.roster
            published = is_rostered and schedule.aircraft_of(schedule.flights[flight.id])
            if not published or published.model != aircraft.model:
                flies = f"operates {named(flight.id)} with {aircraft.id}, of model {aircraft.model}"
                fault = f"{flies}, but is qualified only for {', '.join(sorted(crew.types))}"
                yield of_crew("crew_type", crew.id, flight, fault)


def needs_crew(day: Situation, flight: Flight) -> bool:
    aircraft = day.schedule.aircraft.get(flight.aircraft or "")
    if aircraft is None or aircraft.is_surface:
        return False
    return flight.id not in day.past and not day.schedule.terms(flight.id).is_assumed


def _on_flown_flights(day: Situation, plan: Plan, tour: Tour) -> Violations:
    """A flight that has left, and that the plan does not fly, breaks another rule."""
    crew, names = tour.standing.crew.id, [name for name, _ in tour.listed]
    for name in dict.fromkeys(names):
        flight = plan.flights.get(name)
        if name not in plan.flown and name not in day.past:
            state = "cancelled" if flight else f"not in {plan.flights_file}"
            yield of_crew("crew_flight", crew, flight, f"is on {named(name)}, which is {state}")
        elif (count := names.count(name)) > 1:
            yield of_crew("crew_flight", crew, flight, f"is listed {count} times on {named(name)}")


def _past_kept(day: Situation, tour: Tour) -> Violations:
    flown = {own.id: rides for duty in tour.standing.begun for own, rides in duty.legs}
    listed = {name: rides for name, rides in tour.listed if name in day.past}
    roles = {None: "is not on it", False: "operates it", True: "deadheads on it"}
    for name in flown | listed:
        if (role := flown.get(name)) != listed.get(name):
            left = f"{named(name)} has left, and the crew {roles[role]}"
            fault = f"must keep its past, where {left}. Here it {roles[listed.get(name)]}"
            yield of_crew("frozen_crew", tour.standing.crew.id, day.past[name], fault)


def _complements(
    day: Situation, plan: Plan, staffing: Staffing, tours: Sequence[Tour]
) -> Violations:
    on_board = defaultdict[str, dict[str, list[str]]](dict)
    for tour in tours:
        crew = tour.standing.crew
        for flight, is_deadhead in tour.ahead:
            if not is_deadhead:
                on_board[flight.id].setdefault(crew.rank, []).append(crew.id)
    for flight in (flight for flight in plan.flown.values() if needs_crew(day, flight)):
        for rank in dict.fromkeys([*staffing.ranks(flight), *on_board[flight.id]]):
            names, (least, most) = on_board[flight.id].get(rank, []), staffing.places(flight, rank)
            if not least <= len(names) <= most:
                has = f"has {counted(len(names), 'operating crew')} of rank {rank}"
                has += f" ({', '.join(names)})" * bool(names)
                due = f"needs {least}" if len(names) < least else f"has places for {most}"
                yield of_flight("crew_complement", flight, f"{has}, but {due}")


def _deadheads_seated(
    day: Situation, plan: Plan, staffing: Staffing, tours: Sequence[Tour]
) -> Violations:
    """A flight that its passengers alone overfill is reported for them."""
    riding, passengers = Counter[str](), Counter[str]()
    for tour in tours:
        for flight, is_deadhead in tour.ahead:
            if is_deadhead and flight.aircraft in day.schedule.aircraft:
                riding[flight.id] += tour.standing.crew.persons
    for party in plan.parties if riding else ():
        for name, cabin in party.legs:
            if cabin == DEADHEAD_CABIN and name in riding:
                passengers[name] += party.passengers
    for name, persons in riding.items():
        flight, seated = plan.flown[name], persons - staffing.jump_seats(name)
        aircraft = day.schedule.aircraft_of(flight)
        if passengers[name] <= (seats := aircraft.seats[-1]) < passengers[name] + seated:
            load = f"{counted(passengers[name], 'passenger')} and {seated} deadheading crew"
            has = f"{aircraft.id} has {counted(seats, 'seat')}"
            fault = f"carries {load} in cabin {DEADHEAD_CABIN}, where {has}"
            yield of_flight("seat_capacity", flight, fault)


def _as_pinned(day: Situation, plan: Plan, tours: Sequence[Tour]) -> Violations:
    """A pinned crew operates its flight. That the flight is flown is a rule of every pin."""
    listed = {tour.standing.crew.id: tour.listed for tour in tours}
    for pin in (pin for pin in day.facts["pin"] if pin["crew"]):
        flight = plan.flown.get(pin["flight"])
        if flight and (flight.id, False) not in listed.get(pin["crew"], ()):
            fault = f"is not operated by crew {pin['crew']}, despite {pin['text']}"
            yield of_flight("pin", flight, fault)
