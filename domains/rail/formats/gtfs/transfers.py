"""The rules of transfers.txt, and the connections that its timed transfers stand for."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from domains.rail.formats.gtfs.stations import Stop
from domains.rail.formats.gtfs.trips import Call, Trip
from recovery.text import cells
from recovery.text.books import Book
from recovery.text.faults import Faults
from recovery.text.sheets import Columns, Row

_SIDES = [f"{side}_{what}_id" for side in ("from", "to") for what in ("stop", "route", "trip")]
TRANSFERS = Columns(("transfer_type",), (*_SIDES, "min_transfer_time"), has_own_extras=True)
TIMED, LINKED = 1, (4, 5)
LONGEST_CHANGE = 900

Calling = tuple[Trip, Call]


class Side(NamedTuple):
    """What a rule asks of the arriving or the leaving train. An empty id asks nothing."""

    stop: Stop | None
    route: str
    trip: str

    def is_at(self, call: Call) -> bool:
        """Whether a call is at the side's stop. A station's id stands for all its stops."""
        if self.stop is None or (self.stop.is_station and self.stop.station.id == call.station.id):
            return True
        return call.stop is not None and any(row.stop is self.stop for row in call.published())

    def names(self, train: Trip, call: Call) -> bool:
        return self.is_at(call) and any(
            self.trip == trip.id if self.trip else self.route in ("", trip.route)
            for trip in train.carried()
        )


class Rule(NamedTuple):
    """A row of transfers.txt."""

    kind: int
    feeder: Side
    onward: Side
    least: int
    row: Row

    @property
    def rank(self) -> tuple[int, int, int]:
        """How specific the rule is: by its trips, then its routes, then its platforms."""
        sides = self.feeder, self.onward
        return (
            sum(bool(side.trip) for side in sides),
            sum(bool(side.route and not side.trip) for side in sides),
            sum(bool(side.stop and not side.stop.is_station) for side in sides),
        )

    @property
    def is_exact(self) -> bool:
        return bool(self.feeder.trip and self.onward.trip)


class Transfer(NamedTuple):
    feeder: Calling
    onward: Calling
    least: int


def read_rules(
    book: Book, stops: Mapping[str, Stop], faults: Faults, notes: list[str]
) -> list[Rule]:
    rules, lost = list[Rule](), list[Row]()
    for row in book.sheet("transfers", TRANSFERS) if "transfers" in book else ():
        with faults.caught():
            kind, least = (
                row.get("transfer_type", _kind, 0),
                row.get("min_transfer_time", cells.whole, 0),
            )
            rule = Rule(
                kind, _side(row, "from", stops), _side(row, "to", stops), max(0, least), row
            )
            ids = [row["from_stop_id"], row["to_stop_id"]]
            if all(own in stops for own in ids if own) and (
                rule.is_exact or (all(ids) and kind not in LINKED)
            ):
                rules.append(rule)
            elif kind in (TIMED, *LINKED):
                lost.append(row)
    if lost:
        notes.append(
            f"{len(lost):,} timed or linked transfers are left out: they name an unknown stop, or "
            f"lack a stop or trip. The first is in {lost[0].where()}."
        )
    return rules


def timed_transfers(trains: Sequence[Trip], rules: Sequence[Rule]) -> list[Transfer]:
    """The transfers from each arrival to the next departure that a timed rule names."""
    arriving = defaultdict[str, list[Calling]](list)
    leaving = defaultdict[str, list[Calling]](list)
    for train in trains:
        for call in (call for call in train.calls if call.stop):
            if call.sets_down and call is not train.calls[0]:
                arriving[call.station.id].append((train, call))
            if call.picks_up and call is not train.calls[-1]:
                leaving[call.station.id].append((train, call))
    by_feeder = defaultdict[tuple[str, str], list[Rule]](list)
    for rule in rules:
        if len(ends := _stations(rule)) < 2:
            by_feeder[next(iter(ends), ""), rule.feeder.trip].append(rule)
    found = dict[tuple[Call, Call], Transfer]()
    for station, arrivals in arriving.items():
        departures = sorted(leaving[station], key=_departure)
        for train, call in arrivals:
            ids = ("", *(trip.id for trip in train.carried()))
            near = (
                rule for at in (station, "") for own in ids for rule in by_feeder.get((at, own), ())
            )
            own = [rule for rule in near if rule.feeder.names(train, call)]
            for transfer in _transfers((train, call), own, departures):
                found.setdefault((call, transfer.onward[1]), transfer)
    return list(found.values())


def between_stations(rules: Sequence[Rule], served: Mapping[str, str]) -> list[str]:
    """A note on the timed transfers that no connection can stand for. `served` has the names."""
    apart = (_stations(rule) for rule in rules if rule.kind == TIMED)
    names = (sorted(served[end] for end in ends if end in served) for ends in apart)
    return [
        f"The timed transfers between {pair} are left out: they are two stations."
        for pair in sorted({" and ".join(own) for own in names if len(own) == 2})
    ]


def _transfers(feeder: Calling, rules: list[Rule], departures: list[Calling]) -> Iterator[Transfer]:
    """One arrival's transfers. Of the rules for a pair of trains, the most specific holds."""
    train, call = feeder
    for rule in (rule for rule in rules if rule.kind == TIMED):
        ready = call.arrival + (0 if rule.is_exact else rule.least)
        for other, onward in departures[bisect_left(departures, ready, key=_departure) :]:
            if not rule.is_exact and onward.departure > ready + LONGEST_CHANGE:
                break
            if not rule.onward.names(other, onward) or set(train.carried()) & set(other.carried()):
                continue
            if not rule.is_exact and _goes_back(feeder, (other, onward)):
                continue
            named = (own for own in rules if own.onward.names(other, onward))
            holding = max(named, key=lambda own: (own.rank, own is rule))
            if holding is rule:
                yield Transfer(
                    feeder, (other, onward), min(rule.least, onward.departure - call.arrival)
                )
            if holding.kind == TIMED:
                break


def _goes_back(feeder: Calling, onward: Calling) -> bool:
    (train, arrival), (other, departure) = feeder, onward
    came_from = train.calls[train.calls.index(arrival) - 1].station
    return other.calls[other.calls.index(departure) + 1].station is came_from


def _departure(calling: Calling) -> int:
    return calling[1].departure


def _stations(rule: Rule) -> Collection[str]:
    return {side.stop.station.id for side in (rule.feeder, rule.onward) if side.stop}


def _side(row: Row, side: str, stops: Mapping[str, Stop]) -> Side:
    return Side(stops.get(row[f"{side}_stop_id"]), row[f"{side}_route_id"], row[f"{side}_trip_id"])


def _kind(text: str) -> int:
    if not 0 <= (kind := cells.whole(text)) <= max(LINKED):
        raise ValueError(f"{kind} is not allowed. Write 0 to {max(LINKED)}.")
    return kind
