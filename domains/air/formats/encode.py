"""From a method's plan to the two official files, or to what they would say."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import TypeVar

from checkers.roadef import Line, Solution
from checkers.roadef.problem import CABINS, DAY, Flight, Issued, Key, Leg, booking_of
from checkers.roadef.wording import clock, dated
from domains.air.formats.compile import Compiler
from domains.air.formats.texts import key_text, legs_text
from domains.air.model.network import NONE
from domains.air.model.plan import Plan
from recovery.kernels.jit import Records

ROTATIONS, ITINERARIES = "sol_rotations.csv", "sol_itineraries.csv"
FIRST_CREATED_NUMBER = 20_000

Seat = TypeVar("Seat")
"""A leg, or its text."""


class Encoder:
    def __init__(self, compiler: Compiler) -> None:
        self._compiler = compiler

    def files(self, plan: Plan) -> dict[str, str]:
        flights, keys = self._flights(plan)
        if self._compiler.problem.issued:
            lines = list(map(_itinerary_line, self.solution(plan).lines))
        else:
            lines = self._itinerary_lines(plan.bookings, keys)
        return {ROTATIONS: table_text(map(_flight_line, flights)), ITINERARIES: table_text(lines)}

    def solution(self, plan: Plan) -> Solution:
        flights, keys = self._flights(plan)
        lines = self._lines(plan.bookings, keys)
        if issued := self._compiler.problem.issued:
            lines = _by_booking(issued, lines)
        return Solution(flights, sorted(lines, key=lambda line: bool(line.legs)))

    def _flights(self, plan: Plan) -> tuple[list[Flight], list[Key]]:
        """Those to list, and the key of each of the plan's rows."""
        count = len(self._compiler.flights)
        planned = list(self._planned(plan.flights[:count]))
        created = self._created(plan.flights[count:])
        flown = sorted(flight for flight in created if flight.aircraft)
        return planned + flown, [flight.key for flight in planned + created]

    def _planned(self, rows: Records) -> Iterator[Flight]:
        compiler, decisions = self._compiler, rows[["departure", "aircraft"]].tolist()
        for flight, (departure, aircraft) in zip(compiler.flights, decisions, strict=True):
            delay = 0 if aircraft == NONE else compiler.zero + departure - flight.departure
            yield flight._replace(
                departure=flight.departure + delay,
                arrival=flight.arrival + delay,
                aircraft=self._name(aircraft),
            )

    def _created(self, rows: Records) -> list[Flight]:
        """Those that are flown get the first numbers, in order of departure."""
        compiler, flights = self._compiler, {}
        first = max(FIRST_CREATED_NUMBER, max(compiler.problem.numbers, default=0) + 1)
        fields = rows[["origin", "destination", "departure", "duration", "aircraft"]].tolist()
        order = sorted(range(len(rows)), key=lambda n: (fields[n][-1] == NONE, fields[n][2]))
        for number, place in enumerate(order, first):
            origin, destination, departure, duration, aircraft = fields[place]
            start = compiler.zero + departure
            airports = compiler.airports[origin], compiler.airports[destination]
            key, name = Key(number, start // DAY), self._name(aircraft)
            flights[place] = Flight(key, *airports, start, start + duration, 0, name)
        return [flights[place] for place in range(len(rows))]

    def _name(self, aircraft: int) -> str | None:
        return None if aircraft == NONE else self._compiler.aircraft[aircraft].id

    def _itinerary_lines(self, bookings: Records, keys: Sequence[Key]) -> list[str]:
        """Cancelled lines come first: after a stranded one, they would pay the inbound rate."""
        texts = [[f" {name} {cabin}" for cabin in CABINS] for name in map(key_text, keys)]
        routes, cancelled, others = self._routes(bookings, texts), list[str](), list[str]()
        for number, (head, passengers, fixed) in enumerate(self._itineraries):
            if number not in routes:
                others.append(f"{head} {passengers}{fixed}")
                continue
            for legs, count in routes[number].items():
                others.append(f"{head} {count}{fixed}{''.join(legs)}")
            if left := passengers - routes[number].total():
                (others if fixed else cancelled).append(f"{head} {left}{fixed} cancelled")
        return cancelled + others

    def _lines(self, bookings: Records, keys: Sequence[Key]) -> Iterator[Line]:
        passengers = self._compiler.passengers
        routes = self._routes(bookings, [[Leg(key, cabin) for cabin in CABINS] for key in keys])
        for number, itinerary in enumerate(passengers.itineraries):
            fixed, head = passengers.fixed_parts[number], itinerary[:3]
            taken = routes.get(number, {(): itinerary.passengers})
            for legs, count in taken.items():
                yield Line(*head, count, fixed + legs, False, False, 0)
            if left := itinerary.passengers - sum(taken.values()):
                yield Line(*head, left, fixed, True, False, 0)

    def _routes(
        self, bookings: Records, seats: Sequence[Sequence[Seat]]
    ) -> dict[int, Counter[tuple[Seat, ...]]]:
        """For each itinerary with further to go, how many passengers take which legs."""
        itineraries = self._compiler.network.groups["itinerary"].tolist()
        routes = {itinerary: Counter[tuple[Seat, ...]]() for itinerary in itineraries}
        taken = bookings[(bookings["passengers"] > 0) & (bookings["legs"] > 0)]
        fields = ("group", "passengers", "legs", "flights", "cabins")
        columns = (taken[field].tolist() for field in fields)
        for group, passengers, legs, flights, cabins in zip(*columns, strict=True):
            route = tuple([seats[flights[leg]][cabins[leg]] for leg in range(legs)])
            routes[itineraries[group]][route] += passengers
        return routes

    @cached_property
    def _itineraries(self) -> list[tuple[str, int, str]]:
        """What every line of an itinerary has before its count, the whole count, and after it."""
        passengers = self._compiler.passengers
        return [
            (
                f"{itinerary.id} {itinerary.type} {itinerary.price}",
                itinerary.passengers,
                f" {legs_text(fixed)}" if fixed else "",
            )
            for itinerary, fixed in zip(passengers.itineraries, passengers.fixed_parts, strict=True)
        ]


def table_text(lines: Iterable[str]) -> str:
    return "\n".join([*lines, "#\n"])


def _by_booking(issued: Issued, lines: Iterable[Line]) -> Iterator[Line]:
    """With the parties of each booking joined again, and those that earlier plans have lost."""
    counts = Counter[tuple[int, tuple[Leg, ...], bool]]()
    counts.update({(booking, (), True): n for booking, n in issued.cancelled.items()})
    for line in lines:
        is_lost = line.marked_cancelled or line.id in issued.stranded
        counts[booking_of(line.id), line.legs, is_lost] += line.passengers
    for (booking, legs, is_lost), count in counts.items():
        yield Line(*issued.published.itineraries[booking][:3], count, legs, is_lost, False, 0)


def _itinerary_line(line: Line) -> str:
    words = [*map(str, line[:4]), legs_text(line.legs), "cancelled" * line.marked_cancelled]
    return " ".join(filter(None, words))


def _flight_line(flight: Flight) -> str:
    number, day = flight.key
    times = f"{clock(flight.departure - day * DAY)} {clock(flight.arrival - day * DAY)}"
    route, aircraft = f"{flight.origin} {flight.destination}", flight.aircraft or "cancelled"
    return f"{number} {route} {times} {flight.previous} {dated(day)} {aircraft}"
