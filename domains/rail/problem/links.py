"""What ties trains together: connections and dependencies, turn-rounds and couplings."""

from typing import NamedTuple

from domains.rail.problem.trains import Call, Event, Train


class Connection(NamedTuple):
    feeder: Train
    arrival: Call
    onward: Train
    departure: Call
    least: int
    most: int
    break_cost: float | None
    kind: str = "connection"
    """Or "dependency", "coupling" or "pin". These need not lead from an arrival to a departure."""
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
    first: Train
    second: Train
    min_time: int
    shunted: bool

    @property
    def sidings(self) -> int | None:
        """How many there are, if the vehicle needs one and they are limited."""
        return self.first.calls[-1].place.sidings if self.shunted else None
