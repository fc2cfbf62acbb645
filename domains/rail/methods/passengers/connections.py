"""The passengers' changes as connections with a price, so that a search may hold a train."""

import numpy as np

from domains.rail.methods.passengers.network import PassengerNetwork, Routed
from domains.rail.methods.passengers.weights import regrets
from domains.rail.problem.entity import NEVER
from domains.rail.problem.links import Connection
from domains.rail.problem.timetable import Timetable
from recovery.arrays import Integers

KIND = "change"
MOST_NEW = 40
"""The most changes that one round adds. Each may draw further trains into the search."""


class HeldConnections:
    """The changes that a search weighs: the published connections, and near misses."""

    def __init__(self, network: PassengerNetwork, timetable: Timetable, soonest: Integers) -> None:
        self._network, published = network, network.published
        self._calls = {call.key: (own, call) for own in timetable.trains for call in own.calls}
        hops, rides = published.hops, published.rides
        rides = rides[rides["onward"] < len(hops) - 1]
        pairs = hops["end_call"][rides["last"]] << 32 | hops["start_call"][rides["onward"]]
        pairs, pair_of, passengers = np.unique(pairs, return_inverse=True, return_counts=True)
        self._feeder, self._onward = pairs >> 32, pairs & (1 << 32) - 1
        regret = regrets(network, published, rides["passenger"], rides["onward"], soonest)
        self._seconds = np.bincount(pair_of, regret)
        self._wait = self._seconds / passengers
        """What those who miss each change lose, on average."""
        planned = {
            network.place_of(link.arrival) << 32 | network.place_of(link.departure)
            for link in timetable.connections
            if link.kind == "connection" and link.break_cost is not None
        }
        self._is_weighed = np.isin(pairs, list(planned))

    def learn(self, routed: Routed) -> None:
        """Takes in the changes that a plan misses by less than the wait for the next train."""
        hops, count = routed.hops[:-1], len(self._network.calls) + 1  # the last stands for buses
        changing = np.array(list(self._network.travel.change_times.values()))
        ready, leaves = np.zeros(count, np.int64), np.full(count, NEVER)
        ready[hops["end_call"]] = hops["arrival"] + changing[hops["end"]]
        leaves[hops["start_call"]] = hops["departure"]
        lack = ready[self._feeder] - leaves[self._onward]
        is_near = (lack > 0) & (lack < self._wait) & ~self._is_weighed
        missed = [n for n in np.flatnonzero(is_near).tolist() if self._link(n)]
        missed.sort(key=lambda n: self._seconds[n] * (lack[n] / self._wait[n] - 1))
        self._is_weighed[missed[:MOST_NEW]] = True

    def links(self) -> list[Connection]:
        """The changes that are weighed, as connections with a price."""
        return list(filter(None, map(self._link, np.flatnonzero(self._is_weighed).tolist())))

    def _link(self, number: int) -> Connection | None:
        """A change as a connection. None if it is past, or one of its events is gone."""
        network = self._network
        keys = (network.calls[own[number]].key for own in (self._feeder, self._onward))
        first, second = map(self._calls.get, keys)
        price = round(float(self._seconds[number]) * network.travel.minute / 60)
        if not (first and second and price) or first[0] is second[0]:
            return None
        arrival, departure = first[1], second[1]
        is_made = arrival.has_arrival and departure.has_departure
        if not is_made or arrival.is_pass or departure.is_pass or departure.end.is_past:
            return None
        least = network.travel.change_times[arrival.place.name]
        return Connection(*first, *second, least, NEVER, price, KIND)
