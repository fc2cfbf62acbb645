"""A feed's stops, grouped into stations."""

import math
import unicodedata
from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from recovery.text.books import Book
from recovery.text.faults import Faults
from recovery.text.sheets import Columns, Row

STOPS = Columns(
    ("stop_id",),
    ("stop_name", "stop_lat", "stop_lon", "parent_station", "platform_code"),
    has_own_extras=True,
)
SAME_STATION_KM = 0.5
EARTH_KM = 6371


@dataclass(eq=False)
class Station:
    id: str
    name: str
    position: tuple[float, float] | None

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


def read_stops(book: Book, faults: Faults) -> dict[str, Stop]:
    """Stops with no parent are one station if they have the same name and lie close together."""
    rows = {row["stop_id"]: row for row in book.sheet("stops", STOPS)}
    by_name, of_top, stops = defaultdict[str, list[Station]](list), dict[str, Station](), {}
    for stop_id, row in rows.items():
        with faults.caught():
            top = _top(row, rows)
            if top["stop_id"] not in of_top:
                new = Station(
                    top["stop_id"], plain(top["stop_name"] or top["stop_id"]), _position(top)
                )
                near = (s for s in by_name[new.name] if (s.km_to(new) or 0) < SAME_STATION_KM)
                of_top[new.id] = next(near, new)
                by_name[new.name] += [new] * (of_top[new.id] is new)
            stops[stop_id] = Stop(stop_id, of_top[top["stop_id"]], plain(row["platform_code"]))
    return stops


def name_apart(stations: list[Station]) -> None:
    counts = Counter(station.name for station in stations)
    for station in stations:
        if counts[station.name] > 1:
            station.name = f"{station.name} ({plain(station.id)})"


def plain(name: str) -> str:
    """As a timetable can hold it."""
    printable = "".join(letter if letter.isprintable() else " " for letter in name)
    return " ".join(unicodedata.normalize("NFC", printable).split())


def _top(row: Row, rows: dict[str, Row]) -> Row:
    for _ in ("platform", "station"):
        row = rows.get(row["parent_station"] or row["stop_id"], row)
    return row


def _position(row: Row) -> tuple[float, float] | None:
    def degrees(text: str) -> float:
        """Never thousands, whatever the digits."""
        try:
            value = float(text.replace(",", ".").replace("\u2212", "-"))
        except ValueError:
            value = math.nan
        if not abs(value) <= 180:
            raise ValueError(f'"{text}" is not a coordinate. Write degrees, such as 37.7569.')
        return value

    latitude, longitude = (row.get(f"stop_{axis}", degrees, None) for axis in ("lat", "lon"))
    return (
        None
        if latitude is None or longitude is None or abs(latitude) > 90
        else (latitude, longitude)
    )
