"""A valid plan as departures, and the words for its flights and times."""

from dataclasses import dataclass
from typing import NamedTuple

from domains.air.model.instance import AirInstance
from domains.air.problem.entities import Flight, Key
from domains.air.problem.journeys import PlanView
from domains.air.problem.zones import moment_of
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
    timeline: "Timeline"

    @property
    def name(self) -> str:
        return self.timeline.name(self.flight.key)

    @property
    def clock(self) -> str:
        return self.timeline.clock(self.time, self.flight.origin)

    def opening(self) -> str:
        late = minutes(self.delay)
        return sentence(f"{self.name} leaves {self.flight.origin} at {self.clock}, {late} late")

    def unforced(self, possible: int) -> str:
        sooner = minutes(self.time - possible)
        return f"Nothing forces the last {sooner} of the delay of {self.name}."


class Timeline:
    def __init__(self, instance: AirInstance, plan: PlanData) -> None:
        self.problem, self.plan = (
            instance.problem,
            PlanView(instance.problem, instance.plan_in(plan)),
        )
        self.names, flown = self.plan.names, self.plan.flown
        self.cancelled = [
            flight for key, flight in self.problem.flights.items() if key not in flown
        ]
        self.departures = {
            key: Departure(
                who=self.label(key),
                time=flight.departure,
                due=self.problem.known_flights.get(key, flight).departure,
                flight=flight,
                timeline=self,
            )
            for key, flight in self.plan.flown.items()
        }

    def label(self, key: Key) -> str:
        """A flight's name as a flag takes it."""
        return self.names.directory.label(key)

    def name(self, key: Key) -> str:
        """A bare number would read as a count."""
        label = self.label(key)
        return f"flight {label}" if label.partition("@")[0].isdigit() else label

    def clock(self, time: int, airport: str) -> str:
        """The airport's own time. `01:00+1` is on the day after the window opens."""
        zone = self.names.zones.shown_in(airport)
        moment = moment_of(time, zone)
        days = (moment.date() - moment_of(self.problem.opening, zone).date()).days
        return f"{moment:%H:%M}" + f"{days:+}" * bool(days)

    def period(self, start: int, end: int, airport: str) -> str:
        return f"from {self.clock(start, airport)} until {self.clock(end, airport)}"


def minutes(count: int) -> str:
    return format_duration(60 * count)
