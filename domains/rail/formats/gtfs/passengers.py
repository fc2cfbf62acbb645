"""What an import says of passengers: changing times from the feed, and the user's demand."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from domains.rail.formats.gtfs.transfers import TIMED, Rule
from domains.rail.formats.timetable.demand import written_demand
from domains.rail.formats.timetable.demand_file import read_demand
from domains.rail.formats.timetable.resolve import resolve
from recovery.text.clock import DAY, format_duration
from recovery.text.document import Document
from recovery.text.encodings import decoding
from recovery.text.faults import Faults

WITH_LEAST_TIME = 2


def add_change_times(
    stations: Sequence[dict[str, Any]], rules: Sequence[Rule], names: Mapping[str, str]
) -> None:
    """Gives each station the least change time that a rule within it asks.

    A station with a timed transfer keeps the default, which fits its connections. `names` has
    the stations' names by id.
    """
    least, timed = dict[str, int](), set[str]()
    for kind, feeder, onward, seconds, _ in rules:
        if feeder.stop and onward.stop and feeder.stop.station.id == onward.stop.station.id:
            name = names.get(feeder.stop.station.id, "")
            if kind == TIMED:
                timed.add(name)
            elif kind == WITH_LEAST_TIME:
                least[name] = min(seconds, least.get(name, DAY))
    for station in (own for own in stations if own["name"] in least.keys() - timed):
        station["change_time"] = format_duration(least[station["name"]])


def add_passengers(data: dict[str, Any], demand: Path | None, capacity: int | None) -> list[str]:
    """Writes the demand and the capacity into an imported timetable, and returns the notes."""
    if capacity:
        data["defaults"]["train_capacity"] = capacity
    if not demand:
        return ["The capacity counts only once --demand is given."] * bool(capacity)
    timetable, _ = resolve(Document("the imported timetable", data), Faults())
    with decoding() as decoded:
        counts, notes = read_demand(demand, timetable)
    data["demand"] = written_demand(counts)
    return [*decoded.notes, *notes, f"The timetable has {sum(counts.values()):,} journeys."]
