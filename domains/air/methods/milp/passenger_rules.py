"""The rules of passengers. Numbers in brackets are the thesis's equations."""

from itertools import pairwise, product
from typing import Any

from domains.air.methods.milp.sets import Party, Sets
from domains.air.methods.milp.variables import Rows, cabins_for, departure, grouped, last_legs
from domains.air.model.network import (
    CABINS,
    LONG_HAUL,
    MAX_DELAY,
    MAX_LEGS,
    MAX_LONG_HAUL_DELAY,
    NONE,
)


def seat_capacity(model: Any, sets: Sets) -> Rows:
    """A cabin holds no more passengers than the flight's aircraft has seats in it (8.19)."""
    for (j, m), parties in grouped(((j, m), k) for k, j, m in model.sits).items():
        sizes = {k: sets.parties[k].passengers for k in parties}
        seated, most = sum(n * model.sits[k, j, m] for k, n in sizes.items()), sum(sizes.values())
        if j in sets.free:
            seats = sets.network.aircraft["seats"][:, m]
            offered = (min(most, int(seats[i])) * model.flies[i, j] for i in sets.free[j].aircraft)
            yield (j, m), seated <= sum(offered)
        elif most > sets.seats_left[j][m]:
            yield (j, m), seated <= sets.seats_left[j][m]


def deadhead_seats(model: Any, sets: Sets) -> Rows:
    """Crews that deadhead take seats in economy too, but for the jump seats that a flight has."""
    if not (crews := sets.crews):
        return
    riding = grouped(crews.settled_deadheads.items())
    for (c, j), deadheads in model.deadheads.items():
        riding[j].append(crews.graphs[c].crew.persons * deadheads)
    cabin, seats = CABINS - 1, sets.network.aircraft["seats"][:, -1].tolist()
    economy = (place for place in model.sits if place[-1] == cabin and place[1] in riding)
    seated = grouped((j, sets.parties[k].passengers * model.sits[k, j, m]) for k, j, m in economy)
    most = sum(own.passengers for own in sets.parties)
    most += sum(graph.crew.persons for graph in crews.graphs.values())
    for j, persons in riding.items():
        if j in sets.free:
            room = sum(min(most, seats[i]) * model.flies[i, j] for i in sets.free[j].aircraft)
        else:
            room = sets.seats_left[j][cabin]
        jump_seats = crews.staffing.jump_seats.get(crews.flight(j).key, 0)
        yield j, sum(seated[j]) + sum(persons) <= room + jump_seats


def one_cabin(model: Any, sets: Sets) -> Rows:
    """On each flight that it takes, a party sits in one cabin (8.27)."""
    for (k, j), takes in model.takes.items():
        cabins = cabins_for(sets, sets.parties[k], j)
        yield (k, j), takes == sum(model.sits[k, j, m] for m in cabins)


def flown_flights_only(model: Any, sets: Sets) -> Rows:
    """Nobody takes a cancelled flight (8.26), or a ferry."""
    ferries = grouped((j, ferries) for (_, j), ferries in model.ferries.items())
    for (k, j), takes in model.takes.items():
        if j in sets.free:
            yield (k, j), takes + model.cancelled[j] + sum(ferries[j]) <= 1


def sets_out_or_is_lost(model: Any, sets: Sets) -> Rows:
    """A party takes one flight from where it is, or is cancelled or stranded (8.20, 8.21)."""
    for k, party in enumerate(sets.parties):
        yield k, model.lost[k] + sum(model.takes[k, j] for j in _first_legs(sets, party)) == 1


def travels_on(model: Any, sets: Sets) -> Rows:
    """A party leaves each airport where it lands, until it reaches its destination (8.23)."""
    for k, party in enumerate(sets.parties):
        for airport, (landing, leaving) in _stopovers(sets, party).items():
            landed = sum(model.takes[k, j] for j in landing)
            yield (k, airport), landed == sum(model.takes[k, j] for j in leaving)


def turns_round(model: Any, sets: Sets) -> Rows:
    """A party on a round trip goes to the airport where that turns."""
    for k, party in enumerate(sets.parties):
        if (via := sets.group(party)["via"]) != NONE:
            landing = (j for j in party.flights if sets.flights[j].destination == via)
            yield k, model.lost[k] + sum(model.takes[k, j] for j in landing) >= 1


def most_legs(model: Any, sets: Sets) -> Rows:
    """A booking has room for only so many legs."""
    for k, party in enumerate(sets.parties):
        if len(party.flights) > MAX_LEGS and len(_stopovers(sets, party)) >= MAX_LEGS:
            yield k, sum(model.takes[k, j] for j in party.flights) <= MAX_LEGS


def ready_to_leave(model: Any, sets: Sets) -> Rows:
    """A party leaves no earlier than it had planned to, or than it can change from its last leg."""
    for k, party in enumerate(sets.parties):
        for j in _first_legs(sets, party):
            earliest = sets.flights[j].earliest
            if (wait := int(sets.group(party)["ready"]) - earliest) > 0:
                yield (k, j), model.departure[j] >= earliest + wait * model.takes[k, j]


