"""The distances table: where a flight may be created, and how long it takes."""

from collections import defaultdict
from collections.abc import Iterable
from statistics import median_low

from domains.air.formats import values
from domains.air.formats.airline.airports import Airports
from domains.air.formats.airline.entries import Entry, Tables
from domains.air.formats.values import Register
from domains.air.problem.entities import Flight, Route

LONGEST_DOMESTIC, LONGEST_CONTINENTAL = 2 * 60, 6 * 60
NO_FLIGHTS = "none"
"""The word in place of the minutes of a route on which nothing may be created."""

Pair = tuple[str, str]


class Distances:
    """Reads the distances table, and gives the routes that it and the flights open."""

    def __init__(self, tables: Tables, airports: Airports, models: Register) -> None:
        self._airports, self._models, self._has_table = airports, models, "distances" in tables
        self._rows: dict[Pair, tuple[int | None, str | None]] = {}
        self.model_minutes: dict[tuple[str, str, str], int] = {}
        for entry in tables.entries("distances"):
            with entry:
                self._read_row(entry)

    def routes(self, own: Iterable[Flight], others: Iterable[Flight]) -> dict[Pair, Route]:
        """A pair that the airline flies needs no row. With no table, the way back is open too.

        The `others` are partners' and assumed flights, which open no route.
        """
        flown = _usual_routes(own)
        if not self._has_table:
            flown = {(there, here): route for (here, there), route in flown.items()} | flown
        timed = {(here, there): _route(n) for (_, here, there), n in self.model_minutes.items()}
        closed = timed | _usual_routes(others)
        usual = {pair: route._replace(minutes=None) for pair, route in closed.items()} | flown
        routes = {}
        for pair, (minutes, kind) in self._rows.items():
            like = _route(minutes) if minutes else usual.get(pair)
            if kind := kind or (like.kind if like else None):
                routes[pair] = Route(minutes, kind)
        return routes | {pair: route for pair, route in usual.items() if pair not in routes}

    def _read_row(self, entry: Entry) -> None:
        mention = self._airports.mention
        pair = entry.take("origin", mention), entry.take("destination", mention)
        minutes, kind = entry.take("minutes", _minutes), entry.get("kind", values.kind, None)
        model = entry.get("model", self._models.find, None)
        entry.check()
        if pair[0] == pair[1] or minutes == 0:
            raise entry.fault(None, "a route joins two airports and takes time. Remove the row.")
        if (model, *pair) in self.model_minutes if model else pair in self._rows:
            raise entry.fault(None, "this route is on an earlier row too. Keep one.")
        if not model:
            self._rows[pair] = minutes, kind
        elif kind:
            raise entry.fault("kind", "a route has one kind. Give it on a row with no model.")
        elif minutes is None:
            raise entry.fault("minutes", 'to keep a model off a route, use the table "bans".')
        else:
            self.model_minutes[model, *pair] = minutes


def _minutes(text: str) -> int | None:
    return None if text.lower() == NO_FLIGHTS else values.minutes(text)


def _usual_routes(flights: Iterable[Flight]) -> dict[Pair, Route]:
    durations = defaultdict(list)
    for flight in flights:
        durations[flight.origin, flight.destination].append(flight.duration)
    return {pair: _route(median_low(minutes)) for pair, minutes in durations.items()}


def _route(minutes: int) -> Route:
    kind = "D" if minutes <= LONGEST_DOMESTIC else "C" if minutes <= LONGEST_CONTINENTAL else "I"
    return Route(minutes, kind)
