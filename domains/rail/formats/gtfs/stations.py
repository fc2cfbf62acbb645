"""A feed's stops, grouped into stations."""

import math
import unicodedata
from collections import Counter, defaultdict
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from recovery.text.books import Book
from recovery.text.faults import Faults
from recovery.text.sheets import Columns, Row

STOPS = Columns(
    ("stop_id",),
    ("stop_name", "stop_lat", "stop_lon", "parent_station", "platform_code", "stop_code"),
    has_own_extras=True,
)
SAME_STATION_KM = 0.5
EARTH_KM = 6371
LONGEST_CODE = 6


@dataclass(eq=False)
class Station:
    id: str
    name: str
    position: tuple[float, float] | None
    code: str = ""
    """The short name that the feed offers, which another station may have too."""
    mode: str = ""
    """The mode of this copy of the station. Each mode has its own, with its own platforms."""

    def is_beside(self, other: "Station") -> bool:
        km = self.km_to(other)
        return km is not None and km < SAME_STATION_KM

    def km_to(self, other: "Station") -> float | None:
        if not self.position or not other.position:
            return None
        (lat, lon), (other_lat, other_lon) = (
            map(math.radians, s) for s in (self.position, other.position)
        )
        across = math.cos(lat) * math.cos(other_lat) * math.sin((lon - other_lon) / 2) ** 2
        return (
            2
            * EARTH_KM
            * math.asin(min(1, math.sqrt(math.sin((lat - other_lat) / 2) ** 2 + across)))
        )


class Stop(NamedTuple):
    id: str
    station: Station
    platform: str
    is_station: bool
    """Whether other stops have this one as their parent."""


def read_stops(book: Book, faults: Faults) -> dict[str, Stop]:
    """A feed's stops by id. Those with no parent, one name and one site are one station."""
    rows: dict[str, Row] = {}
    for row in book.sheet("stops", STOPS):
        first = rows.setdefault(row["stop_id"], row)
        if any(first[column] != row[column] for column in STOPS.optional):
            faults.add(row.error("stop_id", f"line {first.line} has this id too. Keep one."))
    parents = {row["parent_station"] for row in rows.values()}
    by_name, of_top, stops = defaultdict[str, list[Station]](list), dict[str, Station](), {}
    for stop_id, row in rows.items():
        top = _top(row, rows)
        if top["stop_id"] not in of_top:
            name = plain(top["stop_name"]) or plain(top["stop_id"]) or "stop"
            new = Station(top["stop_id"], name, _position(top), _code(top))
            namesakes = [] if new.id in parents else by_name[new.name]
            of_top[new.id] = next((other for other in namesakes if other.is_beside(new)), new)
            namesakes += [new] * (of_top[new.id] is new)
        is_station = stop_id in parents and top is row
        platform = plain(row["platform_code"])
        stops[stop_id] = Stop(stop_id, of_top[top["stop_id"]], platform, is_station)
    return stops


def name_apart(stations: list[Station]) -> None:
    """Adds their ids to stations that share a name. A station's copies keep one name."""
    counts = Counter(name for name, _ in {(station.name, station.id) for station in stations})
    for station in stations:
        if counts[station.name] > 1:
            station.name = f"{station.name} ({plain(station.id)})"


def plain(name: str) -> str:
    """A name as a timetable can hold it."""
    printable = "".join(letter if letter.isprintable() else " " for letter in name)
    return " ".join(unicodedata.normalize("NFC", printable).split())


def _top(row: Row, rows: dict[str, Row]) -> Row:
    for _ in ("platform", "station"):
        row = rows.get(row["parent_station"] or row["stop_id"], row)
    return row


def _code(row: Row) -> str:
    """A stop's short code, if it has one. An id that is a mere number is none."""
    offered = row["stop_code"], "" if row["stop_id"].isdigit() else row["stop_id"]
    return next((code for code in offered if code.isalnum() and len(code) <= LONGEST_CODE), "")


def _position(row: Row) -> tuple[float, float] | None:
    """A stop's latitude and longitude; None for 0,0 and the like, which mean "not known"."""
    with suppress(ValueError):
        texts = (row[f"stop_{axis}"].replace("\u2212", "-") for axis in ("lat", "lon"))
        latitude, longitude = (float(text.replace(",", ".")) for text in texts)
        if (latitude or longitude) and abs(latitude) <= 90 and abs(longitude) <= 180:
            return latitude, longitude
    return None
