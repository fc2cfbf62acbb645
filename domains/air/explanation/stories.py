"""Chains of causes that go on through created, swapped and cancelled flights."""

from collections.abc import Iterator

from domains.air.explanation.cancellations import why_cancelled, why_swapped
from domains.air.explanation.crew_obstacles import why_replaced
from domains.air.explanation.crew_reasons import limiting_flight
from domains.air.explanation.crew_stories import crew_changes, crew_link
from domains.air.explanation.purposes import flies_empty, skipping, why_early
from domains.air.explanation.timeline import Departure, Link, Timeline, minutes, station, tail
from domains.air.problem.entities import Key
from recovery.plan.causes import chains
from recovery.plan.explanation import sentence
from recovery.text.words import counted


def stories(timeline: Timeline) -> dict[str, list[str]]:
    """Of the cancelled flights, then the late ones from the latest, then the other changed ones.

    Those of the crews come last.
    """
    late = sorted((d for d in timeline.departures.values() if d.delay > 0), key=lambda d: -d.delay)
    told = chains(late)
    links = {flight.key: why_cancelled(timeline, flight) for flight in timeline.cancelled}
    for own in late:
        rest = _beyond(own)
        links[own.flight.key] = Link(told[own.who] + rest.lines, rest.onward)
    for key, own in timeline.departures.items():
        if timeline.plan.is_created(key):
            links[key] = _addition(own)
        elif own.flight != timeline.problem.flights.get(key) and (lines := _other_changes(own)):
            rest = links.get(key, Link([]))
            links[key] = Link(lines + rest.lines, rest.onward)
    links |= {leg: Link([], direct) for leg, direct in timeline.plan.skipped.items()}
    for key, link in (*_swaps(timeline), *crew_changes(timeline)):
        links.setdefault(key, link)
    causes = {timeline.label(key): _joined(links, link) for key, link in links.items()}
    for crew in timeline.crews.affected if timeline.crews else ():
        if lines := _joined(links, crew_link(timeline, crew)):
            causes[crew.name] = lines
    return causes


def _swaps(timeline: Timeline) -> Iterator[tuple[Key, Link]]:
    for key, flight in timeline.plan.flown.items():
        planned = timeline.problem.flights.get(key)
        if planned and planned.aircraft != flight.aircraft:
            swap = f"is flown by {tail(flight.aircraft)} in place of {tail(planned.aircraft)}"
            why = why_swapped(timeline, planned)
            lines = why.lines or [sentence(why.remark)]
            yield key, Link([sentence(f"{timeline.name(key)} {swap}"), *lines], why.onward)


def _joined(links: dict[Key, Link], link: Link | None) -> list[str]:
    """Decisions can justify each other, so it ends where it would say a thing twice."""
    lines = dict[str, None]()
    while link:
        for line in link.lines:
            if line in lines:
                return list(lines)
            lines[line] = None
        link = links.get(link.onward) if link.onward else None
    return list(lines)


def _beyond(departure: Departure) -> Link:
    """A delay may begin with a wait for a flight that is not late: after a swap, or a new one."""
    planned = departure.timeline.problem.known_flights
    while departure.reasons and isinstance(source := departure.reasons[0].source, Departure):
        if source.delay > 0:
            departure = source
            continue
        flight = departure.flight
        if departure.reasons[0].rival:
            return _new_crew(departure) or Link([], source.flight.key)
        if planned[flight.key].aircraft != flight.aircraft == source.flight.aircraft:
            return why_swapped(departure.timeline, planned[flight.key])
        return Link([], source.flight.key)
    return _new_crew(departure) or Link([], limiting_flight(departure))


def _new_crew(departure: Departure) -> Link | None:
    """Why a flight has the crew that it waits for, if that is not the rostered one."""
    crews, key = departure.timeline.crews, departure.flight.key
    awaited = departure.reasons[0].rival if departure.reasons else ""
    if not (crews and awaited) or crews.crews[awaited] not in crews.newcomers(
        key, is_deadhead=False
    ):
        return None
    found = why_replaced(departure.timeline, crews.crews[awaited], key)
    return found and Link([found.text], found.onward)


def _addition(own: Departure) -> Link:
    timeline, flight = own.timeline, own.flight
    way = f"from {station(flight.origin)} to {station(flight.destination)} at {own.clock}"
    is_ferry = flight.key in timeline.plan.ferries
    added = f"{own.name} is {'a ferry' if is_ferry else 'added'} {way}"
    for key, count in timeline.relieved[flight.key].most_common(1):
        party = f"{counted(count, 'passenger')} of {timeline.name(key)}"
        return Link([sentence(f"{added}, and takes {party}")], key)
    return Link([sentence(": ".join(filter(None, [added, flies_empty(timeline, flight)])))])


def _other_changes(own: Departure) -> list[str]:
    """That a flight is diverted, skips its stop or leaves early."""
    timeline, flight, clauses = own.timeline, own.flight, []
    if flight.key in timeline.problem.diversions:
        landing = timeline.clock(flight.arrival, flight.destination)
        clauses.append(
            f"{own.name} is diverted to {station(flight.destination)}, and lands at {landing}"
        )
    if flight.key in timeline.problem.directs:
        stop, state = skipping(timeline, flight)
        way = f"from {station(flight.origin)} to {station(flight.destination)}"
        why = f", which {state}" if state else ", to make up time" * (own.delay > 0)
        clauses.append(f"{own.name} flies {way}, and skips {stop}{why}")
    if own.delay < 0:
        early = f"{own.leaving}, {minutes(-own.delay)} early"
        clauses.append(", ".join(filter(None, [early, why_early(timeline, flight)])))
    return list(map(sentence, clauses))
