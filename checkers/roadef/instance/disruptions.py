"""alt_flights.csv, alt_aircraft.csv and alt_airports.csv."""

from collections.abc import Mapping

from checkers.roadef import values
from checkers.roadef.folder import Folder
from checkers.roadef.instance.airports import take_limits
from checkers.roadef.instance.schedule import take_flight
from checkers.roadef.problem import DAY, MAX_DAYS, Flight, Key, Limits, Outage
from checkers.roadef.values import Parser
from checkers.roadef.wording import moment, named

_CANCELLATION = -1
_delay = values.whole(_CANCELLATION, MAX_DAYS * DAY)


def read_delays(
    folder: Folder, flights: Mapping[Key, Flight]
) -> tuple[dict[Key, int], frozenset[Key]]:
    """The imposed delays, and the imposed cancellations."""
    imposed = {}
    for row in folder.table("alt_flights.csv", "number date delay"):
        with folder.reading(row):
            key = take_flight(row, flights).key
            if key in imposed:
                raise row.repeats(named(key), "number")
            imposed[key] = row.take("delay", _delay)
    delays = {key: delay for key, delay in imposed.items() if delay != _CANCELLATION}
    return delays, frozenset(imposed.keys() - delays.keys())


def read_outages(folder: Folder, aircraft: Parser[str]) -> dict[str, list[Outage]]:
    outages: dict[str, list[Outage]] = {}
    for row in folder.table("alt_aircraft.csv", "aircraft date time date time"):
        with folder.reading(row):
            name = row.take("aircraft", aircraft)
            outages.setdefault(name, []).append(Outage(*row.take_period()))
    return outages


def read_reduced_limits(
    folder: Folder, airport: Parser[str], days: range
) -> dict[tuple[str, int], Limits]:
    """The reduced limits within `days`: a closure until further notice may be dated years ahead."""
    reduced: dict[tuple[str, int], Limits] = {}
    for row in folder.table("alt_airports.csv", "airport date time date time departures arrivals"):
        with folder.reading(row):
            code = row.take("airport", airport)
            start, end = row.take_period(values.whole_hour)
            limits = take_limits(row)
            for hour in range(max(start // 60, days.start * 24), min(end // 60, days.stop * 24)):
                if reduced.setdefault((code, hour), limits) != limits:
                    raise row.error(
                        f"an earlier line gives {code} other limits at {moment(hour * 60)}. "
                        "Shorten one of the two periods.",
                        "start time",
                    )
    return reduced
