"""The day so far, in a railway's own types."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from domains.rail.problem.facts import Fact, Observation
from domains.rail.problem.journeys import Journeys
from domains.rail.problem.service.workings import Service
from domains.rail.problem.trains import Train

Kind = TypeVar("Kind", bound=Fact)


@dataclass(frozen=True, eq=False)
class Day:
    now: int = 0
    facts: tuple[Fact, ...] = ()
    issued: Journeys | None = None
    """In terms of the published trains, each cut short or diverted as that plan has it."""
    service: Service | None = None
    """The issued plan's, if a plan may change the service. `issued` then has its workings."""
    reported: frozenset[str] | None = None
    """The trains whose live forecasts have changed since then. None if there is other news."""

    def of(self, kind: type[Kind]) -> list[Kind]:
        return [fact for fact in self.facts if isinstance(fact, kind)]

    @cached_property
    def observed(self) -> Mapping[object, int]:
        """The observed times, by their events' keys."""
        return {event.key: seen.time for seen in self.of(Observation) for event in seen.events}

    @cached_property
    def observed_trains(self) -> frozenset[str]:
        return frozenset(seen.train.name for seen in self.of(Observation))

    def is_observed(self, train: Train) -> bool:
        is_named = train.whole_name in self.observed_trains
        return is_named and any(event.key in self.observed for event in train.events())

    @cached_property
    def issued_trains(self) -> Mapping[str, Train]:
        """The trains that the issued plan runs, by name."""
        return {train.name: train for train, visits in (self.issued or {}).items() if visits}

    @cached_property
    def issued_times(self) -> Mapping[object, int]:
        """The issued plan's times, by their events' keys."""
        times = {}
        for train, visits in (self.issued or {}).items():
            for call, visit in zip(train.calls, visits, strict=False):
                times[call.start.key], times[call.end.key] = visit.arrival, visit.departure
        return times
