"""The rules of flights and aircraft. Numbers in brackets are the thesis's equations."""

from itertools import pairwise
from typing import Any

from domains.air.methods.milp.flights import ground_minutes, maintenance, pauses
from domains.air.methods.milp.sets import Sets
from domains.air.methods.milp.variables import Rows, grouped
from domains.air.model.network import NONE


def flown_or_cancelled(model: Any, sets: Sets) -> Rows:
    """A flight has one aircraft, or is cancelled (8.2)."""
    for j, flight in sets.free.items():
        yield j, model.cancelled[j] + sum(model.flies[i, j] for i in flight.aircraft) == 1


def imposed_delay(model: Any, sets: Sets) -> Rows:
    """A flight with an imposed delay is flown. It has but one time and aircraft to choose from."""
    for j, flight in sets.free.items():
        if flight.is_imposed:
            yield j, model.cancelled[j] == 0


def ferry_flights(model: Any, sets: Sets) -> Rows:
    """An aircraft may fly a created flight as a ferry, and must if no extra flights are allowed."""
    has_choice = sets.network.rules["allows_extra_flights"][0]
    for place, ferries in model.ferries.items():
        yield place, ferries <= model.flies[place] if has_choice else ferries == model.flies[place]


def flight_before(model: Any, sets: Sets) -> Rows:
    """Each flight of an aircraft is its first, or follows one that brings it there (8.5)."""
    arcs = grouped(((i, then), arc) for (i, _, then), arc in model.follows.items())
    for place, flies in model.flies.items():
        first = model.first[place] if place in model.first else 0  # noqa: SIM401
        yield place, first + sum(arcs[place]) == flies


def flight_after(model: Any, sets: Sets) -> Rows:
    """Each flight of an aircraft is its last, or is followed by one (8.6)."""
    arcs = grouped(((i, j), arc) for (i, j, _), arc in model.follows.items())
    for place, flies in model.flies.items():
        yield place, model.last[place] + sum(arcs[place]) == flies


def one_rotation(model: Any, sets: Sets) -> Rows:
    """An aircraft has one first flight at most (8.7)."""
    for i, flights in sets.first_flights.items():
        yield i, sum(model.first[i, j] for j in flights) <= 1


def turn_round(model: Any, sets: Sets) -> Rows:
    """Between two flights an aircraft stands for its turn-round or transit time (8.4)."""
    network = sets.network
    for (j, then), fleet in grouped(((j, then), i) for i, j, then in model.follows).items():
        flight, following = sets.free[j], sets.free[then]
        least = following.earliest - flight.latest
        needed = {
            i: flight.duration + ground_minutes(network, network.aircraft[i], following, j)
            for i in fleet
        }
        if max(needed.values()) > least:
            more = sum((needed[i] - least) * model.follows[i, j, then] for i in fleet)
            yield (j, then), model.departure[then] - model.departure[j] >= least + more


def first_turn_round(model: Any, sets: Sets) -> Rows:
    """An aircraft also turns round after the flight that it took before the recovery window."""
    for i, j in model.flies:
        aircraft, flight = sets.network.aircraft[i], sets.free[j]
        ground = ground_minutes(sets.network, aircraft, flight, aircraft["last_flight"])
        wait = int(aircraft["landed"]) + ground - flight.earliest
        # It holds for the aircraft's later flights too, unless they have a short turn.
        chosen = model.flies if flight.short_turn_after == NONE else model.first
        if wait > 0 and (i, j) in chosen:
            yield (i, j), model.departure[j] >= flight.earliest + wait * chosen[i, j]


def lands_before_pause(model: Any, sets: Sets) -> Rows:
    """A flight that comes before a maintenance or an outage has landed when that begins."""
    for (i, j, n), after in model.after_pause.items():
        flight, before = sets.free[j], model.flies[i, j] - after
        last = max(pauses(sets.network, i, flight)[n].last_before, flight.earliest - 1)
        if last < flight.latest:
            yield (i, j, n), model.departure[j] <= flight.latest - (flight.latest - last) * before


def leaves_after_pause(model: Any, sets: Sets) -> Rows:
    """A flight that comes after a maintenance or an outage waits for its end."""
    for (i, j, n), after in model.after_pause.items():
        flight = sets.free[j]
        first = min(pauses(sets.network, i, flight)[n].first_after, flight.latest + 1)
        if (wait := first - flight.earliest) > 0:
            yield (i, j, n), model.departure[j] >= flight.earliest + wait * after


def own_pause(model: Any, sets: Sets) -> Rows:
    """Only an aircraft's own flights come after its maintenance or outage."""
    for (i, j, n), after in model.after_pause.items():
        yield (i, j, n), after <= model.flies[i, j]


def maintenance_place(model: Any, sets: Sets) -> Rows:
    """The flights before a maintenance lead the aircraft to the airport where it is done."""
    for i in sets.aircraft:
        aircraft = sets.network.aircraft[i]
        stations = sets.network.stations[
            aircraft["first_maintenance"] : aircraft["end_maintenance"]
        ]
        for n, place in enumerate(stations.argmax(axis=1).tolist()):
            visits = grouped([(int(aircraft["airport"]), 1), (place, -1)])
            for j, before in _before_maintenance(model, sets, i, n).items():
                visits[sets.free[j].origin].append(-before)
                visits[sets.free[j].destination].append(before)
            yield from (((i, n, airport), sum(moves) == 0) for airport, moves in visits.items())


def maintenance_minutes(model: Any, sets: Sets) -> Rows:
    """Before a maintenance an aircraft flies no more than the minutes that it has left."""
    for i in sets.aircraft:
        for n, due in enumerate(maintenance(sets.network, sets.network.aircraft[i])):
            flights = _before_maintenance(model, sets, i, n).items()
            flown = sum(sets.free[j].duration * before for j, before in flights)
            yield (i, n), flown <= int(due["flying_minutes"])


def longest_first_flight(model: Any, sets: Sets) -> Rows:
    """A first flight is no longer than the aircraft's limit for that, unless it is the only one."""
    for i, j in model.first:
        if sets.free[j].duration > sets.network.aircraft["longest_first_flight"][i]:
            yield (i, j), model.first[i, j] <= model.last[i, j]


def created_in_order(model: Any, sets: Sets) -> Rows:
    """Of new flights that are alike, the first are flown, in order. It only spares HiGHS work."""
    table = sets.timetable
    created = sorted(
        sets.created, key=lambda j: (table["aircraft"][j] == NONE, table["departure"][j])
    )
    for alike in grouped((sets.free[j], j) for j in created).values():
        for j, then in pairwise(alike):
            yield (then, "flown"), model.cancelled[j] <= model.cancelled[then]
            yield (then, "time"), model.departure[j] <= model.departure[then]


def _before_maintenance(model: Any, sets: Sets, i: int, n: int) -> dict[int, Any]:
    """By flight: 1 if the aircraft flies it before its `n`th maintenance."""
    return {j: model.flies[i, j] - model.after_pause[i, j, n] for j in sets.flights_of[i]}
