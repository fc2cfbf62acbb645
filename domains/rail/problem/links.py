"""What ties trains together: connections and dependencies, turn-rounds and couplings."""

from itertools import pairwise
from typing import NamedTuple

from domains.rail.problem.entity import NEVER
from domains.rail.problem.trains import Call, Event, Train


class Connection(NamedTuple):
    """Bounds on the time from one train's event to another's. With no price, they are firm."""

    feeder: Train
    arrival: Call
    onward: Train
    departure: Call
    least: int
    most: int
    break_cost: float | None
    kind: str = "connection"
    """Also "dependency", "coupling" or "pin", which may tie other events than these."""
    from_departure: bool = False
    to_arrival: bool = False

    @property
    def earlier(self) -> Event:
        return self.arrival.end if self.from_departure else self.arrival.start

    @property
    def later(self) -> Event:
        return self.departure.start if self.to_arrival else self.departure.end

    def between(self, feeder: Train, onward: Train) -> "Connection | None":
        """The link between copies of its trains. None if either no longer makes its event."""
        arrival, departure = feeder.own(self.arrival), onward.own(self.departure)
        if not (arrival and departure and feeder.own(self.earlier) and onward.own(self.later)):
            return None
        if arrival.is_skipped or departure.is_skipped:
            return None
        return self._replace(feeder=feeder, arrival=arrival, onward=onward, departure=departure)


class TurnRound(NamedTuple):
    """The vehicle of one train forms another, at its platform or after shunting."""

    first: Train
    second: Train
    min_time: int
    shunted: bool

    @property
    def sidings(self) -> int | None:
        """The station's sidings, if the vehicle needs one and they are limited."""
        return self.first.calls[-1].place.sidings if self.shunted else None

    def with_breakdowns(self) -> "TurnRound":
        """The turn-round, longer by the breakdowns at its two calls."""
        failed = self.first.calls[-1].breakdown + self.second.calls[0].breakdown
        return self._replace(min_time=self.min_time + failed) if failed else self


class Vehicle(NamedTuple):
    """A vehicle as it begins the day. A spare has no train."""

    name: str
    station: str
    type: str | None
    ready: int
    cost: float = 0
    """The price of calling a spare out."""


class Coupling(NamedTuple):
    """Trains that split or merge, each side in its planned order."""

    arriving: list[Train]
    leaving: list[Train]
    min_time: int

    def turn_round(self) -> TurnRound:
        """The turn-round from the first arrival to the last departure, at the platform."""
        return TurnRound(self.arriving[0], self.leaving[-1], self.min_time, False)

    def ties(self) -> list[Connection]:
        """The links that keep the arrivals and departures in order, if there are over two."""
        arriving = [(train, train.calls[-1]) for train in self.arriving]
        leaving = [(train, train.calls[0]) for train in self.leaving]
        if len(arriving) == len(leaving) == 1:
            return []
        platform = leaving[-1][1].track
        assert platform, "A train starts at a station."
        steps = [(*pair, platform.separation, False, True) for pair in pairwise(arriving)]
        steps += [(arriving[-1], leaving[0], self.min_time, False, False)]
        steps += [(*pair, platform.separation, True, False) for pair in pairwise(leaving)]
        return [
            Connection(*earlier, *later, least, NEVER, None, "coupling", *sides)
            for earlier, later, least, *sides in steps
        ]
