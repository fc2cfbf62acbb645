"""airports.csv and dist.csv."""

from checkers.roadef import values
from checkers.roadef.folder import Folder, Row
from checkers.roadef.problem import Limits, Route
from checkers.roadef.values import Parser

MAX_AIRPORTS = 2000


def read_airports(folder: Folder) -> dict[str, list[Limits]]:
    airports: dict[str, list[Limits]] = {}
    for row in folder.table("airports.csv", "code departures arrivals from to ...", is_vital=True):
        with folder.reading(row, row.words[0]):
            code = row.take("code", str)
            if code in airports:
                raise row.repeats(f"airport {code}")
            if len(airports) == MAX_AIRPORTS:
                raise row.error(f"there are over {MAX_AIRPORTS} airports. Leave out unused ones.")
            airports[code] = _hourly_limits(row)
    return airports


def read_routes(folder: Folder, airport: Parser[str]) -> dict[tuple[str, str], Route]:
    routes = {}
    for row in folder.table("dist.csv", "origin destination minutes kind", is_vital=True):
        with folder.reading(row, tuple(row.words[:2])):
            pair = row.take("origin", airport), row.take("destination", airport)
            if pair[0] == pair[1]:
                raise row.error(f"the route leads from {pair[0]} to itself. Remove the line.")
            if pair in routes:
                raise row.repeats(f"the route from {pair[0]} to {pair[1]}")
            minutes = row.take("minutes", values.positive_count)
            routes[pair] = Route(minutes, row.take("kind", values.kind))
    return routes


def take_limits(row: Row) -> Limits:
    return Limits(row.take("departures", values.count), row.take("arrivals", values.count))


def _hourly_limits(row: Row) -> list[Limits]:
    by_hour = {}
    while row.has_more():
        limits = take_limits(row)
        first = row.take("from", values.whole_hour) // 60
        end = row.take("to", values.whole_hour) // 60 or 24
        if not first < end <= 24:
            raise row.error("a period must end after it starts, by 00:00. Split it at midnight.")
        for hour in range(first, end):
            if hour in by_hour:
                raise row.error(f"two periods cover {hour:02}:00. Shorten one.", "from")
            by_hour[hour] = limits
    for hour in range(24):
        if hour not in by_hour:
            raise row.error(
                f"no period covers {hour:02}:00. Add one: departures arrivals from to. "
                "Limits of 0 close the airport."
            )
    return [by_hour[hour] for hour in range(24)]
