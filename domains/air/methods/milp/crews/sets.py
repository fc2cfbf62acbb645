"""The crews that one model decides, and what the others leave to them."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property, lru_cache
from itertools import groupby
from typing import NamedTuple

import numpy as np

from domains.air.methods.milp.crews.graph import SO_FAR, CrewFlight, CrewGraph
from domains.air.methods.milp.flights import Flight
from domains.air.model.compile import Compiler
from domains.air.model.network import IMPOSED, NONE, OPEN, SHUTTLE
from domains.air.problem import entities
from domains.air.problem.crews.charges import crew_charges
from domains.air.problem.crews.day import CrewDay
from domains.air.problem.crews.duties import CrewLeg, Duty
from domains.air.problem.entities import DAY, Key
from recovery.kernels.jit import Records

RESERVES = 2
"""How many a reduced model has at most, of each base and rank."""

Leg = tuple[int, bool]
"""A flight's number, and whether the crew deadheads on it."""


class BandPeriod(NamedTuple):
    """The times of departure at which a duty that begins with a flight is in one band."""

    first: int
    last: int
    band: int


class CrewSets:
    """One model's crews, numbered as in the plan. All are settled until they are set free."""

    def __init__(
        self,
        compiler: Compiler,
        day: CrewDay,
        timetable: Records,
        free: Mapping[int, Flight],
        crew_legs: Records,
    ) -> None:
        self.compiler, self.problem, self.staffing = compiler, day.problem, day.staffing
        self.rules, self.standings = day.rules, list(day.standings.values())
        self.timetable, self._free, self._crew_legs = timetable, free, crew_legs
        self.present: list[list[Leg]] = [[] for _ in self.standings]
        """By crew: its legs in the plan."""
        for c, j, is_deadhead in crew_legs.tolist():
            self.present[c].append((j, is_deadhead))
        self.graphs: dict[int, CrewGraph] = {}
        self.offered: dict[int, set[Leg]] = {}
        """The legs that each free crew may take. `graphs` is by free crew too."""
        self.flight = lru_cache(maxsize=None)(self._flight)
        self.band_periods = lru_cache(maxsize=None)(self._band_periods)

    def free_all(self) -> None:
        """Every crew may take every flight, in either role."""
        legs = [(j, rides) for j in range(len(self.timetable)) for rides in (False, True)]
        for c in range(len(self.standings)):
            self._set_free(c, legs)

    def free_nearby(self, keep_time: Callable[[], None]) -> None:
        """The crews of the free flights may keep their legs, drop them or go back to their rosters.

        They and a few idle reserves may also operate the free flights that nobody flies.
        """
        unflown = [(j, False) for j in self._free if self.timetable["aircraft"][j] == NONE]
        reserves = Counter[tuple[str, str]]()
        for c, present in enumerate(self.present):
            legs, crew = [*present, *self.rostered(c)], self.standings[c].crew
            if any(j in self._free for j, _ in legs):
                keep_time()
                self._set_free(c, [*legs, *unflown])
            elif not legs and any(self._may_call(c, j) for j, _ in unflown):
                reserves[crew.base, crew.rank] += 1
                if reserves[crew.base, crew.rank] <= RESERVES:
                    self._set_free(c, unflown)

    @property
    def links(self) -> int:
        return sum(len(own.connections) + len(own.rests) for own in self.graphs.values())

    def rostered(self, c: int) -> list[Leg]:
        """The legs of its roster that have not left."""
        numbers, roster = self.compiler.flight_numbers, self.standings[c].logbook.roster
        return [(numbers[key], rides) for key, rides in roster if key not in self.problem.past]

    def duties(self, c: int) -> list[Duty]:
        """A crew's duties of the whole day, as the plan has them."""
        standing = self.standings[c]
        legs = (CrewLeg(self._as_planned(j), rides) for j, rides in self.present[c])
        return standing.logbook.duties(legs, standing.begun)

    def qualified(self, c: int, j: int) -> list[int]:
        """The aircraft on which the crew may operate this flight."""
        fleet, flight, standing = self.compiler.aircraft, self.flight(j), self.standings[c]
        forgiven = None
        if (flight.key, False) in standing.logbook.roster:
            forgiven = self.problem.aircraft[self.problem.flights[flight.key].aircraft or ""].model
        return [
            i
            for i in flight.aircraft
            if not fleet[i].is_surface
            and (standing.crew.is_qualified(fleet[i]) or fleet[i].model == forgiven)
        ]

    def bands(self, c: int, j: int) -> list[int]:
        """The bands that the crew's duty may be in at this leg."""
        graph = self.graphs[c]
        legs = graph.duty_legs[j] if j != SO_FAR else {SO_FAR}
        found = {own.band for n in legs & graph.first_legs for own in self.band_periods(n)}
        if graph.duty and SO_FAR in legs:
            found.add(self.rules.bands.index(graph.logbook.band(graph.duty)))
        return sorted(found)

    def flight_before(self, c: int, j: int) -> int | None:
        """The flight at which a link begins. None for SO_FAR, if the duty has had no leg."""
        if j != SO_FAR:
            return j
        duty = self.graphs[c].duty
        return (
            self.compiler.flight_numbers[duty.legs[-1].flight.key] if duty and duty.legs else None
        )

    @cached_property
    def crewed(self) -> list[int]:
        """The flights whose complements the model must see to."""
        offered = (j for legs in self.offered.values() for j, rides in legs if not rides)
        return [j for j in sorted({*self._free, *offered}) if not self._is_assumed(j)]

    @cached_property
    def ranks(self) -> list[str]:
        needed = (rank for ranks in self.staffing.complements.values() for rank in ranks)
        return sorted({*needed, *(standing.crew.rank for standing in self.standings)})

    @cached_property
    def settled_legs(self) -> Records:
        return self._crew_legs[~np.isin(self._crew_legs["crew"], list(self.graphs))]

    @cached_property
    def settled_crews(self) -> Counter[tuple[int, str]]:
        """How many settled crews operate, by flight and rank."""
        legs = self.settled_legs.tolist()
        return Counter((j, self.standings[c].crew.rank) for c, j, rides in legs if not rides)

    @cached_property
    def settled_deadheads(self) -> Counter[int]:
        """The persons, by flight."""
        persons = Counter[int]()
        for c, j, _ in self.settled_legs[self.settled_legs["is_deadhead"]].tolist():
            persons[j] += self.standings[c].crew.persons
        return persons

    @property
    def settled_cost(self) -> float:
        settled = ((c, own) for c, own in enumerate(self.standings) if c not in self.graphs)
        return sum(sum(crew_charges(self.problem, s, self.duties(c)).values()) for c, s in settled)

    def _set_free(self, c: int, legs: Iterable[Leg]) -> None:
        offered = {(j, rides) for j, rides in legs if self._may_take(c, j, is_deadhead=rides)}
        flights = {j: self.flight(j) for j, _ in sorted(offered)}
        graph = self.graphs[c] = CrewGraph(self.standings[c], self.compiler.zero, flights)
        self.offered[c] = {(j, rides) for j, rides in offered if j in graph.legs}

    def _may_take(self, c: int, j: int, *, is_deadhead: bool) -> bool:
        planned = self.compiler.network.flights
        is_ahead = j >= len(planned) or planned["status"][j] in (OPEN, IMPOSED, SHUTTLE)
        may_fly = j in self._free or self.timetable["aircraft"][j] != NONE
        if not (is_ahead and may_fly) or self._is_assumed(j):
            return False
        return is_deadhead or bool(self.qualified(c, j))

    def _may_call(self, c: int, j: int) -> bool:
        """Whether the crew is a reserve that could begin its day by operating this flight."""
        standing, flight = self.standings[c], self.flight(j)
        if not standing.crew.standby or standing.absences or standing.airport != flight.origin:
            return False
        (start, end), ahead = standing.crew.standby, self.compiler.zero - self.rules.report
        first = max(start, standing.earliest_report, flight.earliest + ahead)
        return first <= min(end, flight.latest + ahead) and bool(self.qualified(c, j))

    def _is_assumed(self, j: int) -> bool:
        return self.problem.terms(self.flight(j).key).is_assumed

    def _flight(self, j: int) -> CrewFlight:
        """A created flight gets a key that no roster has."""
        compiler, free = self.compiler, self._free.get(j)
        origin, destination, departure, duration, aircraft, _ = self.timetable[j].tolist()
        if j < len(compiler.flights):
            key = compiler.flights[j].key
        else:
            key = Key(self.problem.next_number + j, (compiler.zero + departure) // DAY)
        route = key, compiler.airports[origin], compiler.airports[destination], duration
        if free:
            return CrewFlight(*route, free.earliest, free.latest, free.aircraft, is_free=True)
        return CrewFlight(*route, departure, departure, (aircraft,), is_free=False)

    def _as_planned(self, j: int) -> entities.Flight:
        key, origin, destination, duration, *_ = self.flight(j)
        departure, aircraft = self.timetable[["departure", "aircraft"]][j].tolist()
        start, name = self.compiler.zero + departure, self.compiler.aircraft[aircraft].id
        return entities.Flight(key, origin, destination, start, start + duration, 0, name)

    def _band_periods(self, j: int) -> list[BandPeriod]:
        flight, logbook = self.flight(j), self.standings[0].logbook
        ahead = self.compiler.zero - self.rules.report

        def periods() -> Iterator[BandPeriod]:
            for band, times in groupby(
                range(flight.earliest, flight.latest + 1),
                key=lambda time: logbook.band(Duty(flight.origin, time + ahead, ())),
            ):
                minutes = list(times)
                yield BandPeriod(minutes[0], minutes[-1], self.rules.bands.index(band))

        return list(periods())
