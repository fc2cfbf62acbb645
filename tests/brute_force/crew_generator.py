"""Seeded tiny airlines with crews, under rules of their own that are tight enough to matter.

Every rule is a number of steps, and none rewards a time between two steps: no duty can last
through a break that is nearly a rest, and a band begins a minute after a step and is the shorter.
So some optimum has all its flights on the grid.
"""

from itertools import pairwise

from tests.brute_force.airline_generator import (
    STEP,
    STEPS,
    Airline,
    Flight,
    clock,
    moment,
    period,
    row_of,
    with_features,
)

BASE = "AAA"
FEATURES = {}
"""As those of an airline without crews."""


class CrewedAirline(Airline):
    """Flights to and from one base, a crew for each aircraft that flies, and a reserve."""

    def __init__(self, rng):
        super().__init__(rng)
        self.settings["crew_rules"] = "crew_limits"
        self.crews = {"R": {"standby_start": moment(-1), "standby_end": moment(rng.randint(1, 6))}}
        self.rosters = {}
        for flight in self.flights:
            self.crews[flight.aircraft.upper()] = {}
            self.rosters.setdefault(flight.aircraft.upper(), []).append((flight.name, "operate"))
        self.limits = {"report": 1, "debrief": 0, "connection": 1, "same_aircraft_connection": 0}
        self.limits |= {"callout": 1, "early_call": 2, "extension": 0, "longest_duty": STEPS + 1}
        self.limits |= {"rest_at_base": STEPS + 1, "rest_away": STEPS + 1}
        self.slack = rng.choice([0, 0, 1])
        """What the longest published duty period leaves of its limit."""
        self.bands = {}
        """After each of these report times: by how much that limit changes, by sectors."""
        self.price("reserve", rng.choice([300, 1000, 4000]))
        self.price("crew_position", rng.choice([400, 2500]))
        self.price("delay", rng.choice([1, 3]))
        for booking in self.tables["bookings"]:
            booking["fare"] *= 4

    def files(self):
        rows = {
            "crews": [{"crew": name, "base": BASE} | cells for name, cells in self.crews.items()],
            "rosters": [
                {"crew": name, "flight": flight, "role": role}
                for name, roster in self.rosters.items()
                for flight, role in roster
            ],
            "crew_limits": [
                *self._duty_periods(),
                *({"rule": rule, "value": hours(steps)} for rule, steps in self.limits.items()),
                *self.tables.get("crew_limits", ()),
            ],
        }
        return super().files(**rows)

    def legs(self, crew):
        names = [name for name, _ in self.rosters.get(crew, ())]
        return [flight for flight in self.flights if flight.name in names]

    def _duty_periods(self):
        tours = filter(None, map(self.legs, self.rosters))
        longest = max(own[-1].arrival - own[0].departure + 1 for own in tours) + self.slack
        bands = {-3: [0], **self.bands}
        for start, end in pairwise([*bands, -3]):
            value = " + ".join(hours(longest + change) for change in bands[start])
            times = {"start": clock(start + 1 / STEP), "end": clock(end)}
            yield {"rule": "duty_period", **times, "value": value}

    def _add_aircraft(self, rng, name, count):
        airport, time = rng.choice([BASE, BASE, BASE, "BBB"]), rng.randint(0, 2 - (count == 3))
        self.aircraft[name] = {
            "model": "M1",
            "family": "jet",
            "economy_seats": 8,
            "hourly_cost": 100,
            "turn_round_minutes": STEP,
            "airport": airport,
        }
        for _ in range(count):
            destination = rng.choice(["BBB", "BBB", "CCC"]) if airport == BASE else BASE
            number = f"F{len(self.flights) + 1}"
            self.flights.append(Flight(number, airport, destination, time, time + 1, name))
            airport, time = destination, time + rng.choice([2, 2, 3])


def tiny_crewed_airline(seed, without=None):
    """The seed picks one feature in turn, and two more at random."""
    return with_features(CrewedAirline, FEATURES, seed, without, more=2)


def hours(steps):
    return "{}:{:02}".format(*divmod(steps * STEP, 60))


def feature(add):
    FEATURES[add.__name__] = add
    return add


def _is_absent(airline, crew):
    kinds = (airline.incidents.get(kind, ()) for kind in ("sick", "late-crew", "out-of-hours"))
    return any(text.startswith(crew) for texts in kinds for text in texts)


def _someone(airline, rng):
    """A rostered crew, if possible one of which there is no news yet."""
    crews = list(airline.rosters)
    return rng.choice([crew for crew in crews if not _is_absent(airline, crew)] or crews)


@feature
def rests(airline, rng):
    """The first aircraft's crew has a rest before its last flight, if it has only two."""
    first, *_, last = airline.legs("A")
    if len(airline.legs("A")) == 2:
        departure = first.arrival + 4
        airline.flights[1] = last._replace(departure=departure, arrival=departure + 1)
        if airline.victim == last:
            airline.incidents = {"delay": [f"{first.name}={airline.lateness * STEP}min"]}
        airline.tables["bookings"] = [
            row for row in airline.tables["bookings"] if "+" not in row["flights"]
        ]
    airline.limits["longest_duty"] = 6
    yield
    airline.limits |= {"rest_away": 3, "rest_at_base": rng.choice([3, 4])}


