"""The aircraft and positions tables."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import pairwise

from domains.air.formats import values
from domains.air.formats.airline.airports import Airports
from domains.air.formats.airline.bans import read_bans
from domains.air.formats.airline.entries import Entry, Tables
from domains.air.formats.airline.layout import SEAT_COLUMNS
from domains.air.formats.airline.maintenance import MaintenanceRows
from domains.air.formats.airline.settings import SettingsTable
from domains.air.formats.airline.turn_rounds import TurnRounds
from domains.air.formats.values import SURFACE_FAMILY, Register
from domains.air.problem.entities import Aircraft, Flight, GroundTimes, Key, Wanted
from domains.air.problem.limits import MAX_AIRCRAFT, MAX_COUNT
from domains.air.problem.plan_view import position_after
from domains.air.problem.published import by_aircraft

TURN_ROUND = 30
SHORTEST_TURN_ROUND = 15
"""No airliner is turned round in fewer minutes, so a shorter stay sets no default."""

Rotations = Mapping[str, Sequence[Flight]]
"""Each aircraft's planned flights, by departure."""


class Fleet:
    """Reads the aircraft: the names at once, and the rest when the flights give its defaults."""

    def __init__(self, tables: Tables, airports: Airports, settings: SettingsTable) -> None:
        self._tables, self._airports, self._settings = tables, airports, settings
        self.register, self.models = Register("aircraft"), Register("model")
        self.maintenance = MaintenanceRows(tables, airports, settings.zones)
        self._families, self._family_of = Register("family", [SURFACE_FAMILY]), dict[str, str]()
        # The challenge's rules have no exception for one stay.
        self._shortest_default = 0 if settings.is_challenge else SHORTEST_TURN_ROUND
        self.with_default_turn_round = set[str]()
        """The aircraft for which neither their row nor their model's gives one."""
        self._rows = [
            (
                entry.take("aircraft", self.register.add_new),
                entry.take("model", self.models.add),
                entry,
            )
            for entry in tables.entries("aircraft", is_required=True, defines_names=True)
        ]

    @property
    def entries(self) -> dict[str, Entry]:
        return {name: entry for name, _, entry in self._rows}

    def rotations(self, flights: Iterable[Flight]) -> Rotations:
        rotations = by_aircraft(flights)
        return {name: rotations.get(name, []) for name in self.register.names}

    def aircraft(
        self, rotations: Rotations, odd_turns: Collection[tuple[Key, Key]]
    ) -> tuple[dict[str, Aircraft], dict[tuple[str, str], GroundTimes]]:
        """The aircraft with their maintenance and bans, and turn-rounds by airport and model.

        The stays between the flights of `odd_turns` set no default.
        """
        tables, airports = self._tables, self._airports
        fleet, has_all_flights = dict[str, Aircraft](), not tables.faults
        starts = [entry.get("airport", airports.mention, "") for *_, entry in self._rows]
        turn_rounds = TurnRounds(tables, airports, self.models)
        for (name, model, entry), start in zip(self._rows, starts, strict=True):
            rotation = rotations.get(name, ())
            origin = start or (rotation[0].origin if rotation else "")
            with entry:
                default = _default_turn_round(rotation, odd_turns, self._shortest_default)
                ground = _ground_times(entry, turn_rounds.of_model(model), default)
                if not (entry.row["turn_round_minutes"] or turn_rounds.of_model(model)):
                    self.with_default_turn_round.add(name)
                fleet[name] = self._read_aircraft(entry, name, model, origin, ground)
                self.maintenance.add_columns(name, entry)
                if has_all_flights and not origin:
                    raise entry.fault("airport", f"{name} has no flight. Say where it stands.")
        slots = self.maintenance.by_aircraft(self.register)
        bans = read_bans(tables, airports, self.register, self.models, fleet.values())
        fleet = {
            name: own._replace(maintenance=slots.get(name, ()), bans=frozenset(bans.get(name, ())))
            for name, own in fleet.items()
        }
        return fleet, turn_rounds.by_airport(fleet.values())

    def positions(
        self, fleet: Mapping[str, Aircraft], rotations: Rotations
    ) -> dict[str, list[Wanted]]:
        """The aircraft wanted at the end. With no table, where the schedule leaves them."""
        counts = Counter[tuple[str, str, tuple[int, int, int]]]()
        for entry in self._tables.entries("positions"):
            with entry:
                airport = entry.take("airport", self._airports.find)
                model, seats = entry.take("model", self.models.find), take_seats(entry)
                count = entry.take("count", values.count)
                entry.check()
                counts[airport, model, seats] += count
        if "positions" not in self._tables:
            planes = (plane for plane in fleet.values() if not plane.is_surface)
            counts.update((position_after(p, [*rotations[p.id]]), p.model, p.seats) for p in planes)
        if counts.total() > MAX_AIRCRAFT:
            self._tables.fault(f"the positions want over {MAX_AIRCRAFT} aircraft. Lower them.")
        positions: dict[str, list[Wanted]] = {}
        for (airport, model, seats), count in counts.items():
            positions.setdefault(airport, []).append(Wanted(model, seats, count))
        return positions

    def _read_aircraft(
        self, entry: Entry, name: str, model: str, origin: str, ground: GroundTimes
    ) -> Aircraft:
        family = entry.get("family", self._families.add, model and self._families.add(model))
        aircraft = Aircraft(
            id=name,
            model=model,
            family=family,
            seats=take_seats(entry),
            range=entry.get("range_minutes", values.minutes, MAX_COUNT),
            hourly_cost=entry.get("hourly_cost", entry.amount, self._settings.hourly_cost),
            turn_round=ground.turn_round,
            transit=ground.transit,
            origin=origin,
            maintenance=(),
            is_surface=entry.get("surface", values.is_yes, family == SURFACE_FAMILY),
        )
        entry.check()
        if (family := self._family_of.setdefault(model, aircraft.family)) != aircraft.family:
            problem = f"an earlier {model} is of family {family}. Give a model one family."
            raise entry.fault("family", problem)
        return aircraft


