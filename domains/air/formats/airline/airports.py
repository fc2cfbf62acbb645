"""The airports and curfews tables."""

from collections import defaultdict
from collections.abc import Callable, Collection
from datetime import UTC, tzinfo
from difflib import get_close_matches
from functools import partial

from domains.air.formats import times, values
from domains.air.formats.airline.capacities import Capacities, limits_by_side
from domains.air.formats.airline.entries import Entry, Tables
from domains.air.formats.airline.places import real_places
from domains.air.formats.airline.settings import SettingsTable
from domains.air.formats.gazetteer import Place, place_of
from domains.air.formats.values import Register
from domains.air.problem.distances import Position
from domains.air.problem.entities import (
    ARRIVALS,
    DEPARTURES,
    MOVEMENTS,
    SIDES,
    Airport,
    Curfew,
    Flight,
)
from domains.air.problem.limits import MAX_AIRPORTS
from domains.air.problem.spelling import UnknownNameError
from recovery.text import cells
from recovery.text.times import parse_zone
from recovery.text.words import shown

_side = values.choice(
    {side: side for side in SIDES},
    both=MOVEMENTS,
    all=MOVEMENTS,
    landings=ARRIVALS,
    takeoffs=DEPARTURES,
    take_offs=DEPARTURES,
)


def usual_airport(code: str) -> Airport:
    """An airport that the schedule does not have."""
    place = place_of(code)
    return Airport(position=place.position, is_in_eu=place.is_in_eu) if place else Airport()


def _zone_beyond(
    codes: Collection[str], own: Callable[[str], tzinfo | None], code: str
) -> tzinfo | None:
    """The real zone of an airport that is none of `codes`. Those have their `own`."""
    return place.zone if code not in codes and (place := place_of(code)) else own(code)


class _UnlistedError(UnknownNameError):
    def __str__(self) -> str:
        return f"{super().__str__()} One that nothing flies to needs a row in the airports table."


