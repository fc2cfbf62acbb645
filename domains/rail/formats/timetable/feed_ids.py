"""What a timetable says of its GTFS feed: the stops, and the trips that run coupled in others."""

from collections.abc import Mapping

from domains.rail.formats.timetable import schema
from domains.rail.formats.timetable.names import place_named, train_named
from domains.rail.problem.line import Line, Stop
from domains.rail.problem.trains import Portion, Train, Trip
from recovery.text.faults import Faults
from recovery.text.spot import Spot


def resolve_stops(
    file: schema.TimetableFile, line: Line, top: Spot, faults: Faults
) -> dict[str, Stop]:
    """A stop that only calls name stands for their station."""
    stops = dict[str, Stop]()
    for number, stop in enumerate(file.stops):
        with faults.caught():
            spot = top / "stops" / number
            place = place_named(line, stop.station, spot / "station")
            if stop.platform is not None:
                missing = f"{place.name} has no platform"
                (spot / "platform").look_up(stop.platform, place.platforms, missing)
            (spot / "stop_id").define(stop.stop_id, Stop(place.name, stop.platform), stops)
    for call in (call for train in file.trains for call in train.calls):
        if call.stop_id and call.stop_id not in stops:
            stops[call.stop_id] = Stop(call.station)
    return stops


def resolve_portions(
    file: schema.TimetableFile, trains: Mapping[str, Train], top: Spot, faults: Faults
) -> tuple[Portion, ...]:
    portions = []
    for number, own in enumerate(file.portions):
        with faults.caught():
            spot = top / "portions" / number
            train = train_named(trains, own.train, spot / "train")
            if (count := sum(not call.is_pass for call in train.calls)) != len(own.stop_sequences):
                problem = f"{train.name} has {count} stops. Give a number for each."
                raise (spot / "stop_sequences").error(problem)
            route = own.route_id, own.direction_id
            trip = Trip(own.trip_id, own.start_time, *route, date=own.service_date)
            portions.append(Portion(train.name, own.name, trip, tuple(own.stop_sequences)))
    return tuple(portions)
