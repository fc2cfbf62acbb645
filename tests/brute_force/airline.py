"""The optimum of a tiny airline in the airline format. Only the checker knows rules and prices.

It tries every plan whose flights leave on a grid and which creates at most MOST_CREATED flights,
and passes over only those whose flights alone cost as much as the best plan so far.
Passengers are seated by their own costs, never so as to spare a flight the price of flying empty,
and unless it `denies_boarding`, leave booked flights that still work only for their own gain or for
lack of seats. Crews take every legal way through the flights, as operating crew or as deadheads.
"""

from collections import Counter, defaultdict
from functools import cache
from itertools import product
from math import inf, isclose
from typing import NamedTuple
from unittest.mock import patch

from checkers import airline as checker
from checkers.airline.costs.total import breakdown
from checkers.airline.judge import verdict_on
from checkers.airline.plan import Plan, Visit
from checkers.airline.rules import aircraft, airports, created, flights, maintenance, trips
from checkers.airline.schedule import CABINS, PARTNER, Flight, by_aircraft
from checkers.airline.situation import Situation
from checkers.airline.times import minutes_of
from tests.brute_force.crews import Crewed, Rostering
from tests.checkers.airline.days import plan as plan_files
from tests.checkers.airline.days import table

MOST_CREATED = 2
BUDGETS = 2000, 4000, 6000, 9000, 13_000, 20_000, inf
"""With crews these are tried in turn, or every timing of flights that none can fly would be."""
FLIGHT_TERMS = (
    *("flight_delay", "early_departure", "cancellation", "skipped_stop"),
    *("swap", "type_swap", "extra_flight", "ferry"),
)
PASSENGER_TERMS = (
    *("pax_delay", "cancel_outbound", "cancel_inbound", "downgrade", "legal_cancel"),
    *("legal_delay", "compensation", "rebooking", "partner_tickets"),
)
MENDABLE = {"flight_missing", "initial_position", "continuity", "turn_round", "transit"}
"""The rules that a flight may break on its own, and keep among others."""


REMEMBERED = "_departures", "_price", "_if_empty", "_visits", "_has_room", "_fare", "_position"


class Optimum(NamedTuple):
    cost: float
    files: dict


class Tour(NamedTuple):
    """What one aircraft flies, at any times."""

    covered: frozenset
    """The published flights that it flies or replaces."""
    created: int
    end: str


