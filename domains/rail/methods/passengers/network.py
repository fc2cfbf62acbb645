"""A day's passengers, routed through any plan."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from domains.rail.methods.passengers import router
from domains.rail.problem.entity import NEVER
from domains.rail.problem.journeys import Journeys, Visit, as_planned
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Call, Train
from recovery.arrays import Integers
from recovery.kernels.jit import Records

NO_CALL = -1
_GIVEN = router.HOP.names[:9] if router.HOP.names else ()
"""The fields that a hop's own stops give."""


class Routed(NamedTuple):
    """The passengers' ways through one plan."""

    hops: Records
    waiting: Records
    rides: Records
    arrival: Integers
    """Each passenger's arrival. NEVER for one who does not arrive."""
    unhindered: Integers
    """Each passenger's arrival, if all found room."""


class PassengerNetwork:
    """A timetable's passengers and stations, as the router's arrays."""

    def __init__(self, timetable: Timetable) -> None:
        self.travel = travel = timetable.travel
        self.stations = {name: number for number, name in enumerate(travel.change_times)}
        self.passengers = self._passengers()
        trains = *travel.trains, *(own for own in timetable.published.trains if own.addition)
        self.calls = [call for train in trains for call in train.calls if not call.is_pass]
        """The planned stops. Hops name them by their place here."""
        self._places = {call.key: place for place, call in enumerate(self.calls)}
        self.published = self.route({train: as_planned(train) for train in travel.trains}, False)

    def _passengers(self) -> Records:
        numbered = (
            (self.stations[origin], self.stations[goal], hour, count)
            for (origin, goal, hour), count in self.travel.demand.items()
        )
        origins, goals, hours, counts = np.array(sorted(numbered)).T
        flow = np.repeat(np.arange(len(counts)), counts)
        within = np.arange(len(flow)) - (np.cumsum(counts) - counts)[flow]
        ready = 3600 * hours[flow] + (3600 * within + 1800) // counts[flow]
        order = np.sort(ready * len(counts) + flow)
        passengers, flow = np.zeros(len(order), router.PASSENGER), order % len(counts)
        passengers["ready"] = order // len(counts)
        passengers["origin"], passengers["goal"] = origins[flow], goals[flow]
        return passengers

    def seconds_lost(self, arrival: Integers) -> int:
        due = self.published.arrival
        return int(np.clip(arrival - due, 0, self.travel.stranded_after)[due < NEVER].sum())

    def cost(self, arrival: Integers) -> float:
        """The price of the time that passengers lose by these arrivals."""
        return self.travel.minute * self.seconds_lost(arrival) / 60

    def route(self, journeys: Journeys, has_buses: bool = True) -> Routed:
        """Routes every passenger over the trains of a plan, and perhaps the buses."""
        trains = sorted((own for own in journeys if not own.like), key=_boarding_order)
        rows = [
            row for n, own in enumerate(trains) for row in self._of_train(n, own, journeys[own])
        ]
        room = [own.capacity or self.travel.train_capacity or NEVER for own in trains]
        for start, end, run, capacity, time in self._bus_runs() if has_buses else ():
            ends = self.stations[start], self.stations[end]
            rows.append((len(room), *ends, time, time + run, True, True, NO_CALL, NO_CALL))
            room.append(capacity)
        hops, next_from = self._linked(rows)
        waiting, riding = np.empty((2, len(hops), len(self.stations)), router.WAY)
        router.find_ways(hops, waiting, riding)
        passengers, rides, count = self.passengers, np.empty(0, router.RIDE), None
        while count is None or count > len(rides):
            rides = np.empty(count or 2 * len(passengers), router.RIDE)
            spent = next_from.copy(), np.array(room, np.int64)
            count = router.carry(hops, waiting, riding, passengers, *spent, rides)
        arrivals = passengers["arrival"].copy(), passengers["unhindered"].copy()
        return Routed(hops, waiting, rides[:count], *arrivals)

    def _of_train(
        self, service: int, train: Train, visits: Sequence[Visit]
    ) -> Iterator[tuple[int, ...]]:
        stops = [
            (self.stations[call.place.name], visit, call, self.place_of(call))
            for call, visit in zip(train.calls, visits, strict=False)
            if not (call.is_pass or visit.skips)
        ]
        for (start, left, origin, one), (end, come, call, other) in pairwise(stops):
            rules = origin.picks_up, call.sets_down
            yield service, start, end, left.departure, come.arrival, *rules, one, other

    def place_of(self, call: Call) -> int:
        return self._places[call.key]

    def _bus_runs(self) -> list[tuple[str, str, int, int, int]]:
        return sorted(
            (start, end, bus.run, bus.capacity or NEVER, time)
            for bus in self.travel.buses
            for start, end in (bus.ends, bus.ends[::-1])
            for time in self.travel.departures(bus)
        )

    def _linked(self, rows: Iterable[tuple[int, ...]]) -> tuple[Records, Integers]:
        """The hops in order, and each station's first."""
        table = np.array(rows, np.int64).reshape(-1, len(_GIVEN))
        hops, none = np.zeros(len(table) + 1, router.HOP), len(table)
        order = np.argsort(table[:, _GIVEN.index("departure")], kind="stable")
        for field, column in zip(_GIVEN, table[order].T, strict=True):
            hops[field][:none] = column
        hops["departure"][none] = NEVER
        hops["onward"] = hops["later"] = hops["change"] = none
        places = np.argsort(order)
        goes_on = table[1:, 0] == table[:-1, 0]
        hops["onward"][places[:-1][goes_on]] = places[1:][goes_on]
        first, real = np.full(len(self.stations), none), hops[:none]
        for station, change_time in enumerate(self.travel.change_times.values()):
            leaving = np.append(np.flatnonzero(real["start"] == station), none)
            first[station], hops["later"][leaving[:-1]] = leaving[0], leaving[1:]
            come = np.flatnonzero(real["end"] == station)
            ready = np.maximum(hops["arrival"][come] + change_time, hops["departure"][come] + 1)
            hops["change"][come] = leaving[np.searchsorted(hops["departure"][leaving], ready)]
        return hops, first


def _boarding_order(train: Train) -> tuple[str, int]:
    return train.whole_name, train.calls[0].number
