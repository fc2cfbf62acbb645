"""Which vehicle goes on as which trip, as far as the feed says: linked trips and blocks."""

import datetime
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise, product
from typing import NamedTuple

from domains.rail.formats.gtfs.transfers import LINKED, Rule, Side
from domains.rail.formats.gtfs.trips import Trip
from recovery.text.clock import DAY

MANY_BLOCKS, REVERSING_SHARE = 20, 0.1


class Link(NamedTuple):
    """A vehicle arrives at one call of a trip, and leaves from one of another."""

    first: Trip
    arrival: int
    second: Trip
    departure: int
    """The places of the two calls among their trips', from 0."""

    @property
    def seconds(self) -> int:
        return self.second.calls[self.departure].departure - self.first.calls[self.arrival].arrival

    @property
    def meets(self) -> bool:
        return self.first.calls[self.arrival].station is self.second.calls[self.departure].station

    @property
    def is_in_order(self) -> bool:
        """Whether the second trip leaves later. Trips of no length could form each other."""
        left = self.first.calls[self.arrival - 1].departure
        return self.seconds >= 0 and left < self.second.calls[self.departure].departure


def links_of(trips: Sequence[Trip], rules: Sequence[Rule], notes: list[str]) -> list[Link]:
    """The links between `trips`, which are in order of departure. A transfer overrules a block."""
    links = list(dict.fromkeys(_linked(trips, rules, notes)))
    ended = {link.first for link in links if link.arrival == len(link.first.calls) - 1}
    begun = {link.second for link in links if link.departure == 0}
    apart = []
    for first, second in (pair for block in _blocks(trips) for pair in pairwise(block)):
        if first not in ended and second not in begun:
            link = Link(first, len(first.calls) - 1, second, 0)
            if link.meets and link.is_in_order:
                links.append(link)
            else:
                apart.append(f"{first.name} and {second.name}")
    if apart:
        count = f"{len(apart):,} pairs of trips in a block get no turn-round"
        notes.append(f"{count}, since they overlap or do not meet. The first are {apart[0]}.")
    return links


def with_known_vehicles(trips: Sequence[Trip]) -> set[Trip]:
    """The trips whose block is a vehicle's day.

    Some feeds give a block to each train that runs through. Those blocks hardly ever turn back.
    """
    blocks = _blocks(trips)
    reversing = sum(any(_turns_back(*pair) for pair in pairwise(block)) for block in blocks)
    if len(blocks) >= MANY_BLOCKS and reversing < REVERSING_SHARE * len(blocks):
        return set()
    return {trip for block in blocks for trip in block}


def _turns_back(first: Trip, second: Trip) -> bool:
    passed = {call.station for call in first.calls[:-1]}
    return any(call.station in passed for call in second.calls[1:])


def _blocks(trips: Sequence[Trip]) -> list[list[Trip]]:
    blocks = defaultdict(list)
    for trip in (trip for trip in trips if trip.block):
        blocks[trip.block, trip.earlier_day].append(trip)
    return list(blocks.values())


def _linked(trips: Sequence[Trip], rules: Sequence[Rule], notes: list[str]) -> Iterator[Link]:
    runs, failed = defaultdict[str, list[Trip]](list), list[Rule]()
    for trip in trips:
        runs[trip.id].append(trip)
    for rule in (rule for rule in rules if rule.kind in LINKED):
        firsts, taken = runs[rule.feeder.trip], set[Trip]()
        for first in reversed(firsts):
            ways = [
                link for second in runs[rule.onward.trip] for link in _ways(rule, first, second)
            ]
            timely = (link for link in ways if link.is_in_order and _is_of_its_day(link))
            if link := min(timely, key=_misfit, default=None):
                if link.second not in taken:
                    taken.add(link.second)
                    yield link
            elif first.exact_times is None and _is_contradicted(
                first, runs[rule.onward.trip], ways
            ):
                failed.append(rule)
    if failed:
        notes.append(
            f"{len(failed):,} links between trips are left out: the second leaves before the first "
            f"arrives, or one does not call at the stop. The first is in {failed[0].row.where()}."
        )


def _is_of_its_day(link: Link) -> bool:
    """Whether the second trip is of the first's service day, or of the next and soon after."""
    first, second = (trip.earlier_day or datetime.date.max for trip in (link.first, link.second))
    return first == second or (first < second and link.seconds < DAY / 2)


def _is_contradicted(first: Trip, seconds: Sequence[Trip], ways: Sequence[Link]) -> bool:
    """Whether a rule cannot hold. A second trip that leaves far earlier is the next day's."""
    if first.earlier_day or all(second.earlier_day for second in seconds):
        return False
    return not ways or any(not link.second.earlier_day and link.seconds > -DAY / 2 for link in ways)


def _ways(rule: Rule, first: Trip, second: Trip) -> Iterator[Link]:
    """The links that a rule may mean. With no stop named, one of the two trips is at its end."""
    last = len(first.calls) - 1
    arrivals = [place for place in _places(rule.feeder, first) if place > 0]
    departures = [place for place in _places(rule.onward, second) if place < len(second.calls) - 1]
    for arrival, departure in product(arrivals, departures) if first is not second else ():
        link = Link(first, arrival, second, departure)
        firm = bool(rule.feeder.stop) or arrival == last, bool(rule.onward.stop) or departure == 0
        if all(firm) or (any(firm) and link.meets):
            yield link


def _places(side: Side, trip: Trip) -> Iterator[int]:
    """The places of a trip's calls at a rule's station. Any stop of that station will do."""
    for place, call in enumerate(trip.calls):
        if not side.stop or side.stop.station.id == call.station.id:
            yield place


def _misfit(link: Link) -> tuple[bool, int, int]:
    cuts = (link.arrival < len(link.first.calls) - 1) + (link.departure > 0)
    return not link.meets, cuts, link.seconds