@feature
def relief(airline, _):
    """Another crew takes the first aircraft's last flight from the base, and those after it."""
    later = [n for n, flight in enumerate(airline.legs("A")) if n and flight.origin == BASE]
    if later and len(airline.crews) < 4:
        roster, airline.crews["D"] = airline.rosters["A"], {}
        airline.rosters |= {"A": roster[: later[-1]], "D": roster[later[-1] :]}


@feature
def ranks(airline, rng):
    """The second aircraft is of a model that needs a purser too."""
    if len(airline.crews) < 4:
        airline.aircraft["b"]["model"] = "M2"
        airline.crews["P"], airline.rosters["P"] = {"rank": "purser"}, airline.rosters["B"][:]
        airline.crews["R"]["rank"] = rng.choice(["crew", "purser"])


@feature
def types(airline, rng):
    airline.aircraft["b"]["model"] = "M2"
    yield
    airline.crews["B"]["types"] = "M2"
    airline.crews["R"]["types"] = rng.choice(["M1", "M2", "jet"])


@feature
def sickness(airline, rng):
    crew = _someone(airline, rng)
    start = rng.choice(airline.legs(crew)).departure
    airline.incident("sick", rng.choice([crew, f"{crew},{period(start, start + 2)}"]))


@feature
def lateness(airline, rng):
    crew = _someone(airline, rng)
    airline.incident("late-crew", f"{crew}={rng.randint(2, 3) * STEP}min")


@feature
def out_of_hours(airline, rng):
    crew = _someone(airline, rng)
    airline.incident("out-of-hours", f"{crew},{clock(airline.legs(crew)[0].arrival)}")


@feature
def extensions(airline, rng):
    airline.price("duty_extension", rng.choice([100, 1000]))
    airline.price("extension_minute", rng.choice([2, 10]))
    yield
    airline.limits["extension"] = rng.randint(1, 2)


@feature
def bands(airline, rng):
    """A crew that reports later may work less."""
    airline.bands[max(0, airline.victim.departure - rng.randint(1, 2))] = [-1, -2]


@feature
def sectors(airline, _):
    airline.slack = 3
    yield
    most = max(len(roster) for roster in airline.rosters.values())
    airline.add("crew_limits", rule="sectors", value=most - 1 or 1)


@feature
def totals(airline, rng):
    """The reserve and another crew have nearly used up their week."""
    measure, left = rng.choice([("flying", 1), ("duty", 3), ("duty_period", 4)])
    for crew in "R", rng.choice(list(airline.rosters)):
        times = {"start": moment(-100), "end": moment(-30)}
        airline.add("crew_history", crew=crew, **times, flying_minutes=900, duty_minutes=900)
    yield
    airline.add("crew_limits", rule=f"total_{measure}", period="168:00", value=hours(20 + left))


@feature
def rest_from_yesterday(airline, rng):
    end = rng.randint(1, 4) - airline.limits["rest_at_base"]
    airline.add("crew_history", crew="R", start=moment(end - 4), end=moment(end), flying_minutes=90)


@feature
def next_duties(airline, _):
    """Each crew is due again as soon as its roster has it rested."""
    for crew in airline.rosters:
        landing = airline.legs(crew)[-1].arrival
        due = max(STEPS + 1, landing + airline.limits["rest_at_base"])
        airline.crews[crew]["next_report"] = moment(due)


@feature
def connections(airline, _):
    airline.price("swap", 50)
    yield
    airline.limits["connection"] = 3


@feature
def full_flights(airline, _):
    """A deadhead takes passengers' seats."""
    airline.crews["R"]["persons"] = 4
    yield
    for cells in airline.aircraft.values():
        cells["economy_seats"] = 4


@feature
def rostered_deadhead(airline, _):
    """A further crew rides out with the first aircraft, and takes over its second flight."""
    if len(airline.crews) < 4 and len(roster := airline.rosters["A"]) > 1:
        (out, _), (back, _) = roster[:2]
        airline.crews["D"] = {}
        airline.rosters["D"] = [(out, "deadhead"), (back, "operate")]
        roster[1] = back, "deadhead"


@feature
def partners(airline, rng):
    """A partner can take a crew to where the first aircraft's second flight leaves."""
    first = airline.flights[0]
    departure = first.departure + rng.randint(0, 2)
    row = row_of(first._replace(name="XX1", departure=departure, arrival=departure + 1))
    del row["aircraft"]
    airline.add("partners", **row, seats=rng.choice([1, 4]), price=150)


@feature
def debriefing(airline, _):
    """It counts towards the longest duty, so a deadhead home may be too late."""
    if "rests" not in airline.features:
        airline.limits |= {"debrief": 1, "longest_duty": 7}


@feature
def the_present(airline, rng):
    """The day has begun by the time of the first incident, and a call-out takes long."""
    airline.incidents["now"] = moment(min(airline.victim.departure, 2))
    airline.limits["callout"] = rng.randint(1, 2)


@feature
def closures(airline, rng):
    start = rng.randint(1, 4)
    closed = period(start + 1 / STEP, start + rng.randint(2, 3))
    airline.incident("capacity", f"{BASE},{closed},closed")


@feature
def cancellation(airline, rng):
    airline.incident("cancel", rng.choice(airline.legs("B")).name)
