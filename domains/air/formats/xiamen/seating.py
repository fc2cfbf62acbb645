"""What becomes of each booking on a plan's flights, as the contest counts, before re-booking."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from checkers.xiamen.contest import Contest
from checkers.xiamen.loads import loads_of
from checkers.xiamen.plan import Entry, Plan
from domains.air.formats.xiamen.bookings import Booking


@dataclass(slots=True)
class Group:
    """Passengers of one booking who fare alike."""

    booking: int
    passengers: int
    flown: tuple[str, ...]
    """The ids of the flights that they take."""
    ready: int = 0
    """For those who wait: the earliest departure that they can be re-booked on."""


class Seating:
    """A plan's passengers in three lists: those who arrive, are lost, or wait for a seat."""

    def __init__(self, contest: Contest, bookings: Sequence[Booking], plan: Plan) -> None:
        self.loads, self._plan = loads_of(contest, plan), plan
        self.arriving: list[Group] = []
        self.lost: list[Group] = []
        self.waiting = defaultdict[str, list[Group]](list)
        """The groups that may be re-booked: by the flight that they miss, in order of `ready`."""
        for number, booking in enumerate(bookings):
            if booking.is_through:
                self._seat_through(number, booking)
            elif booking.transfer:
                self._seat_transfer(number, booking, booking.transfer.least_minutes)
        waiting = Counter(
            {id_: sum(g.passengers for g in own) for id_, own in self.waiting.items()}
        )
        for number, booking in enumerate(bookings):
            if len(booking.flights) == 1:
                self._seat_single(number, booking, waiting[booking.flights[0].id])
        for groups in self.waiting.values():
            groups.sort(key=lambda group: group.ready)

    def _seat_through(self, number: int, booking: Booking) -> None:
        first, second = (self._plan[flight.id] for flight in booking.flights)
        if first.is_cancelled or (second.is_cancelled and not first.is_straightened):
            self.lost.append(Group(number, booking.passengers, ()))
        else:
            flown = (first.id,) if first.is_straightened else (first.id, second.id)
            self.arriving.append(Group(number, booking.passengers, flown))

    def _seat_transfer(self, number: int, booking: Booking, least_minutes: int) -> None:
        inbound, outbound = (self._plan[flight.id] for flight in booking.flights)
        ready = inbound.arrival + least_minutes
        if not _keeps_route(inbound):
            self.lost.append(Group(number, booking.passengers, ()))
        elif _keeps_route(outbound) and ready <= outbound.departure:
            self.arriving.append(Group(number, booking.passengers, (inbound.id, outbound.id)))
        else:
            ready = max(ready, booking.flights[1].departure)
            self.waiting[outbound.id].append(
                Group(number, booking.passengers, (inbound.id,), ready)
            )

    def _seat_single(self, number: int, booking: Booking, waiting_transfers: int) -> None:
        """Where seats are short, it is these passengers who stay behind."""
        (flight,), everyone = booking.flights, booking.passengers
        left = max(0, min(everyone, self.loads[flight.id].rebookable - waiting_transfers))
        if left < everyone and _keeps_route(self._plan[flight.id]):
            self.arriving.append(Group(number, everyone - left, (flight.id,)))
        else:
            left = everyone
        if left:
            self.waiting[flight.id].append(Group(number, left, (), flight.departure))


def _keeps_route(entry: Entry) -> bool:
    return not (entry.is_cancelled or entry.is_straightened)
