"""The crews that a flight needs, and the seats that its deadheads take."""

from collections import Counter, defaultdict
from functools import cached_property

from checkers.airline.crewing import Crewing
from checkers.airline.schedule import CABINS, Flight, Leg, Schedule

DEADHEAD_CABIN = CABINS[-1]


class Staffing:
    """How many crews of each rank may operate a flight, given the published rosters."""

    def __init__(self, schedule: Schedule, crewing: Crewing) -> None:
        self._schedule = schedule
        self._operating = defaultdict[str, list[str]](list)
        """By published flight: the rank of each crew that is rostered on it."""
        self._riding = Counter[str]()
        for name, roster in crewing.rosters.items():
            for flight, is_deadhead in roster:
                if is_deadhead:
                    self._riding[flight] += crewing.crews[name].persons
                else:
                    self._operating[flight].append(crewing.crews[name].rank)
        self._needs = {**self._usual_needs(), **crewing.needs}

    def ranks(self, flight: Flight) -> list[str]:
        """The ranks that a flight's aircraft needs."""
        return list(self._needs.get(self._schedule.aircraft_of(flight).model, ()))

    def places(self, flight: Flight, rank: str) -> tuple[int, int]:
        """The fewest and the most crews. It may be as short, or as full, as it was published."""
        name, needed = self._schedule.skips.get(flight.id, [flight.id])[0], self._need(flight, rank)
        if (published := self._schedule.flights.get(name)) is None:
            return needed, needed
        as_rostered = needed + self._operating[name].count(rank) - self._need(published, rank)
        return max(0, min(needed, as_rostered)), max(needed, as_rostered)

    def jump_seats(self, name: str) -> float:
        """The rostered deadheads for whom the bookings leave no seat."""
        if not (persons := self._riding[name]):
            return 0
        seats = self._schedule.aircraft_of(self._schedule.flights[name]).seats[-1]
        return max(0, persons - max(0, seats - self._booked[name, DEADHEAD_CABIN]))

    def _need(self, flight: Flight, rank: str) -> int:
        return self._needs.get(self._schedule.aircraft_of(flight).model, {}).get(rank, 0)

    def _usual_needs(self) -> dict[str, dict[str, int]]:
        """What most crewed flights have: the model's, or else its family's, or else all."""
        schedule = self._schedule
        seen = defaultdict[tuple[str, ...], Counter[tuple[str, ...]]](Counter)
        for name, ranks in self._operating.items():
            aircraft = schedule.aircraft_of(schedule.flights[name])
            for group in ("model", aircraft.model), ("family", aircraft.family), ():
                seen[group][tuple(sorted(ranks))] += 1
        usual = {
            group: dict(max((n, sorted(Counter(ranks).items())) for ranks, n in own.items())[1])
            for group, own in seen.items()
        }
        return {
            own.model: usual.get(("model", own.model))
            or usual.get(("family", own.family))
            or usual.get((), {})
            for own in schedule.aircraft.values()
        }

    @cached_property
    def _booked(self) -> Counter[Leg]:
        booked = Counter[Leg]()
        for booking in self._schedule.bookings.values():
            for leg in booking.legs:
                booked[leg] += booking.passengers
        return booked
