"""A timetable's `demand` and its other keys about passengers, as they are written."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

from domains.rail.formats.timetable import schema
from domains.rail.formats.timetable.notices import Entry
from domains.rail.problem.line import Line
from domains.rail.problem.passengers.travel import Counts, Travel
from domains.rail.problem.trains import Train
from recovery.text.faults import Faults
from recovery.text.spot import Spot

MOST_WAYS = 20_000_000
LONGEST_GAP = 6
"""After more empty hours, a new entry is shorter than their zeros."""


def resolve_travel(
    file: schema.TimetableFile, line: Line, trains: Mapping[str, Train], top: Spot, faults: Faults
) -> Travel:
    travel = Travel(
        trains=tuple(trains.values()),
        change_times=_change_times(file),
        train_capacity=file.defaults.train_capacity,
        minute=file.costs.passenger_minute,
        stranded_after=file.costs.stranded_after,
        train_share=file.costs.train_share,
        demand=resolve_demand(file.demand, line, top / "demand", faults),
    )
    if travel.demand and (problem := why_too_large(travel, travel.demand)):
        faults.add((top / "demand").error(problem))
    return travel


def why_too_large(travel: Travel, demand: Counts) -> str | None:
    """Routing keeps a way from each stop to each station."""
    if sum(demand.values()) > schema.MOST_JOURNEYS:
        return f"it has over {schema.MOST_JOURNEYS:,} journeys, which is the limit. Leave some out."
    stops = sum(not call.is_pass for train in travel.trains for call in train.calls)
    if stops * len(travel.change_times) > MOST_WAYS:
        size = f"{stops:,} stops times {len(travel.change_times):,} stations"
        return f"{size} is over {MOST_WAYS:,}, the limit for demand. Take fewer routes or hours."
    return None


def _change_times(file: schema.TimetableFile) -> dict[str, int]:
    """By default, passengers can make every change that the timetable itself provides for."""
    termini = {train.name: train.calls[-1].station for train in file.trains}
    provided = defaultdict[str | None, list[int]](lambda: [file.defaults.change_time])
    for connection in file.connections:
        provided[connection.station].append(connection.min_time)
    for coupling in file.couplings:
        provided[termini.get(coupling.arriving[0])].append(coupling.min_time)
    for turn in (turn for turn in file.turn_rounds if not turn.shunted):
        provided[termini.get(turn.first)].append(turn.min_time)
    return {
        own.name: min(provided[own.name]) if own.change_time is None else own.change_time
        for own in file.stations
    }


def resolve_demand(
    entries: Sequence[schema.Flow], line: Line, spot: Spot, faults: Faults
) -> Counts:
    stations = {name: place for name, place in line.places.items() if not place.is_junction}
    counts = Counter[tuple[str, str, int]]()
    for number, flow in enumerate(entries):
        with faults.caught():
            for key, name in ("origin", flow.origin), ("destination", flow.destination):
                (spot / number / key).look_up(name, stations, "there is no station")
            if flow.origin == flow.destination:
                problem = "these journeys end where they start. Remove them."
                raise (spot / number / "destination").error(problem)
            for hour, count in enumerate(flow.journeys, flow.hour):
                counts[flow.origin, flow.destination, hour] += count
    return +counts


def written_demand(counts: Counts) -> list[Entry]:
    by_pair = defaultdict[tuple[str, str], dict[int, int]](dict)
    for (origin, destination, hour), count in sorted(counts.items()):
        by_pair[origin, destination][hour] = count
    return [
        {"origin": origin, "destination": destination, "hour": hour, "journeys": journeys}
        for (origin, destination), by_hour in by_pair.items()
        for hour, journeys in _spells(by_hour)
    ]


def _spells(by_hour: Mapping[int, int]) -> Iterator[tuple[int, list[int]]]:
    hours = list(by_hour)
    first = hours[0]
    for hour, following in zip(hours, [*hours[1:], None], strict=True):
        if following is None or following - hour > LONGEST_GAP:
            yield first, [by_hour.get(own, 0) for own in range(first, hour + 1)]
            first = following or 0
