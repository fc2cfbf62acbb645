"""A valid plan as departures, and the words for its flights and times."""

from dataclasses import dataclass
from typing import NamedTuple

from checkers.roadef.airline import Names
from checkers.roadef.airline.times import moment_of
from checkers.roadef.plan import Plan
from checkers.roadef.problem import Flight, Key
from domains.air.formats.base import ProblemInstance
from recovery.plan.causes import Event
from recovery.plan.explanation import sentence
from recovery.plugins import PlanData
from recovery.text.clock import format_duration


class Link(NamedTuple):
    """What there is to say of one flight in a chain of causes."""

    lines: list[str]
    onward: Key | None = None
    """The flight whose own story goes on from there."""


@dataclass(eq=False, kw_only=True)
class Departure(Event):
    flight: Flight
    traffic: "Traffic"

    @property
    def name(self) -> str:
        return self.traffic.name(self.flight.key)

    @property
    def clock(self) -> str:
        return self.traffic.clock(self.time, self.flight.origin)

    def opening(self) -> str:
        late = minutes(self.delay)
        return sentence(f"{self.name} leaves {self.flight.origin} at {self.clock}, {late} late")

    def unforced(self, possible: int) -> str:
        sooner = minutes(self.time - possible)
        return f"Nothing forces the last {sooner} of the delay of {self.name}."


class Traffic:
    def __init__(self, instance: ProblemInstance, plan: PlanData) -> None:
        solution = instance.solution_in(plan)
        self.problem, self.plan = instance.problem, Plan(instance.problem, solution)
        own = solution.wording
        self.names = own if isinstance(own, Names) else instance.schedule.names
        self.cancelled = [
            flight
            for key, flight in self.problem.flights.items()
            if key not in self.plan.flown and key not in self.problem.withdrawn
        ]
        self.departures = {
            key: Departure(
                who=self.label(key),
                time=flight.departure,
                due=self.problem.flights.get(key, flight).departure,
                flight=flight,
                traffic=self,
            )
            for key, flight in self.plan.flown.items()
        }

    def label(self, key: Key) -> str:
        """As a flag takes it. A ROADEF plan's created flights have only their numbers."""
        return self.names.label(key) if key in self.names.directory.flights else str(key.number)

    def name(self, key: Key) -> str:
        """A bare number would read as a count."""
        label = self.label(key)
        return f"flight {label}" if label.partition("@")[0].isdigit() else label

    def clock(self, time: int, airport: str) -> str:
        """The airport's own time. `01:00+1` is on the day after the window opens."""
        zone = self.names.zones.shown_in(airport)
        moment = moment_of(time, zone)
        days = (moment.date() - moment_of(self.problem.start, zone).date()).days
        return f"{moment:%H:%M}" + f"{days:+}" * bool(days)

    def period(self, start: int, end: int, airport: str) -> str:
        return f"from {self.clock(start, airport)} until {self.clock(end, airport)}"


def minutes(count: int) -> str:
    return format_duration(60 * count)
