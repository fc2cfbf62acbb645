"""The optimum of a tiny airline, by trying every plan. Only the checker knows rules and prices.

All times of the instance must lie on a grid of STEP minutes. No cost falls with time, so an optimal
plan's flights can leave as early as its choices allow, which is on the grid too.
"""

import math
from collections import Counter
from datetime import date
from functools import partial
from itertools import combinations_with_replacement, product
from typing import NamedTuple

from checkers import roadef
from checkers.roadef.problem import CABINS, DAY, SURFACE_FAMILY, Flight, Key

STEP = 30
FIRST_CREATED = 20000
OF_ONE_AIRCRAFT = ("maintenance", "aircraft_outage", "range", "multi_leg", "turn_round", "transit")


class Optimum(NamedTuple):
    cost: float
    flights: list
    lines: list
    """Each is an itinerary's id, a count, and the legs as (key, cabin)."""


def optimum(files, check=None):
    """None if there is no plan. `check` judges a plan's files, in place of the official rules."""
    problem = roadef.read_problem(files)
    return BruteForce(problem, check or partial(roadef.check, problem)).optimum()


class BruteForce:
    def __init__(self, problem, check):
        self.problem, self._check = problem, check
        self.fixed, self.open = {}, []
        for key, flight in problem.flights.items():
            is_surface = problem.aircraft[flight.aircraft].family == SURFACE_FAMILY
            if key in problem.cancellations:
                self.fixed[key] = flight._replace(aircraft=None)
            elif key in problem.delays or flight.departure < problem.start or is_surface:
                self.fixed[key] = moved(flight, flight.departure + problem.delays.get(key, 0))
            else:
                self.open.append(flight)
        self.boarded = {n: self._boarded(trip) for n, trip in problem.itineraries.items()}
        self.nobody_travels = [
            (n, trip.passengers, self.boarded[n]) for n, trip in problem.itineraries.items()
        ]
        self._prices = {}

    def optimum(self):
        best = None
        for rotations in product(*map(self._rotations, self.problem.aircraft.values())):
            flown = [flight for rotation in rotations for flight in rotation]
            if len({flight.key for flight in flown}) < len(flown):
                continue
            flights = self._timetable(flown)
            cost = self._judge(flights, self.nobody_travels).cost
            if cost is not None:
                saving, lines = self._best_bookings(flights, cost)
                if best is None or cost - saving < best.cost - 1e-6:
                    best = Optimum(cost - saving, flights, lines)
        if best:
            assert math.isclose(self._judge(best.flights, best.lines).cost, best.cost, abs_tol=1e-6)
        return best

    def _boarded(self, trip):
        legs, ready = [], 0
        for key, cabin in trip.legs:
            flight = self.fixed.get(key)
            if not (flight and flight.aircraft and ready <= flight.departure < self.problem.start):
                break
            legs.append((key, cabin))
            ready = flight.arrival + 30
        return tuple(legs)

    def _rotations(self, aircraft):
        """All that the aircraft can fly, beyond its fixed flights, by the rules of one aircraft."""
        if aircraft.family == SURFACE_FAMILY:
            return [()]
        fixed = sorted((f for f in self.fixed.values() if f.aircraft == aircraft.id), key=leaves)
        return [
            rotation
            for rotation in self._chains(aircraft, aircraft.origin, 0, fixed, ())
            if not any(
                violation.rule.startswith(OF_ONE_AIRCRAFT) and aircraft.id in violation.message
                for violation in self._judge(self._timetable(rotation), []).violations
            )
        ]

    def _chains(self, aircraft, airport, landed, fixed, chain):
        if not fixed:
            yield chain
        elif fixed[0].origin == airport and fixed[0].departure >= landed:
            yield from self._chains(
                aircraft, fixed[0].destination, fixed[0].arrival, fixed[1:], chain
            )
        for flight in self._next_flights(aircraft, airport, landed, chain):
            yield from self._chains(
                aircraft, flight.destination, flight.arrival, fixed, (*chain, flight)
            )

    def _next_flights(self, aircraft, airport, landed, chain):
        problem, taken = self.problem, {flight.key for flight in chain}
        number = FIRST_CREATED + 100 * list(problem.aircraft).index(aircraft.id) + len(chain)
        ready = max(problem.start, landed + min(aircraft.turn_round, aircraft.transit))
        for time in range(ready, problem.end, STEP):
            planned = [
                moved(flight, time)._replace(aircraft=aircraft.id)
                for flight in self.open
                if flight.origin == airport and flight.departure <= time and flight.key not in taken
            ]
            created = [
                Flight(Key(number, time // DAY), *pair, time, time + route.minutes, 0, aircraft.id)
                for pair, route in problem.routes.items()
                if pair[0] == airport
            ]
            yield from (flight for flight in planned + created if self._is_open(flight))

    def _is_open(self, flight):
        """Spares the checker the flights that land too late, or use an airport that is closed."""
        return (
            flight.arrival <= self.problem.end
            and self._limits(flight.origin, flight.departure).departures
            and self._limits(flight.destination, flight.arrival).arrivals
        )

    def _limits(self, airport, time):
        usual = self.problem.airports[airport][time // 60 % 24]
        return self.problem.reduced_limits.get((airport, time // 60), usual)

    def _timetable(self, flown):
        cancelled = {flight.key: flight._replace(aircraft=None) for flight in self.open}
        return list((self.fixed | cancelled | {flight.key: flight for flight in flown}).values())

    def _best_bookings(self, flights, cost_of_nobody):
        """The greatest saving on carrying nobody, over every way to share out every itinerary."""
        seats = Counter()
        for flight in flights:
            if flight.aircraft:
                for cabin, count in zip(
                    CABINS, self.problem.aircraft[flight.aircraft].seats, strict=True
                ):
                    seats[flight.key, cabin] = math.inf if count < 0 else count
        shares = [
            combinations_with_replacement(self._choices(flights, seats, n, cost_of_nobody), count)
            for n, count, _ in self.nobody_travels
        ]
        best = -1, []
        for share in product(*shares):
            choices = [choice for of_itinerary in share for choice in of_itinerary]
            saving = sum(saved for saved, _ in choices)
            if saving > best[0]:
                taken = Counter(leg for _, (_, _, legs) in choices for leg in legs)
                if all(count <= seats[leg] for leg, count in taken.items()):
                    best = saving, [line for _, line in choices]
        return best

    def _choices(self, flights, seats, number, cost_of_nobody):
        """What one passenger may do, each with what it saves."""
        trip, boarded = self.problem.itineraries[number], self.boarded[number]
        planned = self.problem.flights
        airport = (
            planned[boarded[-1][0]].destination if boarded else planned[trip.legs[0].key].origin
        )
        choices = [(0, (number, 1, boarded))]
        for way in ways(
            flights, airport, self.problem.start, planned[trip.legs[-1].key].destination
        ):
            if not turns_as_booked([planned[leg.key] for leg in trip.legs], len(boarded), way):
                continue
            for cabins in product(*([c for c in CABINS if seats[f.key, c]] for f in way)):
                legs = (*boarded, *zip([flight.key for flight in way], cabins, strict=True))
                fare = number, cabins, tuple(flight._replace(aircraft=None) for flight in way)
                if fare not in self._prices:
                    self._prices[fare] = self._saving(flights, (number, 1, legs), cost_of_nobody)
                if self._prices[fare] > 0:
                    choices.append((self._prices[fare], (number, 1, legs)))
        return choices

    def _saving(self, flights, line, cost_of_nobody):
        others = [(n, count - (n == line[0]), legs) for n, count, legs in self.nobody_travels]
        cost = self._judge(flights, [*others, line]).cost
        return -math.inf if cost is None else cost_of_nobody - cost

    def _judge(self, flights, lines):
        lines = sorted((line for line in lines if line[1]), key=lambda line: len(line[2]))
        solution = {
            "sol_rotations.csv": "".join(map(flight_line, flights)) + "#\n",
            "sol_itineraries.csv": "".join(map(self._passenger_line, lines)) + "#\n",
        }
        return self._check(solution)

    def _passenger_line(self, line):
        number, count, legs = line
        trip = self.problem.itineraries[number]
        words = " ".join(f"{key.number} {day_text(key.day)} {cabin}" for key, cabin in legs)
        return f"{number} {trip.type} {trip.price} {count} {words or 'cancelled'}\n"


def ways(flights, airport, time, destination):
    for flight in flights:
        if flight.aircraft and flight.origin == airport and flight.departure >= time:
            if flight.destination == destination:
                yield (flight,)
            for rest in ways(flights, flight.destination, flight.arrival, destination):
                yield flight, *rest


def turns_as_booked(booked, boarded, way):
    """The checker would let a round trip of two legs go anywhere. The methods do not."""
    is_ahead = booked[0].origin == booked[-1].destination and not boarded
    return not is_ahead or booked[0].destination in [flight.destination for flight in way]


def leaves(flight):
    return flight.departure


def moved(flight, departure):
    return flight._replace(
        departure=departure, arrival=departure + flight.arrival - flight.departure
    )


def flight_line(flight):
    key, ends = flight.key, f"{flight.origin} {flight.destination}"
    times = " ".join(time_text(time - key.day * DAY) for time in (flight.departure, flight.arrival))
    rest = f"{flight.previous} {day_text(key.day)} {flight.aircraft or 'cancelled'}"
    return f"{key.number} {ends} {times} {rest}\n"


def time_text(minutes):
    days, minutes = divmod(minutes, DAY)
    return f"{minutes // 60:02}:{minutes % 60:02}" + (f"+{days}" if days else "")


def day_text(day):
    return date.fromordinal(day).strftime("%d/%m/%y")
