"""The bookings table, and the passengers who are only counted in the flights table."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from itertools import pairwise

from domains.air.formats import times, values
from domains.air.formats.airline.entries import Entry, Tables
from domains.air.formats.airline.flights import Listed, is_id
from domains.air.formats.values import Register
from domains.air.problem.entities import CABINS, UNLIMITED, Aircraft, Flight, Itinerary, Key, Leg
from domains.air.problem.limits import MAX_PASSENGERS
from domains.air.problem.names import Directory
from domains.air.problem.spelling import CABIN_NAMES
from domains.air.problem.warnings import on_board


def read_bookings(
    tables: Tables,
    listed: Sequence[Listed],
    directory: Directory,
    fleet: Mapping[str, Aircraft],
    usual_fare: float,
) -> tuple[dict[int, Itinerary], dict[int, str]]:
    """The itineraries and their names."""
    flights = {row.flight.key: row.flight for row in listed if not row.is_assumed}
    register, named = Register("booking"), dict[str, Itinerary]()
    place = 0
    for place, entry in enumerate(tables.entries("bookings"), 1):
        with entry:
            name = entry.get("booking", lambda text: _new_name(register, text), None)
            itinerary = _read_booking(entry, directory, flights, usual_fare)
            named[name or _unused(register, str(place))] = itinerary
    if not place and not ("bookings" in tables and tables.faults):
        _require_counts(tables, listed)
    for name, itinerary in list(_counted(listed, directory, fleet, on_board(named.values()))):
        named[_unused(register, name)] = itinerary
    if sum(itinerary.passengers for itinerary in named.values()) > MAX_PASSENGERS:
        tables.fault(f"there are over {MAX_PASSENGERS} passengers in all. Check the counts.")
    ids = map(int, named) if all(map(is_id, named)) else range(1, len(named) + 1)
    names = dict(zip(ids, named, strict=True))
    return {number: named[name]._replace(id=number) for number, name in names.items()}, names


def take_legs(entry: Entry, directory: Directory, day: date | None = None) -> tuple[Leg, ...]:
    """The legs in a row's flights and cabins. Ends the row if those cells have a fault."""
    keys = entry.get("flights", lambda text: directory.find_legs(text, day), list[Key]())
    cabins = entry.get("cabin", values.cabins, ["E"])
    entry.check("flights", "cabin", "date")
    if keys and len(cabins) not in (1, len(keys)):
        problem = f"it names {len(cabins)} cabins. Name one, or one for each of {len(keys)} legs."
        raise entry.fault("cabin", problem)
    return tuple(map(Leg, keys, cabins * len(keys)))


def _new_name(register: Register, text: str) -> str:
    if text in register:
        raise ValueError(
            "this booking is on an earlier row too. Give a trip one row, with its flights "
            'as in "AF1 + AF2", and each trip a name of its own.'
        )
    return register.add(text)


def _unused(register: Register, name: str) -> str:
    while name in register:
        name += "'"
    return register.add(name, str)


def _read_booking(
    entry: Entry, directory: Directory, flights: Mapping[Key, Flight], usual_fare: float
) -> Itinerary:
    """`flights` are those that can be booked."""
    is_inbound = entry.get("direction", values.is_inbound, False)
    fare = entry.get("fare", entry.amount, usual_fare)
    passengers = entry.take("passengers", values.positive)
    entry.take("flights", str)
    legs = take_legs(entry, directory, entry.get("date", times.day, None))
    for key in (leg.key for leg in legs if leg.key not in flights):
        problem = f"{directory.label(key)} is a partner's flight or an assumed one"
        raise entry.fault("flights", f"{problem}. List only the airline's own legs.")
    for before, flight in pairwise(flights[leg.key] for leg in legs):
        if flight.origin != before.destination or flight.departure < before.arrival:
            raise entry.fault(
                "flights",
                f"{directory.label(flight.key)} does not leave {before.destination} after "
                f"{directory.label(before.key)} lands there. List legs that connect, in order.",
            )
    entry.check()
    return Itinerary(0, is_inbound, fare, passengers, legs)


def _require_counts(tables: Tables, listed: Sequence[Listed]) -> None:
    """A flight that is taken for empty would be cancelled to save its cost."""
    listed = [row for row in listed if not row.is_assumed]
    uncounted = [row.entry for row in listed if row.passengers is None]
    if listed and len(uncounted) == len(listed):
        tables.fault(
            'it has no passengers. Add a table "bookings", or "passengers" to the flights.'
        )
        return
    for entry in uncounted:
        entry.fault("passengers", "it is empty. Fill it in, with 0 for an empty flight.")


def _counted(
    listed: Sequence[Listed],
    directory: Directory,
    fleet: Mapping[str, Aircraft],
    booked: Counter[Leg],
) -> Iterator[tuple[str, Itinerary]]:
    """Bookings for those on a flight beyond its listed ones: one leg, in the lowest free cabin."""
    for row in listed:
        key, aircraft = row.flight.key, fleet.get(row.flight.aircraft or "")
        if row.passengers is None or aircraft is None:
            continue
        taken = [booked[Leg(key, cabin)] for cabin in CABINS]
        if row.passengers < sum(taken):
            problem = f"the bookings put {sum(taken)} on this flight. Raise it, or empty it."
            row.entry.fault("passengers", problem)
            continue
        for cabin, count in _seated(row.passengers - sum(taken), aircraft.seats, taken).items():
            name = directory.label(key) + f" {CABIN_NAMES[cabin]}" * (cabin != "E")
            yield name, Itinerary(0, False, row.fare, count, (Leg(key, cabin),))


def _seated(passengers: int, seats: Sequence[int], taken: Sequence[int]) -> Counter[str]:
    """The passengers by cabin, from the lowest. Any who find no seat are overbooked in economy."""
    counts = Counter[str]()
    for cabin, limit, used in reversed(list(zip(CABINS, seats, taken, strict=True))):
        left = passengers - counts.total()
        counts[cabin] = left if limit == UNLIMITED else min(left, max(0, limit - used))
    counts["E"] += passengers - counts.total()
    return +counts