class Airports:
    """The airports of the airports table, and those that flights, aircraft and routes mention."""

    def __init__(self, tables: Tables, settings: SettingsTable) -> None:
        self._tables, self._zones = tables, settings.zones
        self._usual = Airport(connection_minutes=settings.connection_minutes)
        self._are_real, self._places = not settings.is_challenge, dict[str, Place]()
        self._says_eu, self._local = set[str](), dict[str, tzinfo]()
        self._register, self._mentioned = Register("airport"), dict[str, None]()
        self._listed, self._hourly = dict[str, Airport](), dict[str, dict[str, int]]()
        for entry in tables.entries("airports"):
            with entry:
                self._read_airport(entry)

    def mention(self, text: str) -> str:
        self._mentioned[code := self._register.add(text)] = None
        return code

    def find(self, text: str) -> str:
        if text not in self._register:
            raise _UnlistedError("airport", text, self._register.names)
        return self._register.find(text)

    def described(self, window: tuple[int, int], flights: Collection[Flight]) -> dict[str, Airport]:
        """Every airport with its limits and curfews. None may be mentioned afterwards.

        The durations of the `flights` tell whether the codes are those of real airports.
        """
        if len(codes := self._register.names) > MAX_AIRPORTS:
            self._tables.fault(f"there are over {MAX_AIRPORTS} airports. Leave some out.")
        stated = {code: own.position for code, own in self._listed.items() if own.position}
        if self._are_real:
            self._places = real_places(self._tables, codes, stated, flights)
        if self._are_real and self._zones.implied(None) is not UTC:  # for diversions
            self._zones.real = partial(_zone_beyond, frozenset(codes), self._zones.real)
        capacities = Capacities(self._tables, self._zones, self.find)
        limits, curfews = (
            capacities.limits(self._hourly, window),
            defaultdict[str, list[Curfew]](list),
        )
        for entry in self._tables.entries("curfews"):
            with entry:
                code, curfew = self._read_curfew(entry)
                curfews[code].append(curfew)
        self._note_misspellings()
        self._note_strangers({code for own in flights for code in (own.origin, own.destination)})
        return {
            code: self._placed(code)._replace(
                limits=tuple(limits[code]), curfews=tuple(curfews[code])
            )
            for code in codes
        }

    def local_zones(self) -> dict[str, tzinfo]:
        """The time by which crews live at each airport that has been `described`."""
        return {
            code: self._local_zone(code) or self._zones.shown_in(code)
            for code in self._register.names
        }

    @property
    def are_mostly_in_us(self) -> bool:
        american = sum(place.country == "US" for place in self._places.values())
        return 2 * american > len(self._register.names)

    def _placed(self, code: str) -> Airport:
        """The airport's row, with what is known of the real one in its empty cells."""
        airport = self._listed.get(code, self._usual)
        if (place := self._places.get(code)) is None:
            return airport
        is_in_eu = airport.is_in_eu if code in self._says_eu else place.is_in_eu
        return airport._replace(position=airport.position or place.position, is_in_eu=is_in_eu)

    def _read_airport(self, entry: Entry) -> None:
        code = entry.take("airport", self._register.add_new)
        if zone := entry.get("time_zone", parse_zone, None):
            self._zones.declared[code] = zone
        if local := entry.get("local_time_zone", parse_zone, None):
            self._local[code] = local
        usual, hourly = self._usual, limits_by_side(entry)
        airport = Airport(
            stands=entry.get("stands", values.optional(values.count), None),
            connection_minutes=entry.get(
                "connection_minutes", values.minutes, usual.connection_minutes
            ),
            position=_position(entry),
            is_in_eu=entry.get("in_eu", values.is_yes, False),
        )
        entry.check()
        self._listed[code], self._hourly[code] = airport, hourly
        if entry.row["in_eu"]:
            self._says_eu.add(code)

    def _read_curfew(self, entry: Entry) -> tuple[str, Curfew]:
        code, side = entry.take("airport", self.find), entry.get("applies_to", _side, MOVEMENTS)
        start, end = (entry.take(column, times.daily) for column in ("start", "end"))
        first, last = (entry.get(c, times.day, None) for c in ("first_date", "last_date"))
        stated = entry.get("time_zone", parse_zone, None)
        entry.check()
        if first and last and last < first:
            raise entry.fault("last_date", "it is before the first date. Correct one of the two.")
        if (zone := stated or self._local_zone(code)) is None:
            raise entry.fault("time_zone", f"the zone of {code} is unknown. Fill it in.")
        days = (day.toordinal() if day else None for day in (first, last))
        return code, Curfew(side, start, end, zone, *days)

    def _local_zone(self, code: str) -> tzinfo | None:
        """Curfews and duty limits go by local time, also in a schedule that is written in UTC."""
        declared, place = self._zones.declared, self._places.get(code)
        own = self._local.get(code) or declared.get(code)
        return own or (place.zone if place else declared.get(None))

    def _note_misspellings(self) -> None:
        """The table may list only some airports, so a misspelt one is no fault by itself."""
        unused = [code for code in self._listed if code not in self._mentioned]
        for code in (code for code in self._mentioned if code not in self._listed):
            others = unused if place_of(code) else list(self._listed)
            alike = [other for other in others if sorted(other) == sorted(code)]
            for other in alike[:1] or get_close_matches(code, others, 1, 0.66):
                if not (place_of(code) and place_of(other)) or alike:
                    listed = f"The airports table has {other}, but not {code}"
                    self._tables.note(f"{listed}. If they are one airport, correct the spelling.")

    def _note_strangers(self, flown: Collection[str]) -> None:
        """Among real airports, one that is neither real nor flown to is likely a slip."""
        strangers = [c for c in self._register.names if c not in flown and not place_of(c)]
        if strangers and all(code in self._places for code in flown):
            more = f" The same goes for {len(strangers) - 1} more." * (len(strangers) > 1)
            stranger = f"The airport {shown(strangers[0])} has no IATA code and no flight"
            self._tables.note(f"{stranger} of the airline. Check its spelling.{more}")


def _position(entry: Entry) -> Position | None:
    def degrees(most: int, text: str) -> float:
        if abs(value := cells.number(text.replace(",", "."))) > most:
            raise ValueError(f"it is out of range. Give degrees from -{most} to {most}.")
        return float(value)

    if not (entry.row["latitude"] or entry.row["longitude"]):
        return None
    return (
        entry.take("latitude", partial(degrees, 90)),
        entry.take("longitude", partial(degrees, 180)),
    )