def _ground_times(entry: Entry, of_model: GroundTimes | None, default: int) -> GroundTimes:
    """An aircraft's own turn-round holds before its model's."""
    own = entry.get("turn_round_minutes", values.minutes, None)
    minutes = default if own is None else own
    usual = of_model if of_model and own is None else GroundTimes(minutes, minutes)
    return usual._replace(transit=entry.get("transit_minutes", values.minutes, usual.transit))


def take_seats(entry: Entry) -> tuple[int, int, int]:
    """A row's seats by cabin. What the other cabins leave of the total `seats` is economy."""
    first, business, economy = (entry.get(column, values.seats, 0) for column in SEAT_COLUMNS)
    has_cabins = any(entry.row[column] for column in SEAT_COLUMNS)
    if has_cabins and not entry.row["seats"]:
        return first, business, economy
    total = entry.take("seats", values.seats)
    if not has_cabins or None in (total, first, business, economy):
        return 0, 0, total
    left = total - first - business
    if min(left, first, business) < 0 or (entry.row["economy_seats"] and left != economy):
        raise entry.fault("seats", "it is not the sum of the cabins. Correct it, or empty it.")
    return first, business, left


def _default_turn_round(
    rotation: Sequence[Flight], odd_turns: Collection[tuple[Key, Key]], least: int
) -> int:
    """TURN_ROUND, or the shortest planned stay of `least` minutes or more if that is less."""
    stays = (
        onward.departure - flight.arrival
        for flight, onward in pairwise(rotation)
        if flight.destination == onward.origin and (flight.key, onward.key) not in odd_turns
    )
    return min([TURN_ROUND, *(stay for stay in stays if stay >= least)])
