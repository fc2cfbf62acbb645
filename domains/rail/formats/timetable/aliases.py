"""The other names of a timetable's trains and stations."""

import re
from collections import defaultdict
from functools import cached_property

from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Train

_QUALIFIED = re.compile(r"(.+?)(?: [0-9]+:[0-9:]+)?(?: \(.+\))?(?: [0-9]+:[0-9:]+)?")
"""An import tells trains of one number apart by their trip's id, or by their start."""


class Aliases:
    """But for `parts`, each mapping has its keys in lower case."""

    def __init__(self, published: Timetable) -> None:
        self.published = published

    @cached_property
    def parts(self) -> dict[str, list[Train]]:
        """By a trip's exact name, the trains in a row that it runs as, or runs coupled in."""
        published, runs = self.published, defaultdict[object, list[tuple[str, Train]]](list)
        trips = [(train.name, train.trip, train) for train in published.trains]
        trips += [(own.name, own.trip, published.named[own.train]) for own in published.portions]
        for name, trip, train in sorted(trips, key=lambda own: own[2].calls[0].end.planned):
            runs[(trip.id, trip.start_time, trip.date) if trip.id else name].append((name, train))
        found = defaultdict[str, list[Train]](list)
        for parts in runs.values():
            for name in {name for name, _ in parts}:
                found[name] += (train for _, train in parts)
        return dict(found)

    @cached_property
    def trips(self) -> dict[str, list[Train]]:
        found = defaultdict[str, list[Train]](list)
        for name, trains in self.parts.items():
            found[name.casefold()] += trains
        return dict(found)

    @cached_property
    def numbers(self) -> dict[str, list[Train]]:
        """The trains of all the trips that share a number."""
        found = defaultdict[str, list[Train]](list)
        for name, trains in self.trips.items():
            if (parts := _QUALIFIED.fullmatch(name)) and parts[1] != name:
                found[parts[1]] += trains
        return dict(found)

    @cached_property
    def codes(self) -> dict[str, list[str]]:
        found = defaultdict[str, list[str]](list)
        for place in self.published.line.places.values():
            found[(place.code or "").casefold()] += [place.name] * bool(place.code)
        return dict(found)
