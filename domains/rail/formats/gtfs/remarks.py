"""What an import tells the user of the line that it has inferred, and of the day."""

import datetime
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from zoneinfo import ZoneInfo

from domains.rail.formats.gtfs.inference import InferredLine
from domains.rail.formats.gtfs.services import origin
from domains.rail.formats.gtfs.stations import Station
from domains.rail.formats.gtfs.trips import Trip

FEW_RINGS, SHORT_RING = 10, 6


def rings(found: Sequence[Sequence[Station]]) -> list[str]:
    """A ring may be real, or two stopping patterns on one line."""
    fix = "Check its sections in the table."
    if len(found) <= FEW_RINGS:
        return [f"The line has a ring through {_around(ring)}. {fix}" for ring in found]
    closing = "; ".join(f"{ring[0].name} - {ring[-1].name}" for ring in found)
    return [f"The line has {len(found):,} rings, which these sections close: {closing}. {fix}"]


def doubtful_passes(found: Sequence[Sequence[Station]]) -> list[str]:
    listed = "; ".join(f"{one.name} - {other.name} by {via.name}" for one, via, other in found)
    fix = "If there is a direct line, add it to the table as a section."
    return [f"Trains are taken to pass where no stopping one goes through: {listed}. {fix}"] * bool(
        found
    )


def _around(ring: Sequence[Station]) -> str:
    names = [station.name for station in ring]
    if len(names) > SHORT_RING:
        names[2:-2] = [f"{len(names) - 4} more"]
    return f"{', '.join(names[:-1])} and {names[-1]}"


def clock_change(date: datetime.date, zone: ZoneInfo, trains: Sequence[Trip]) -> list[str]:
    times = 12 * 3600, trains[0].start, max(train.end for train in trains)
    moments = (datetime.datetime.fromtimestamp(origin(date, zone) + time, zone) for time in times)
    if len({moment.utcoffset() for moment in moments}) == 1:
        return []
    return [
        "The clocks change while these trains run. As in GTFS, times count on evenly from twelve "
        "hours before noon, so beyond the change they differ from the clock. So do incidents."
    ]


def guesses(line: InferredLine, chosen: Collection[Trip]) -> list[str]:
    found = []
    if count := sum(turn.is_inferred and bool(turn.among(chosen)) for turn in line.turns):
        found.append(
            f"Turn-rounds inferred from the times: {count:,}. "
            "A station's turn_round, sidings and can_turn in the table correct them."
        )
    if stretches := list(_without_crossovers(line)):
        way = max(stretches, key=lambda own: sum(line.topology.km(*hop) for hop in pairwise(own)))
        km = sum(line.topology.km(*hop) for hop in pairwise(way))
        found.append(
            f"Trains change track only at known crossovers, so single-line working can be long: "
            f"{km:.0f} km from {way[0].name} to {way[-1].name}. "
            "To add one, write yes under crossovers in its station's row of the table."
        )
    return found


def _without_crossovers(line: InferredLine) -> Iterator[list[Station]]:
    """The stretches on which a train keeps its track past a station, with their ends."""
    plain = {
        own for own, layout in line.layouts.items() if layout.reaches and len(line.around[own]) == 2
    }
    for start in (row.station for row in line.stations if row.station in plain):
        plain.discard(start)
        way = [start]
        for section in line.around[start]:
            way.reverse()
            while True:
                way.append(section.end if section.start is way[-1] else section.start)
                if way[-1] not in plain:
                    break
                plain.discard(way[-1])
                section = next(own for own in line.around[way[-1]] if own is not section)
        yield way