class BruteForce:
    def __init__(self, schedule, situation, step, *, denies_boarding):
        self.schedule, self.day = schedule, Situation(schedule, situation)
        self.grid = range(schedule.start, schedule.end + 1, step)
        self.stamp = cache(schedule.moment)
        self.fleet = [own for own in schedule.aircraft.values() if not own.is_surface]
        self.past = by_aircraft(self.day.past.values())
        self.settled = {
            name: flight._replace(aircraft=None) if name in self.day.cancelled else flight
            for name, flight in schedule.flights.items()
            if name in self.day.cancelled or schedule.is_surface(flight)
        } | self.day.past
        self.open = {n: f for n, f in schedule.flights.items() if n not in self.settled}
        self.unflown = {name: own._replace(aircraft=None) for name, own in self.open.items()}
        self.boarded = {
            name: next(iter(self.day.boarded.get(name, [()]))) for name in schedule.bookings
        }
        self.base = self._terms(self.open, (), FLIGHT_TERMS)
        self.rostering = schedule.crewing and Rostering(self.day)
        self.best_cost, self.best = inf, None
        self.denies_boarding, self.has_met_empty_flight = denies_boarding, False
        for method in REMEMBERED:
            setattr(self, method, cache(getattr(self, method)))

    def optimum(self):
        """None if there is no plan."""
        choices = sorted(self._choices(), key=lambda choice: choice[0])
        for budget in BUDGETS if self.rostering else [inf]:
            self.best_cost = budget
            for least, timings in choices:
                if least >= self.best_cost:
                    break
                self._try(least, timings, ())
            if self.best:
                return Optimum(self.best_cost, self._files(*self.best))
        return None

    def has_in_reach(self, rows):
        """Whether a plan, given by the rows of its flights, is among those that are tried."""
        if self.has_met_empty_flight:
            return False
        flown = [row for row in rows if row["aircraft"]]
        is_on_grid = all(minutes_of(row["departure"]) in self.grid for row in flown)
        return (
            is_on_grid and sum(r["status"] in ("created", "ferry") for r in flown) <= MOST_CREATED
        )

    def _choices(self):
        """Each has a tour's timings for each aircraft, and the least that its flights cost."""
        choices = [((), frozenset(), 0, (), 0)]
        for plane in self.fleet:
            tours = self._tours(plane)
            choices = [
                (
                    (*timings, own),
                    covered | tour.covered,
                    count + tour.created,
                    (*ends, tour.end),
                    cost + own[0][0],
                )
                for timings, covered, count, ends, cost in choices
                for tour, own in tours.items()
                if count + tour.created <= MOST_CREATED and covered.isdisjoint(tour.covered)
            ]
        for timings, covered, _, ends, cost in choices:
            cancelled = sum(self._price(f) for n, f in self.unflown.items() if n not in covered)
            yield self.base + cost + cancelled + self._position(ends), timings

    def _tours(self, plane):
        """For each tour, the rotations that fly it, each after its price; the cheapest first."""
        tours = defaultdict(list)

        def extend(rotation, price, tour, landed):
            tours[tour].append((price, rotation))
            for flight in self._departures(plane, tour.end):
                legs, is_created = self._covered(flight), not self.schedule.planned(flight.id)
                if (
                    tour.covered.isdisjoint(legs)
                    and tour.created + is_created <= MOST_CREATED
                    and flight.departure >= landed + self.schedule.ground_minutes(flight)
                ):
                    longer = Tour(
                        tour.covered | legs, tour.created + is_created, flight.destination
                    )
                    extend((*rotation, flight), price + self._price(flight), longer, flight.arrival)

        last = self.past.get(plane.id, [None])[-1]
        airport, landed = (last.destination, last.arrival) if last else (plane.airport, 0)
        extend((), 0, Tour(frozenset(), 0, airport), landed)
        return {tour: sorted(own, key=lambda priced: priced[0]) for tour, own in tours.items()}

    def _departures(self, plane, airport):
        """The flights from an airport that break no rule on their own."""
        day, schedule, kinds = self.day, self.schedule, []
        for name, flight in (self.open | schedule.directs).items():
            own = flight._replace(aircraft=plane.id)
            if own.origin == airport and self._covered(own) <= self.open.keys():
                minutes = name in schedule.directs and day.flying_minutes(own)
                kinds.append(own._replace(arrival=own.departure + (minutes or own.minutes)))
        allowed = ["EXTRA"] * schedule.allows_extra_flights + ["FERRY"] * schedule.allows_ferries
        for route, kind in product(day.routes, allowed):
            own = Flight(kind, *route, 0, 0, plane.id)
            if own.origin == airport and (minutes := day.flying_minutes(own)):
                kinds.append(own._replace(arrival=minutes))
        timed = (self._named(kind.at(time)) for kind, time in product(kinds, self.grid))
        return [flight for flight in timed if self._is_sound(flight)]

    def _named(self, flight):
        if "@" in flight.id:
            return flight
        name = f"{flight.id}{flight.aircraft}{flight.departure - self.schedule.start}"
        return flight._replace(id=f"{name}@{self.stamp(flight.departure)[:10]}@{flight.origin}")

    def _covered(self, flight):
        return frozenset(self.schedule.skips.get(flight.id, self.open.keys() & {flight.id}))

    def _is_sound(self, flight):
        plan = self._plan({flight.id: flight}, is_whole=False)
        rulebook = flights, created, aircraft, airports
        found = (own for rules in rulebook for own in rules.violations(self.day, plan))
        return all(violation.rule in MENDABLE for violation in found)

    def _try(self, least, timings, chosen):
        """Every way to time the aircraft that are not yet chosen."""
        if len(chosen) == len(timings):
            self._complete(least, chosen)
            return
        own, plane = timings[len(chosen)], self.fleet[len(chosen)]
        for price, rotation in own:
            if (dearer := least + price - own[0][0]) >= self.best_cost:
                break
            if self._visits(plane, rotation) is not None and self._has_room((*chosen, rotation)):
                self._try(dearer, timings, (*chosen, rotation))

    def _has_room(self, rotations):
        """No further flight mends a limit that these exceed, so they are given up early."""
        if not (self.schedule.capacities or self.day.facts["capacity"]):
            return True
        plan = self._plan({flight.id: flight for own in rotations for flight in own})
        return not any(airports.violations(self.day, plan))

    def _visits(self, plane, rotation):
        """Any that keep the rules of maintenance, for they cost nothing; or None."""
        slots = self.schedule.maintenance.get(plane.id, ())
        places = [
            [None]
            + [
                Visit(plane.id, slot, airport, start)
                for airport, start in product(
                    due.airports, range(due.start, due.end, self.grid.step)
                )
                if not due.is_fixed
            ]
            for slot, due in enumerate(slots)
        ]
        plan = self._plan({flight.id: flight for flight in rotation}) if slots else None
        for visits in product(*places) if slots else ():
            plan.visits = [visit for visit in visits if visit]
            if not any(plane.id in own.who for own in maintenance.violations(self.day, plan)):
                return plan.visits
        return None if slots else []

    def _complete(self, least, rotations):
        ahead = [
            flight
            for name, flight in (self.settled | self._timetable(rotations)).items()
            if flight.aircraft and name not in self.day.past
        ]
        cost, parties = self._best_parties(ahead, self.best_cost - least, {})
        if parties is None:
            return
        crewings = [Crewed(0, None, {})]
        if self.rostering:
            crewings = self.rostering.cheapest(ahead, self.best_cost - least - cost)
        for crew_cost, rosters, taken in crewings:
            budget = self.best_cost - least - crew_cost
            fares, seated = self._best_parties(ahead, budget, taken) if taken else (cost, parties)
            if seated is not None:
                self._judge(least + crew_cost + fares, rotations, ahead, seated, rosters)

    def _judge(self, cost, rotations, ahead, parties, rosters):
        taken = {name for _, legs in parties for name, _ in legs}
        if floor := sum(self._if_empty(flight) for flight in ahead if flight.id not in taken):
            cost, self.has_met_empty_flight = cost + floor, True
        if cost >= self.best_cost:
            return
        visits = [v for own in zip(self.fleet, rotations, strict=True) for v in self._visits(*own)]
        best = self._timetable(rotations), parties, visits, rosters
        verdict = verdict_on(self.day, self._plan(*best), "operations")
        if verdict.valid:
            assert isclose(verdict.cost - verdict.breakdown["stand_in"], cost, abs_tol=1e-4)
            if verdict.cost < self.best_cost:
                self.best_cost, self.best = verdict.cost - 1e-7, best

    def _timetable(self, rotations):
        return self.unflown | {flight.id: flight for own in rotations for flight in own}

    def _best_parties(self, ahead, budget, taken_by_crews):
        """The cheapest way to share out every booking, if one costs less than the budget."""
        seats = {
            (flight.id, cabin): count
            for flight in ahead
            for cabin, count in zip(CABINS, self.schedule.aircraft_of(flight).seats, strict=True)
            if count and not flight.id.startswith("FERRY")
        }
        for name, count in taken_by_crews.items():
            seats[name, CABINS[-1]] = seats.get((name, CABINS[-1]), 0) - count
        bookings = self.schedule.bookings
        offers = self._fair(
            {name: sorted(self._fares(name, ahead, seats)) for name in bookings}, seats
        )
        people = [
            (name, offers[name]) for name in bookings for _ in range(bookings[name].passengers)
        ]
        best = [budget, None]

        def seat(least, chosen):
            taken = Counter(leg for _, legs, _ in chosen for leg in legs)
            if least >= best[0] or any(taken[leg] > count for leg, count in seats.items()):
                return
            if len(chosen) == len(people):
                best[:] = least, Counter((name, legs) for name, legs, _ in chosen)
                return
            name, fares = people[len(chosen)]
            first = chosen[-1][2] if chosen and chosen[-1][0] == name else 0  # they are alike
            for place, (price, legs) in list(enumerate(fares))[first:]:
                seat(least + price - fares[0][0], (*chosen, (name, legs, place)))

        seat(sum(fares[0][0] for _, fares in people), ())
        return best

    def _fair(self, offers, seats):
        """Nobody is denied boarding to seat another, or re-booked onto an overfull flight."""
        if self.denies_boarding:
            return offers
        bookings, stays, booked = self.schedule.bookings, {}, Counter()
        for name, fares in offers.items():
            for price, legs in fares:
                if legs == bookings[name].legs:
                    stays[name] = price
                    booked.update(dict.fromkeys(legs, bookings[name].passengers))
        overfull = {leg for leg, count in seats.items() if booked[leg] > count}

        def is_fair(name, price, legs):
            own = bookings[name].legs
            must_gain = name in stays and legs != own and overfull.isdisjoint(own)
            return overfull.isdisjoint(set(legs) - set(own)) and not (
                must_gain and price >= stays[name]
            )

        return {
            name: [fare for fare in fares if is_fair(name, *fare)] for name, fares in offers.items()
        }

    def _fares(self, name, ahead, seats):
        """What one passenger of a booking may do: each price, with the legs."""
        booked = [self.schedule.flights[leg] for leg, _ in self.schedule.bookings[name].legs]
        boarded, goal = self.boarded[name], booked[-1].destination
        airport = self.day.past[boarded[-1][0]].destination if boarded else booked[0].origin
        for way in [(), *(_ways(ahead, airport, 0, goal) if airport != goal else ())]:
            for legs in product(*([leg for leg in seats if leg[0] == f.id] for f in way)):
                if (price := self._fare(name, way, boarded + legs)) is not None:
                    yield price, boarded + legs

    def _fare(self, name, way, legs):
        plan = self._plan({flight.id: flight for flight in way}, {(name, legs): 1})
        if any(trips.violations(self.day, plan)):
            return None
        terms = breakdown(self.day, plan, "operations")
        return sum(terms[term] for term in PASSENGER_TERMS)

    def _price(self, flight):
        """Of one change to the published flights."""
        replaced = {name: self.unflown[name] for name in self._covered(flight)}
        return self._terms(self.open | replaced | {flight.id: flight}, (), FLIGHT_TERMS) - self.base

    def _if_empty(self, flight):
        return self._terms(self.open | {flight.id: flight}, (), ["empty_flight"])

    def _position(self, ends):
        moves = [
            Flight(plane.id, end, end, self.grid[-1], self.grid[-1], plane.id)
            for plane, end in zip(self.fleet, ends, strict=True)
        ]
        return self._terms({move.id: move for move in moves}, (), ["position"])

    def _terms(self, timetable, parties, terms):
        found = breakdown(self.day, self._plan(timetable, parties), "operations")
        return sum(found[term] for term in terms)

    def _plan(self, timetable, parties=(), visits=(), rosters=None, *, is_whole=True):
        listed = self.settled | timetable if is_whole else timetable
        data = {
            "files": ("flights", "bookings"),
            "flights": [self._flight_row(flight) for flight in listed.values()],
            "bookings": [
                {"booking": name, "passengers": count, "is_lost": False, "line": 0}
                | {"flights": [leg[0] for leg in legs], "cabin": [leg[1] for leg in legs]}
                for (name, legs), count in dict(parties).items()
            ],
            "visits": [own._asdict() | {"start": self.stamp(own.start)} for own in visits],
            "rosters": rosters
            and {
                crew: [{"flight": name, "is_deadhead": rides} for name, rides in roster]
                for crew, roster in rosters.items()
            },
            "reportings": {},
        }
        return Plan(self.schedule, data)

    def _flight_row(self, flight):
        return {
            "flight": flight.id,
            "origin": flight.origin,
            "destination": flight.destination,
            "departure": self.stamp(flight.departure),
            "arrival": self.stamp(flight.arrival),
            "aircraft": PARTNER if self.schedule.terms(flight.id).ticket else flight.aircraft,
            "is_ferry": flight.id.startswith("FERRY"),
        }

    def _files(self, timetable, parties, visits, rosters):
        """The plan as a user would write it."""
        rows = []
        for flight in (self.settled | timetable).values():
            row, (name, date, _) = self._flight_row(flight), flight.id.split("@")
            status = "ferry" if row.pop("is_ferry") else "" if flight.aircraft else "cancelled"
            cells = {"flight": name, "date": date, "aircraft": row["aircraft"] or ""}
            rows.append(row | cells | {"status": status})
        bookings = [
            {"booking": name, "passengers": count}
            | {"flights": "+".join(leg.partition("@")[0] for leg, _ in legs)}
            | {"cabin": "+".join(cabin for _, cabin in legs)}
            for (name, legs), count in parties.items()
        ]
        files = {"plan_flights.csv": table(rows), "plan_bookings.csv": table(bookings)}
        if visits:
            files["plan_maintenance.csv"] = table([self._visit_row(visit) for visit in visits])
        if rosters:
            lines = [
                f"{crew},{','.join(name.split('@')[:2])},{'deadhead' if rides else 'operate'}\n"
                for crew, roster in rosters.items()
                for name, rides in roster
            ]
            files["plan_crews.csv"] = "".join(["crew,flight,date,role\n", *lines])
        return files

    def _visit_row(self, visit):
        return {
            "aircraft": visit.aircraft,
            "maintenance": visit.slot + 1,
            "airport": visit.airport,
            "start": self.stamp(visit.start),
        }


def _ways(ahead, airport, time, goal):
    for flight in ahead:
        if flight.origin == airport and flight.departure >= time:
            if flight.destination == goal:
                yield (flight,)
            else:
                for rest in _ways(ahead, flight.destination, flight.arrival, goal):
                    yield flight, *rest


def brute_force_of(instance, step, *, denies_boarding=False):
    """It is given what the instance gives the checker with any plan, valid or not."""
    some_plan = plan_files(parties=["P0 1"])
    with patch.object(checker, "check", wraps=checker.check) as check:
        instance.check(some_plan)
    schedule, situation, *_ = check.call_args.args
    return BruteForce(schedule, situation, step, denies_boarding=denies_boarding)
