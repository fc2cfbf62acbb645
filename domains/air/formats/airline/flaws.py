"""What cannot be true in a schedule that can be solved nonetheless, with the rows to mend."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise
from statistics import median_high

from domains.air.formats.airline.entries import Entry
from domains.air.formats.airline.fleet import SHORTEST_TURN_ROUND, Fleet
from domains.air.formats.airline.gaps import DOUBLE
from domains.air.problem.distances import great_circle_km, is_flyable
from domains.air.problem.entities import Aircraft, Flight, Key
from domains.air.problem.problem import Problem
from recovery.text.flaws import Flaw

ODD_FACTOR, ODD_MINUTES = 2, 30
"""A duration is absurd if it differs from its route's usual one by both of these."""

_DOUBLE = re.compile(rf"(.+){DOUBLE}\d*")


def schedule_flaws(problem: Problem, flights: Mapping[Key, Entry], fleet: Fleet) -> list[Flaw]:
    """The flaws of a schedule whose gaps are bridged. `flights` has their rows."""
    survey = _Survey(problem, flights, fleet.entries)
    planes = [aircraft for aircraft in problem.aircraft.values() if not aircraft.is_surface]
    flown = [aircraft for aircraft in planes if aircraft.id in problem.rotations]
    by_default = [aircraft for aircraft in flown if aircraft.id in fleet.with_default_turn_round]
    return [
        *(flaw for aircraft in flown for flaw in survey.wrong_start(aircraft)),
        *(flaw for aircraft in flown for flaw in survey.broken_links(aircraft)),
        *(flaw for aircraft in by_default for flaw in survey.short_stay(aircraft)),
        *survey.absurd_durations(),
    ]


