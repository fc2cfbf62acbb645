"""Taking a schedule's airports for the real ones of their codes, if its flying times agree.

A flight is impossible if it is faster than 1,200 km/h, or slower than 240 km/h with 90 minutes to
spare. A real zone that makes half of an airport's flights impossible is refused, as are real zones
if one zone for all fits far better. If no more than half of the airports keep a position, the codes
are taken as invented.
"""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import datetime
from typing import NamedTuple

from domains.air.formats import times
from domains.air.formats.airline.entries import Entry, Tables
from domains.air.formats.gazetteer import Place, place_of
from domains.air.problem.distances import Position, great_circle_km, is_flyable, likely_minutes
from domains.air.problem.entities import Flight
from domains.air.problem.zones import MINUTE, NO_ZONE, Zones, minutes_of, resolved

LOCAL_TIMES = (
    "Times with no offset are taken as local, in the zone of each airport's IATA code. "
    'If they are not, give a "time_zone" in the settings table.'
)
MOST_NAMED = 5


class _Hop(NamedTuple):
    """A flight, as far as it tells where its airports are."""

    origin: str
    destination: str
    minutes: int


def assume_zones(
    tables: Tables, flights: Sequence[Entry], zones: Zones, airport: Callable[[str], str]
) -> None:
    """Gives `zones` the real ones, if a flight's time has neither an offset nor a stated zone.

    Raises InputError if the flying times belie them. `airport` gives a cell's code.
    """
    first = next((entry for entry in flights if _lacks_zone(entry, zones, airport)), None)
    if first is None:
        return
    zones.real = lambda code: place.zone if (place := place_of(code)) else None
    hops, across, on_one_clock = list[_Hop](), list[_Hop](), list[_Hop]()
    for entry in flights:
        with suppress(ValueError):  # the row's faults are found when it is read
            ends = airport(entry.row["origin"]), airport(entry.row["destination"])
            leaves, lands = _moments(entry, ends, zones)
            hops.append(_Hop(*ends, minutes_of(lands) - minutes_of(leaves)))
            if leaves.utcoffset() != lands.utcoffset():
                on_the_clock = lands.replace(tzinfo=None) - leaves.replace(tzinfo=None)
                across.append(hops[-1])
                on_one_clock.append(_Hop(*ends, on_the_clock // MINUTE))
    codes = dict.fromkeys(code for hop in hops for code in hop[:2])
    positions = {code: place.position for code in codes if (place := place_of(code))}
    shares = _impossible_shares(hops, positions, positions.keys() - zones.declared.keys())
    if _misfit(on_one_clock, positions) < _misfit(across, positions) / 4:
        doubt = "the flying times suggest that all times are in one zone"
    elif wrong := [code for code, share in shares.items() if share >= 1 / 2]:  # perhaps one way
        doubt = f"the flying times do not fit the real {_some(wrong)}"
    else:
        tables.note(LOCAL_TIMES)
        return
    first.fault("departure", f"{doubt}, so {NO_ZONE}")
    tables.faults.raise_any()


def real_places(
    tables: Tables,
    codes: Collection[str],
    stated: Mapping[str, Position],
    flights: Iterable[Flight],
) -> dict[str, Place]:
    """The real airports of these codes, but for those that the flights' durations rule out.

    `stated` has the positions in the airports table, which are never doubted.
    """
    places = {code: place for code in codes if (place := place_of(code))}
    positions = {code: place.position for code, place in places.items()} | dict(stated)
    hops = [_Hop(flight.origin, flight.destination, flight.duration) for flight in flights]
    assumed = [code for code in places if code not in stated]
    shares = _impossible_shares(hops, positions, assumed)
    wrong = [code for code, share in shares.items() if share > 1 / 2]
    if 2 * (len(positions) - len(wrong)) <= len(codes) and wrong:
        wrong = assumed  # the codes are invented, and the rest fit by chance
    if wrong:
        tables.note(
            f"The flying times do not fit the real {_some(wrong)}, whose positions are not used. "
            'The airports table can give a "latitude" and a "longitude".'
        )
    return {code: place for code, place in places.items() if code not in wrong}


def _lacks_zone(entry: Entry, zones: Zones, airport: Callable[[str], str]) -> bool:
    """Whether a time of the row needs the real zone of its airport, and there is one."""
    for end, time in ("origin", "departure"), ("destination", "arrival"):
        with suppress(ValueError):
            code = airport(entry.row[end])
            if not (zones.stated(code) or times.stamp(entry.row[time]).zone) and place_of(code):
                return True
    return False


def _moments(entry: Entry, ends: tuple[str, str], zones: Zones) -> tuple[datetime, datetime]:
    day = times.day(entry.row["date"]) if entry.row["date"] else None
    leaves = resolved(times.stamp(entry.row["departure"]), zones.stated(ends[0]), day)
    arrival = times.stamp(entry.row["arrival"])
    return leaves, resolved(arrival, zones.stated(ends[1]), day or leaves.date())


def _misfit(hops: Iterable[_Hop], positions: Mapping[str, Position]) -> int:
    """The sum of the squares of the minutes by which flights differ from what is likely."""
    return sum(
        (minutes - likely_minutes(great_circle_km(positions[here], positions[there]))) ** 2
        for here, there, minutes in hops
        if here in positions and there in positions
    )


def _impossible_shares(
    hops: Iterable[_Hop], positions: Mapping[str, Position], suspects: Collection[str]
) -> dict[str, float]:
    """For each suspect that has impossible flights, their share of all its flights.

    Those to a suspect with a greater share are put down to that one.
    """
    flown, absurd = Counter[str](), Counter[tuple[str, str]]()
    for (here, there, minutes), count in Counter(hops).items():
        if here in positions and there in positions:
            flown.update({here: count, there: count})
            if not is_flyable(great_circle_km(positions[here], positions[there]), minutes):
                absurd.update({(here, there): count, (there, here): count})
    against = Counter[str]()
    for (code, _), count in absurd.items():
        against[code] += count
    share = {code: against[code] / flown[code] for code in against if code in suspects}
    for (code, other), count in absurd.items():
        against[code] -= count * (share.get(other, 0) > share.get(code, 0))
    return {code: against[code] / flown[code] for code in sorted(share)}


def _some(codes: Sequence[str]) -> str:
    more = len(codes) - MOST_NAMED
    return ", ".join(codes[:MOST_NAMED]) + f" and {more} more" * (more > 0)
