"""Putting an airline together."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import UTC, date
from itertools import chain
from random import Random

from domains.air.generator.demand import Demand
from domains.air.generator.fleet import MIX, WIDE, draw_fleet, shuttle
from domains.air.generator.geography import Geography, draw_geography
from domains.air.generator.incidents import LONGEST_DELAY, Incidents
from domains.air.generator.rosters import draw_crews
from domains.air.generator.schedule import Scheduler
from domains.air.generator.slots import SlotUse, reduced_limits, usual_limits
from domains.air.problem.crews.regulations import EASA
from domains.air.problem.entities import DAY, Aircraft, Flight, Wanted
from domains.air.problem.hourly import airport_with
from domains.air.problem.names import Directory, FlightName, Names
from domains.air.problem.prices import CHALLENGE, OPERATIONS, Prices
from domains.air.problem.problem import Problem
from domains.air.problem.zones import Zones

FIRST_DAY = date(2025, 3, 10).toordinal()
START_HOURS = (9, 12)


def generate_problem(seed: int, disruptions: Collection[str], size: dict[str, float]) -> Problem:
    """The undisrupted plan is valid. Without crews, the disrupted problem always has a valid plan.

    With the same seed and size, other disruptions strike the same flights, passengers and crews.
    """
    airline = _Airline(seed, size)
    problem = airline.problem(disruptions)
    return airline.with_crews(problem) if size["crews"] else problem


class _Airline:
    def __init__(self, seed: int, size: dict[str, float]) -> None:
        self._seed, self._size = seed, size
        aircraft, rng = int(size["aircraft"]), self._rng("network")
        self._days = range(FIRST_DAY, FIRST_DAY + int(size["days"]))
        self._geography = draw_geography(
            rng,
            int(size["airports"]),
            shuttles=bool(size["shuttles"]),
            overseas=WIDE in MIX[:aircraft],
        )
        fleet = draw_fleet(rng, aircraft, overseas=bool(self._geography.far))
        scheduler = Scheduler(rng, self._geography, self._days)
        self._rotations = {a.id: scheduler.rotation(a, int(size["round_trips"])) for a in fleet}
        self._fleet = [a._replace(origin=self._rotations[a.id][0].origin) for a in fleet]
        self._flights = list(chain(*self._rotations.values()))
        self._shuttles, self._trips = _surface_link(self._geography, scheduler)
        self._start = FIRST_DAY * DAY + 60 * rng.randint(*START_HOURS)
        last_arrival = max(flight.arrival for flight in self._flights + self._trips)
        self._end = (last_arrival + LONGEST_DELAY) // 60 * 60 + 60

    def problem(self, disruptions: Collection[str]) -> Problem:
        drawn, geography = self._drawn(disruptions), self._geography
        planned = SlotUse(self._flights)
        vital = SlotUse(chain(*drawn.frozen.values(), drawn.lifelines))
        days, spare = range(FIRST_DAY, self._end // DAY + 1), int(self._size["spare_slots"])
        limits = {
            code: usual_limits(
                code, (planned, vital), days, spare, has_curfew=code in geography.spokes
            )
            for code in geography.airports
        }
        reduction = self._rng("capacity"), geography.hubs[0], planned, vital, self._start
        flights = self._flights + self._trips
        fleet = {
            aircraft.id: aircraft._replace(maintenance=drawn.maintenance.get(aircraft.id, ()))
            for aircraft in self._fleet + self._shuttles
        }
        demand = Demand(self._rng("demand"), flights, fleet, self._size["load"])
        return Problem(
            opening=self._start,
            end=self._end,
            prices=Prices(),
            airports={code: airport_with(by_hour) for code, by_hour in limits.items()},
            routes=geography.routes,
            flights={flight.key: flight for flight in flights},
            aircraft=fleet,
            itineraries=demand.itineraries(),
            positions=_positions(self._fleet),
            names=Names(Directory({}), {}, Zones(UTC)),
            objective=CHALLENGE,
            facts=drawn.incidents(reduced_limits(*reduction) if "capacity" in disruptions else {}),
        )

    def with_crews(self, problem: Problem) -> Problem:
        """The challenge knows no crews, so this is an airline's own schedule, with names."""
        crewing = draw_crews(self._rng("crews"), problem, EASA, {}, self._geography.hubs)
        # A window must be a day shorter than each total's period, which a whole week is not.
        totals = tuple(own for own in EASA.totals if own.period - DAY >= self._end - self._start)
        if totals != EASA.totals:
            crewing = replace(crewing, rules=replace(EASA, name="own", totals=totals))
        directory = {
            key: FlightName(str(key.number), date.fromordinal(key.day), flight.origin)
            for key, flight in problem.flights.items()
        }
        names = replace(problem.names, directory=Directory(directory))
        return replace(problem, names=names, objective=OPERATIONS, crewing=crewing)

    def _drawn(self, disruptions: Collection[str]) -> Incidents:
        drawn = Incidents(self._fleet, self._rotations, self._start)
        for kind, strike in (
            ("cancellation", drawn.cancel_flights),
            ("delay", drawn.delay_flights),
            ("outage", drawn.ground_aircraft),
        ):
            if kind in disruptions:
                strike(self._rng(kind))
        drawn.plan_maintenance(self._rng("maintenance"), self._size["maintenance"], self._end)
        return drawn

    def _rng(self, purpose: str) -> Random:
        """One stream for each purpose, so that leaving a disruption out changes little else."""
        return Random(f"{self._seed} {purpose}")


def _surface_link(
    geography: Geography, scheduler: Scheduler
) -> tuple[list[Aircraft], list[Flight]]:
    """A vehicle at each end, and their trips."""
    vehicles, trips = list[Aircraft](), list[Flight]()
    if twins := geography.twins:
        for number, (here, there) in enumerate((twins, twins[::-1]), 1):
            vehicles.append(shuttle(number, here))
            trips += scheduler.shuttle_rotation(vehicles[-1], there)
    return vehicles, trips


def _positions(fleet: Sequence[Aircraft]) -> dict[str, list[Wanted]]:
    """Every tour ends where it began."""
    counts = Counter((aircraft.origin, aircraft.model, aircraft.seats) for aircraft in fleet)
    positions: dict[str, list[Wanted]] = {}
    for (airport, model, seats), count in sorted(counts.items()):
        positions.setdefault(airport, []).append(Wanted(model, seats, count))
    return positions