class _Survey:
    def __init__(
        self, problem: Problem, flights: Mapping[Key, Entry], fleet: Mapping[str, Entry]
    ) -> None:
        self._problem, self._flights, self._fleet = problem, flights, fleet

    def wrong_start(self, aircraft: Aircraft) -> Iterator[Flaw]:
        first, name = self._problem.rotations[aircraft.id][0], aircraft.id
        leaves = f"{self._label(first)} leaves {first.origin}"
        if (double := _DOUBLE.fullmatch(name)) and double[1] in self._problem.aircraft:
            problem = (
                f"{leaves} while {double[1]} is flying elsewhere. "
                f"A second aircraft, {name}, is assumed to fly it."
            )
            yield self._flaw("double", first, "aircraft", problem, "Correct the tail or the times.")
        if first.origin != aircraft.origin:
            problem = (
                f"{leaves}, but {name} starts at {aircraft.origin}. "
                "A plan must bring it there, take another aircraft or cancel."
            )
            where = self._fleet[name].row.where("airport")
            yield Flaw("start", where, problem, "If it is not out of position, empty the cell.")

    def broken_links(self, aircraft: Aircraft) -> Iterator[Flaw]:
        rotation = self._problem.rotations[aircraft.id]
        for place, flight in enumerate(rotation):
            if self._is_assumed(flight):
                yield self._bridged_gap(flight, rotation[min(place + 1, len(rotation) - 1)])
            if place:
                yield from self._broken_link(rotation[place - 1], flight)

    def short_stay(self, aircraft: Aircraft) -> Iterator[Flaw]:
        """The first stay that is too short for any airliner, and that no table allows."""
        problem = self._problem
        for before, after in pairwise(problem.rotations[aircraft.id]):
            stay = after.departure - before.arrival
            is_absurd = stay == problem.ground_minutes(after, before) < SHORTEST_TURN_ROUND
            is_stated = (after.origin, aircraft.model) in problem.turn_rounds
            if is_stated or not is_absurd or self._is_bridge(before, after):
                continue
            if not self._flights[after.key].row["short_turn_minutes"]:
                stands = f"{aircraft.id} stands only {stay} min before {self._label(after)}."
                usual = f"On its other stays it is taken to need {aircraft.turn_round} min."
                fix = 'Correct the times, or give its "turn_round_minutes" in the aircraft table.'
                yield self._flaw("turn-round", after, "departure", f"{stands} {usual}", fix)
                return

    def absurd_durations(self) -> Iterator[Flaw]:
        problem, between = self._problem, defaultdict[frozenset[str], list[Flight]](list)
        for flight in problem.flights.values():
            if not (problem.is_surface(flight) or self._is_assumed(flight)):
                between[frozenset((flight.origin, flight.destination))].append(flight)
        for ends, flights in between.items():
            here, there = (problem.airports[code].position for code in ends)
            kilometres = great_circle_km(here, there) if here and there else None
            usual = median_high(flight.duration for flight in flights)
            for flight in flights:
                short, long = sorted((flight.duration, usual))
                if kilometres is not None and not is_flyable(kilometres, flight.duration):
                    yield self._absurd_duration(flight, f"for {kilometres:,.0f} km")
                elif kilometres is None and long > max(ODD_FACTOR * short, short + ODD_MINUTES):
                    yield self._absurd_duration(flight, f"where another takes {usual}")

    def _bridged_gap(self, bridge: Flight, after: Flight) -> Flaw:
        leaves = self._problem.names.stamp(bridge.departure, bridge.origin)
        problem = (
            f"No flight takes {bridge.aircraft} from {bridge.origin} to {bridge.destination} "
            f"for {self._label(after)}. An empty one, {self._label(bridge)}, is assumed to leave "
            f"at {leaves} and take {bridge.duration} min."
        )
        if bridge.key in self._flights:
            return self._flaw(
                "gap", bridge, "assumed", problem, "Put the real flight in its place."
            )
        return self._flaw("gap", after, "origin", problem, "Add the flight, or correct the tail.")

    def _broken_link(self, before: Flight, flight: Flight) -> Iterator[Flaw]:
        stay, needed = (
            flight.departure - before.arrival,
            self._problem.ground_minutes(flight, before),
        )
        if before.destination == flight.origin and stay >= needed:
            return
        label, landing = self._label(flight), f"{flight.aircraft} lands from {self._label(before)}"
        changed = "so a plan changes it even with no incident."
        if before.destination != flight.origin:
            problem = f"{label} leaves {flight.origin}, but {landing} at {before.destination}, "
            fix = "Add the missing flight, or correct the tail."
            yield self._flaw("gap", flight, "origin", problem + changed, fix)
        elif stay < 0:
            problem = f"{label} leaves {-stay} min before {landing}, {changed}"
            fix = "Correct the times or the tail."
            yield self._flaw("overlap", flight, "departure", problem, fix)
        else:
            problem = f"{label} leaves {stay} min after {landing}, and needs {needed}, {changed}"
            fix = f'Correct the times or the turn-round, or give {stay} as "short_turn_minutes".'
            yield self._flaw("short stay", flight, "departure", problem, fix)

    def _absurd_duration(self, flight: Flight, measure: str) -> Flaw:
        pair = flight.origin, flight.destination
        problem = f"{self._label(flight)} takes {flight.duration} min from {' to '.join(pair)}"
        is_default = self._problem.routes[pair].minutes == flight.duration
        problem += f", {measure}." + " So would a flight that a plan creates there." * is_default
        return self._flaw("duration", flight, "arrival", problem, "Correct the times or the zones.")

    def _flaw(self, kind: str, flight: Flight, column: str, problem: str, fix: str) -> Flaw:
        return Flaw(kind, self._flights[flight.key].row.where(column), problem, fix)

    def _label(self, flight: Flight) -> str:
        return self._problem.names.label(flight.key)

    def _is_assumed(self, flight: Flight) -> bool:
        return self._problem.terms(flight.key).is_assumed

    def _is_bridge(self, *flights: Flight) -> bool:
        return any(map(self._is_assumed, flights))