def connection_time(model: Any, sets: Sets) -> Rows:
    """A party that changes flights has the airport's connection time to do so (8.24)."""
    connections = sets.network.airports["connection"].tolist()
    for k, party in enumerate(sets.parties):
        for landing, leaving in _stopovers(sets, party).values():
            for j, then in product(landing, leaving):
                flight, onward = sets.flights[j], sets.flights[then]
                needed = flight.duration + connections[flight.destination]
                least = onward.earliest - flight.latest
                changes = model.takes[k, j] + model.takes[k, then] - 1
                if onward.latest - flight.earliest < needed:
                    yield (k, j, then), changes <= 0
                elif least < needed:
                    gap = departure(model, sets, then) - departure(model, sets, j)
                    yield (k, j, then), gap >= least + (needed - least) * changes


def delay_at_destination(model: Any, sets: Sets) -> Rows:
    """A party is as late as its last flight makes it (8.25)."""
    for k, party in enumerate(sets.parties):
        for j, flight in last_legs(sets, party).items():
            on_time = int(sets.group(party)["due"]) - flight.duration
            if flight.latest > max(on_time, flight.earliest):
                excused = (flight.latest - on_time) * (1 - model.takes[k, j])
                yield (k, j), model.delay[k] >= model.departure[j] - on_time - excused


def least_delay(model: Any, sets: Sets) -> Rows:
    """A party is at least as late as if its last flight left at its earliest."""
    for k, party in enumerate(sets.parties):
        if delays := _least_delays(sets, party):
            yield k, model.delay[k] >= sum(late * model.takes[k, j] for j, late in delays.items())


def rerouting(model: Any, sets: Sets) -> Rows:
    """A party is re-routed unless it takes all the flights that it has booked."""
    for k, rerouted in model.rerouted.items():
        missed = {j: 1 - model.takes[k, j] for j in sets.booked_way(sets.parties[k])}
        yield from (((k, j), rerouted >= is_missed) for j, is_missed in missed.items())
        yield (k, "none"), rerouted <= sum(missed.values())


def compensation(model: Any, sets: Sets) -> Rows:
    """From certain delays on, the airline owes a meal, a hotel or compensation (8.33)."""
    for (k, n), is_owed in model.compensated.items():
        party, step, delay = sets.parties[k], sets.steps[k][n], model.delay[k]
        free, may_reach = step.start - 1, is_owed
        if step.is_rerouted is not None:  # it is not for those who travel the other way
            may_reach = is_owed + (1 - model.rerouted[k] if step.is_rerouted else model.rerouted[k])
        yield (k, n, "delay"), delay <= free + (delay.ub - free) * may_reach
        if too_late := [j for j, late in _least_delays(sets, party).items() if late > free]:
            yield (k, n, "flight"), sum(model.takes[k, j] for j in too_late) <= may_reach


def max_delay(model: Any, sets: Sets) -> Rows:
    """An outbound party that has not set out is 18 hours late at most, or 36 by long haul."""
    kinds, allowance = sets.network.kinds, MAX_LONG_HAUL_DELAY - MAX_DELAY
    for k, party in enumerate(sets.parties):
        if sets.group(party)["has_max_delay"] and model.delay[k].ub > MAX_DELAY:
            routes = {
                j: (sets.flights[j].origin, sets.flights[j].destination) for j in party.flights
            }
            long_hauls = sum(model.takes[k, j] for j in routes if kinds[routes[j]] == LONG_HAUL)
            yield (k, "short_haul"), model.delay[k] <= MAX_DELAY + allowance * long_hauls
            yield (k, "long_haul"), model.delay[k] <= MAX_LONG_HAUL_DELAY


def _first_legs(sets: Sets, party: Party) -> list[int]:
    origin = int(sets.group(party)["origin"])
    flights = party.flights[: 1 if party.is_tied else None]
    return [j for j in flights if sets.flights[j].origin == origin]


def _stopovers(sets: Sets, party: Party) -> dict[int, tuple[list[int], list[int]]]:
    """By airport: the party's flights that land there, and those that leave."""
    if party.is_tied:
        return {leg: ([j], [then]) for leg, (j, then) in enumerate(pairwise(party.flights))}
    landing = grouped((sets.flights[j].destination, j) for j in party.flights)
    leaving = grouped((sets.flights[j].origin, j) for j in party.flights)
    group = sets.group(party)
    stops = {*landing, *leaving} - {int(group["origin"]), int(group["destination"])}
    return {stop: (landing[stop], leaving[stop]) for stop in sorted(stops)}


def _least_delays(sets: Sets, party: Party) -> dict[int, int]:
    """By last leg, of those that cannot be on time."""
    group = sets.group(party)
    ready, due = int(group["ready"]), int(group["due"])
    arrivals = {j: max(ready, f.earliest) + f.duration for j, f in last_legs(sets, party).items()}
    return {j: arrival - due for j, arrival in arrivals.items() if arrival > due}
