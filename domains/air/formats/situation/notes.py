"""Notes on what a situation implies that its flags and rows do not say."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from domains.air.problem.entities import DAY, Flight, Maintenance
from domains.air.problem.facts import LATE, Absence, CapacityCut, Fact, Outage
from domains.air.problem.inbound import bound_for_closures
from domains.air.problem.maintenance import deferral_text
from domains.air.problem.plan_view import position_after
from domains.air.problem.problem import Problem
from domains.air.problem.warnings import first_of_each
from recovery.plan.explanation import listed
from recovery.text.clock import format_duration

NEARLY_A_DAY = 21 * 60


def situation_notes(problem: Problem, given_now: int | None, news: Sequence[Fact]) -> Iterator[str]:
    """The notes on a situation. `given_now` is the user's present, before a diversion moved it."""
    names, now = problem.names, problem.now
    if given_now is not None and given_now < problem.opening:
        yield f"The window opens only at {names.stamp(problem.opening)}, which is after --now."
    if now is not None and now > max(given_now or 0, problem.opening):
        last = max(problem.diversions, key=lambda key: problem.past[key].departure)
        yield (
            f"The present has moved on to {names.stamp(now)}, since {names.label(last)} has left "
            "if it is diverted. No plan changes a flight that was due before then."
        )
    yield from _local_outages(problem)
    yield from _nearly_whole_days(problem, news)
    yield from _undiverted(problem)
    yield from _airborne(problem)
    yield from _lost_maintenance(problem)
    yield from first_of_each(_closed_windows(problem), _barred_flights(problem))
    yield from first_of_each(_flights_of_the_absent(problem), _past_absences(problem, news))


def _flights_of_the_absent(problem: Problem) -> Iterator[str]:
    """An absence does not change the past, but may show that it is not as assumed."""
    names = problem.names
    for own in problem.facts_of(Absence):
        for key, _ in problem.told_rosters.get(own.crew, ()):
            gone = None if key in problem.observed else problem.past.get(key)
            if gone and _rules_out(own, gone):
                yield (
                    f"{own.crew} is taken to have left on {names.label(key)} at "
                    f"{names.stamp(gone.departure, gone.origin)}, although it is {own.reason}. "
                    "If that flight has not left, add its --delay."
                )


def _rules_out(absence: Absence, flight: Flight) -> bool:
    """A crew can fall sick or run out of hours in the air, but not be late there."""
    since = flight.arrival - 1 if absence.reason == LATE else flight.departure
    return absence.start <= since and flight.departure < absence.end


def _past_absences(problem: Problem, news: Sequence[Fact]) -> Iterator[str]:
    for own in news:
        if isinstance(own, Absence) and own.end <= (problem.now or 0):
            yield (
                f"{own.crew} is {own.reason} only until "
                f"{problem.names.stamp(own.end, own.local_to)}, which is past. "
                "If you mean a later time, give it with its date."
            )


def _nearly_whole_days(problem: Problem, news: Sequence[Fact]) -> Iterator[str]:
    """A period whose two times are swapped is read as ending on the next day."""
    for own in news:
        if not isinstance(own, CapacityCut | Outage) or own.end == problem.end:
            continue
        if NEARLY_A_DAY <= own.end - own.start < DAY:
            subject, place = (
                (own.aircraft, own.local_to)
                if isinstance(own, Outage)
                else (own.airport, own.airport)
            )
            end = problem.names.stamp(own.end, place)
            yield (
                f"The incident of {subject} lasts {format_duration(60 * (own.end - own.start))}, "
                f"until {end}. If its two times are swapped, correct them."
            )


def _local_outages(problem: Problem) -> Iterator[str]:
    for outage in problem.facts_of(Outage):
        if airport := outage.local_to:
            yield (
                f"The outage of {outage.aircraft} is taken to be in the time of {airport} "
                f"({problem.names.zones.shown_in(airport)}), by where the aircraft is then."
            )


def _undiverted(problem: Problem) -> Iterator[str]:
    diverted = problem.issued.diverted if problem.issued else frozenset()
    for key in sorted(diverted.difference(problem.diversions)):
        label, destination = problem.names.label(key), problem.known_flights[key].destination
        yield (
            f"The issued plan has {label} diverted, but no diversion of it is in force. "
            f"It is taken to fly to {destination}."
        )


def _airborne(problem: Problem) -> Iterator[str]:
    bound = defaultdict[str, list[str]](list)
    for flight, closure in bound_for_closures(problem):
        bound[closure.airport].append(problem.names.label(flight.key))
    for airport, names in bound.items():
        verb, them = ("are", "them") if names[1:] else ("is", "it")
        yield (
            f"{listed(names)} {verb} in the air, and would land at {airport} while it is closed. "
            f"The plan cannot change that: hold or divert {them}, and report what happens."
        )


def _lost_maintenance(problem: Problem) -> Iterator[str]:
    """A note on each maintenance that is deferred or missed, or that its aircraft is late for."""
    for name, hangar in problem.hangars.items():
        kept = {*hangar.due, *(visit.slot for visit in hangar.begun)}
        for place, slot in enumerate(problem.aircraft[name].maintenance):
            what = f"maintenance of {slot.duration} min at {' or '.join(slot.airports)}"
            start, end = (problem.names.stamp(t, slot.airports[0]) for t in (slot.start, slot.end))
            if place in problem.deferred.get(name, ()):
                yield f"{name} has its {what} deferred, which was due from {start} to {end}."
            elif place in kept:
                continue
            elif not slot.is_fixed:
                yield f"{name} misses its {what}, which was due by {end}. No plan makes up for it."
            elif absence := _absence(problem, name, slot):
                flag = f'--defer "{deferral_text(problem.names, problem.aircraft[name], place)}"'
                hold = f" No plan has it leave before {end}, unless you add {flag}."
                yield f"{name} {absence} its {what} from {start}." + hold * (
                    problem.start < slot.end
                )


def _absence(problem: Problem, name: str, slot: Maintenance) -> str | None:
    """How the past keeps an aircraft from a fixed maintenance, if it does."""
    begun = [flight for flight in problem.flown_by.get(name, ()) if flight.departure < slot.end]
    if begun and slot.start < (last := begun[-1]).arrival:
        landing = problem.names.stamp(last.arrival, last.destination)
        return f"lands at {last.destination} at {landing}, too late for"
    place = position_after(problem.aircraft[name], begun)
    is_away = place not in slot.airports and problem.day_begins < slot.end
    return f"is at {place}, and so misses" if is_away else None


def _closed_windows(problem: Problem) -> Iterator[str]:
    for key, flight in problem.flights.items():
        latest = problem.latest_departure(key)
        if latest is None or key in problem.past or problem.is_off(key):
            continue
        is_news = problem.expected(key)[1]  # or else the issued plan has cancelled it
        if is_news and latest < (earliest := problem.earliest_departure(key)):
            by, soonest = (problem.names.stamp(t, flight.origin) for t in (latest, earliest))
            yield (
                f"{problem.names.label(key)} must leave by {by}, but cannot before {soonest}, "
                "so it is cancelled."
            )


def _barred_flights(problem: Problem) -> Iterator[str]:
    for name, aircraft in problem.aircraft.items():
        for key, origin, destination, *_ in (
            problem.rotations.get(name, ()) if aircraft.bans else ()
        ):
            if aircraft.is_barred(origin, destination) and key not in problem.past:
                yield f"{name} is planned for {problem.names.label(key)}, which a ban forbids it."
