"""What ties trips together: blocks, and the transfers that are timed or made in one's seat."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from domains.rail.formats.gtfs.stations import Station, Stop
from domains.rail.formats.gtfs.trips import Call, Trip
from recovery.text import cells
from recovery.text.books import Book
from recovery.text.faults import Faults
from recovery.text.sheets import Columns, Row

_SIDES = [f"{side}_{what}_id" for side in ("from", "to") for what in ("stop", "route", "trip")]
TRANSFERS = Columns(("transfer_type",), (*_SIDES, "min_transfer_time"), has_own_extras=True)
TIMED, IN_SEAT = "1", "4"
TURNING_SECONDS, STANDING_SECONDS = 300, 1200
"""A vehicle needs the first, unless it is planned with less. With the second, it is shunted."""
LONGEST_CHANGE = 900

Calling = tuple[Trip, Call]


class Turn(NamedTuple):
    first: Trip
    second: Trip
    is_shunted: bool

    @property
    def seconds(self) -> int:
        return self.second.calls[0].departure - self.first.calls[-1].arrival


class Change(NamedTuple):
    feeder: Calling
    onward: Calling
    least: int


def read_transfers(book: Book) -> list[Row]:
    rows = book.sheet("transfers", TRANSFERS) if "transfers" in book else ()
    return [row for row in rows if row["transfer_type"] in (TIMED, IN_SEAT)]


def turns_of(trips: Sequence[Trip], transfers: Sequence[Row], notes: list[str]) -> list[Turn]:
    """`trips` are in order of departure."""
    by_id, blocks = {trip.id: trip for trip in trips if not trip.is_repeated}, defaultdict(list)
    for trip in (trip for trip in trips if trip.block):
        blocks[trip.block].append(trip)
    named = (
        (row["from_trip_id"], row["to_trip_id"])
        for row in transfers
        if row["transfer_type"] == IN_SEAT
    )
    pairs = [(by_id[one], by_id[other]) for one, other in named if one in by_id and other in by_id]
    pairs += [pair for block in blocks.values() for pair in pairwise(block)]
    turns, formed, apart = dict[Trip, Turn](), set[Trip](), []
    for first, second in dict.fromkeys(pairs):
        end, start = first.calls[-1], second.calls[0]
        is_later = end.arrival <= start.departure and first.calls[0].departure < start.departure
        if end.station is not start.station or not is_later or first in turns or second in formed:
            apart.append(f"{first.name} and {second.name}")
            continue
        assert end.stop and start.stop, "A trip begins and ends with a stop."
        moves = end.stop.platform != start.stop.platform
        turns[first] = Turn(
            first, second, moves or start.departure - end.arrival >= STANDING_SECONDS
        )
        formed.add(second)
    if apart:
        count = f"{len(apart):,} pairs of trips in a block get no turn-round"
        notes.append(f"{count}, since they overlap or do not meet. The first are {apart[0]}.")
    return list(turns.values())


def changes_of(
    trips: Sequence[Trip], transfers: Sequence[Row], stops: Mapping[str, Stop], faults: Faults
) -> list[Change]:
    """A timed transfer within a station joins each arrival to the next departure that it names."""
    calling, found = defaultdict(list), dict[tuple[Call, Call], Change]()
    for trip in trips:
        for call in (call for call in trip.calls if call.stop):
            calling[call.station].append((trip, call))
    for row in (row for row in transfers if row["transfer_type"] == TIMED):
        start, end = stops.get(row["from_stop_id"]), stops.get(row["to_stop_id"])
        if start and end and start.station is end.station:
            with faults.caught():
                for change in _changes(row, calling[start.station]):
                    found.setdefault((change.feeder[1], change.onward[1]), change)
    return list(found.values())


def between_stations(
    transfers: Sequence[Row], stops: Mapping[str, Stop], served: Collection[Station]
) -> list[str]:
    """A note on the timed transfers that no connection can stand for."""
    pairs = set()
    for row in (row for row in transfers if row["transfer_type"] == TIMED):
        ends = (stops.get(row[f"{side}_stop_id"]) for side in ("from", "to"))
        names = {stop.station.name for stop in ends if stop and stop.station in served}
        pairs |= {" and ".join(sorted(names))} if len(names) == 2 else set()
    return [
        f"The timed transfers between {pair} are left out: they are two stations."
        for pair in sorted(pairs)
    ]


def _changes(row: Row, calling: list[Calling]) -> Iterator[Change]:
    least = max(0, row.get("min_transfer_time", cells.whole, 0))
    leaving = [(t, c) for t, c in calling if c is not t.calls[-1] and _is_named(row, "to", t, c)]
    leaving.sort(key=lambda pair: pair[1].departure)
    is_exact = row["from_trip_id"] and row["to_trip_id"]
    for trip, call in calling:
        if call is trip.calls[0] or not _is_named(row, "from", trip, call):
            continue
        came_from = trip.calls[trip.calls.index(call) - 1].station
        ready = call.arrival + (0 if is_exact else least)
        for other, onward in leaving[bisect_left(leaving, ready, key=lambda p: p[1].departure) :]:
            if not is_exact and onward.departure > ready + LONGEST_CHANGE:
                break
            goes_back = other.calls[other.calls.index(onward) + 1].station is came_from
            if other is not trip and (is_exact or not goes_back):
                yield Change(
                    (trip, call), (other, onward), min(least, onward.departure - call.arrival)
                )
                break


def _is_named(row: Row, side: str, trip: Trip, call: Call) -> bool:
    return (
        row[f"{side}_stop_id"] in (call.stop and call.stop.id, call.station.id)
        and row[f"{side}_route_id"] in ("", trip.route)
        and row[f"{side}_trip_id"] in ("", trip.id)
    )
