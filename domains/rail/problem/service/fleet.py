"""The published vehicles: where each begins and ends its day, what it fits, where it may wait."""

from collections import Counter

from domains.rail.problem.line import Place
from domains.rail.problem.links import Vehicle
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Train


class Fleet:
    """A timetable's vehicles and spares, and the stations at which they may be put away."""

    def __init__(self, published: Timetable) -> None:
        self._published = published
        self.vehicles = {spare.name: spare for spare in published.spares}
        self.planned_ends = Counter((spare.station, spare.type) for spare in published.spares)
        """How many vehicles end the day at each station, by type."""
        self._types: dict[str, str | None] = {}
        for trains in published.vehicles:
            name, origin = trains[0].name, trains[0].calls[0]
            type_ = next((train.vehicle_type for train in trains if train.vehicle_type), None)
            self.vehicles[name] = Vehicle(name, origin.place.name, type_, origin.end.planned)
            self.planned_ends[trains[-1].calls[-1].place.name, type_] += 1
            self._types |= {train.name: type_ for train in trains}
        self.depots = {station for station, _ in self.planned_ends}
        self._termini = self.depots | {train.calls[-1].place.name for train in published.trains}

    def type_of(self, train: Train) -> str | None:
        """The type of the vehicle that is published to work the train, or the one it follows."""
        return self._types[train.like or train.whole_name]

    def types_for(self, train: Train) -> list[str | None]:
        """The types that fit a train, the published one first."""
        published = self._published.named[train.like or train.whole_name]
        own = filter(None, (published.vehicle_type, *published.allowed_vehicle_types))
        return list(dict.fromkeys((self.type_of(train), *own)))

    def is_yard(self, place: Place) -> bool:
        """Whether vehicles can be shunted at a place."""
        return place.name in self._termini if place.sidings is None else place.sidings > 0

    def can_stable(self, place: Place) -> bool:
        """Whether a vehicle can end its day at a place, clear of the platforms."""
        return place.name in self.depots or self.is_yard(place)

    def takes_siding(self, place: Place) -> bool:
        """Whether a vehicle that ends its day there takes a siding for good."""
        return bool(place.sidings) and place.name not in self.depots
