"""What an import tells the user of the line that it has inferred, and of the day."""

import datetime
from collections.abc import Collection, Sequence
from itertools import pairwise
from zoneinfo import ZoneInfo

from domains.rail.formats.gtfs.crossovers import FARTHEST_KM, FARTHEST_SECONDS
from domains.rail.formats.gtfs.inference import InferredLine
from domains.rail.formats.gtfs.stations import Station
from domains.rail.formats.gtfs.trips import Trip
from domains.rail.formats.timetable.hours import origin
from recovery.text.errors import the

FEW_RINGS, SHORT_RING = 10, 6


def rings(found: Sequence[Sequence[Station]]) -> list[str]:
    """The notes on a line's rings. A ring may be real, or two stopping patterns on one line."""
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
    """What the import has guessed that most affects a plan, each with how to correct it."""
    found = []
    if count := sum(turn.is_inferred and bool(turn.among(chosen)) for turn in line.turns):
        found.append(
            f"Turn-rounds inferred from the times: {count:,}. "
            "A station's turn_round, sidings and can_turn in the table correct them."
        )
    with_crossovers = [row.name for row in line.stations if "crossovers" in row.assumed]
    if with_crossovers:
        found.append(
            f"The feed shows no crossover for over {FARTHEST_KM} km or {FARTHEST_SECONDS // 60} "
            f"min, so some are assumed, at {the('station', with_crossovers)}. "
            "Write yes or no under crossovers in the table."
        )
    if loops := [row.name for row in line.stations if row.assumed == {"can_turn"}]:
        found.append(
            f"On single track, trains are assumed to be able to turn at {the('loop', loops)}. "
            "Write yes or no under can_turn in the table."
        )
    lengths = [
        (sum(line.topology.km(*hop) for hop in pairwise(way)), way[0].name, way[-1].name)
        for way in line.crossovers.far_apart()
    ]
    if lengths:
        km, start, end = max(lengths)
        found.append(
            f"Trains change track only at crossovers, so single-line working can be long: "
            f"{km:.0f} km from {start} to {end}. "
            "To add one, write yes under crossovers in its station's row of the table."
        )
    return found
