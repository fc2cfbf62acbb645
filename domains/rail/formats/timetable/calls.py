"""From a train as it is written to its stays, with every default filled in."""

from collections.abc import Sequence
from dataclasses import replace

from domains.rail.formats.timetable import schema
from domains.rail.formats.timetable.names import call_at, place_named, section_joining
from domains.rail.formats.timetable.prices import curve_of
from domains.rail.problem.entity import NEVER
from domains.rail.problem.line import Line, Place, Section, Track
from domains.rail.problem.trains import Call, Detour, Event, Run, StopTime, Train, Trip
from recovery.text.clock import DAY, format_clock, format_duration
from recovery.text.faults import Faults
from recovery.text.spot import Spot

_RUN_KEYS = ("track", "allowed_tracks", "min_run", "max_run")
_STOP_KEYS = ("platform", "allowed_platforms", "min_dwell", "braking", "acceleration")


def resolve_train(
    written: schema.Train, line: Line, defaults: schema.Defaults, spot: Spot
) -> Train:
    entries, spots = written.calls, [spot / "calls" / n for n in range(len(written.calls))]
    faults, sound, runs = Faults(), dict[int, Call](), list[Run]()
    for number, (entry, at) in enumerate(zip(entries, spots, strict=True)):
        with faults.caught():
            place, is_last = place_named(line, entry.station, at / "station"), at is spots[-1]
            _require_right_keys(entry, place, number == 0, is_last, at)
            way = _direction(
                line, entries[max(number, 1) - 1].station, entries[number or 1].station
            )
            events = _events(entry, place, written, is_last)
            sound[number] = _call(entry, place, events, way, written, defaults, at, number)
    with faults.caught():
        _require_times_in_order(written.name, [(call, spots[n]) for n, call in sound.items()])
    for number, call in sound.items():
        if origin := sound.get(number - 1):
            with faults.caught():
                section = section_joining(line, origin.place, call.place, spots[number] / "station")
                entry, at = entries[number], spots[number]
                runs.append(_run(entry, origin, call, section, written, defaults, at))
    faults.raise_any()
    trip = written.trip_id, written.start_time, written.route_id, written.direction_id
    train = Train(
        name=written.name,
        priority=written.priority,
        cancel_cost=written.cancel_cost,
        calls=tuple(sound.values()),
        runs=tuple(runs),
        trip=Trip(*trip, tuple(written.skipped), written.service_date, written.exact_times),
        delay=curve_of(written.delay),
        final_delay=curve_of(written.final_delay),
        capacity=written.capacity,
        vehicle_type=written.vehicle_type,
        allowed_vehicle_types=tuple(written.allowed_vehicle_types),
    )
    _require_planned_route(train, spots)
    detours = tuple(
        _detour(n + 1, train, written, line, defaults, spot / "detours" / n)
        for n in range(len(written.detours))
    )
    return replace(train, detours=detours) if detours else train


def _direction(line: Line, origin: str, goal: str) -> str:
    section = line.sections.get(frozenset((origin, goal)))
    return "forward" if section and section.start.name == origin else "backward"


def _detour(
    number: int,
    train: Train,
    of_train: schema.Train,
    line: Line,
    defaults: schema.Defaults,
    spot: Spot,
) -> Detour:
    """A detour passes each place as soon after the planned departure as it can."""
    written = of_train.detours[number - 1]
    fork = call_at(train, place_named(line, written.start, spot / "from"), written.visit, spot)
    first, calls, runs = train.calls.index(fork), [fork], []
    for position, way in enumerate(written.calls):
        at, time = spot / "calls" / position, calls[-1].end.planned + way.min_run
        entry = schema.Call.model_construct(**dict(way), passing=time)
        place = place_named(line, way.station, at / "station")
        if position < len(written.calls) - 1:
            _require_right_keys(entry, place, False, False, at)
            start = Event(time)
            events = start, start if place.is_junction else Event(time)
            direction = _direction(line, calls[-1].place.name, place.name)
            call = _call(entry, place, events, direction, of_train, defaults, at)
        else:
            _refuse(entry, ("platform",), "is that of the train's own call there", at)
            call = _rejoining(train, first, place, at / "station")
        section = section_joining(line, calls[-1].place, place, at)
        runs.append(_run(entry, calls[-1], call, section, of_train, defaults, at))
        calls.append(call)
    last = train.calls.index(calls[-1])
    return Detour(number, first, last, tuple(calls[1:-1]), tuple(runs), written.cost)


def _rejoining(train: Train, first: int, place: Place, spot: Spot) -> Call:
    for call in train.calls[first + 1 :]:
        if call.place is place:
            return call
    problem = f"{train.name} does not go on to {place.name} after {train.calls[first].place.name}."
    raise spot.error(f"{problem} End the detour at one of its later calls.")


def _require_right_keys(
    call: schema.Call, place: Place, is_first: bool, is_last: bool, spot: Spot
) -> None:
    if (is_first or is_last) and (place.is_junction or call.passing is not None):
        time = "departure" if is_first else "arrival"
        raise spot.error(f'a train starts and ends with a stop. Give a station and its "{time}".')
    if call.passing is not None and (call.arrival, call.departure) != (None, None):
        raise spot.error('keep either "pass" or "arrival" and "departure", not both.')
    if place.is_junction and call.passing is None:
        raise spot.error(f'{place.name} is a junction, where no train stops. Write "pass".')
    for key, needed in (("arrival", not is_first), ("departure", not is_last)):
        if needed and call.passing is None and getattr(call, key) is None:
            other = "" if is_first or is_last else ', or write "pass" if the train does not stop'
            raise spot.error(f'"{key}" is missing. Add it{other}.')
    _refuse(call, _RUN_KEYS if is_first else (), "is of the run from the previous call", spot)
    _refuse(call, _STOP_KEYS if place.is_junction else (), "has no meaning at a junction", spot)
    if call.passing is None and None in (call.arrival, call.departure):
        _refuse(call, ("min_dwell", "max_dwell"), "needs both an arrival and a departure", spot)


def _refuse(call: schema.Call, keys: tuple[str, ...], why: str, spot: Spot) -> None:
    for key in keys:
        if getattr(call, key) is not None:
            raise (spot / key).error(f'"{key}" {why}. Remove it from this call.')


def _given(*values: int | None) -> int:
    """The first that is not None. A loop, since this runs a dozen times for each call."""
    for value in values:
        if value is not None:
            return value
    raise AssertionError("The last value is a default.")


def _events(
    written: schema.Call, place: Place, train: schema.Train, is_last: bool
) -> tuple[Event, Event]:
    """A call's start and end. The departure from a train's last call is never early."""
    early = _given(written.max_early, train.max_early)
    late = _given(written.max_late, train.max_late, NEVER)
    start = Event(_given(written.passing, written.arrival, written.departure), early, late)
    if place.is_junction or (
        written.passing is None and None in (written.arrival, written.departure)
    ):
        return start, start
    return start, Event(_given(written.passing, written.departure), 0 if is_last else early, late)


def _call(
    written: schema.Call,
    place: Place,
    events: tuple[Event, Event],
    direction: str,
    train: schema.Train,
    defaults: schema.Defaults,
    spot: Spot,
    number: int = -1,
) -> Call:
    (start, end), is_pass = events, written.passing is not None
    usable = {name: p for name, p in place.platforms.items() if is_pass or p.has_platform}
    planned, allowed = None, tuple[Track, ...]()
    if not place.is_junction:
        missing = f"{place.name} has no platform" + ("" if is_pass else " to stop at called")
        choice = (written.platform, written.allowed_platforms)
        planned, allowed = _tracks(*choice, usable, "platform", missing, spot)
    most = 0 if start is end else _given(written.max_dwell, NEVER)
    usual = min(defaults.least_hold, most) if is_pass else max(0, end.planned - start.planned)
    least = _given(written.min_dwell, usual)
    if not (is_pass and most == 0):
        _require_range(least, most, "dwell", spot)
    return Call(
        start=start,
        end=end,
        track=planned,
        allowed=allowed,
        direction=direction,
        least=least,
        most=most,
        place=place,
        is_pass=is_pass,
        has_arrival=is_pass or written.arrival is not None,
        has_departure=is_pass or written.departure is not None,
        braking=_given(written.braking, train.braking, defaults.braking),
        acceleration=_given(written.acceleration, train.acceleration, defaults.acceleration),
        number=number,
        lost_stop=train.lost_stop if written.lost_stop is None else written.lost_stop,
        picks_up=written.picks_up,
        sets_down=written.sets_down,
        stop_id=written.stop_id,
        stop_sequence=written.stop_sequence,
        stop_times=tuple(
            StopTime(row.stop_id, row.stop_sequence, row.arrival, row.departure)
            for row in written.stop_times
        ),
    )


def _run(
    written: schema.Call,
    origin: Call,
    call: Call,
    section: Section,
    train: schema.Train,
    defaults: schema.Defaults,
    spot: Spot,
) -> Run:
    direction = "forward" if section.start is origin.place else "backward"
    usable = {name: t for name, t in section.tracks.items() if t.direction in (direction, "both")}
    missing = f"from {origin.place.name} to {call.place.name} there is no track"
    if not usable:
        raise spot.error(f'{missing} in this direction. Correct the "direction" of the tracks.')
    planned, allowed = _tracks(
        written.track, written.allowed_tracks, usable, "track", missing, spot
    )
    usual, wait = call.start.planned - origin.end.planned, section.max_wait
    least = _given(written.min_run, usual)
    most = _given(written.max_run, NEVER if wait is None else max(usual, least) + wait)
    _require_range(least, most, "run", spot)
    return Run(
        start=origin.end,
        end=call.start,
        track=planned,
        allowed=allowed,
        direction=direction,
        least=least,
        most=most,
        section=section,
        headway=section.headway and max(section.headway, train.headway or 0),
        skip_gain=min(defaults.skip_gain, least // 2),
    )


def _tracks(
    name: str | None,
    names: list[str] | None,
    usable: dict[str, Track],
    key: str,
    missing: str,
    spot: Spot,
) -> tuple[Track, tuple[Track, ...]]:
    """The planned platform or track, and the allowed ones."""
    allowed = (spot / f"allowed_{key}s").look_up_all(names, usable, missing)
    if name is None and len(allowed) > 1:
        choices = ", ".join(f'"{track.name}"' for track in allowed)
        raise spot.error(f'"{key}" is missing. Add the planned one of {choices}.')
    planned = allowed[0] if name is None else (spot / key).look_up(name, usable, missing)
    if planned not in allowed:
        raise (spot / f"allowed_{key}s").error(f'the planned {key} "{name}" is missing. Add it.')
    return planned, tuple(allowed)


def _require_range(least: int, most: int, what: str, spot: Spot) -> None:
    if most < least:
        problem = (
            f"{format_duration(most)} is less than the least {what}, {format_duration(least)}."
        )
        raise (spot / f"max_{what}").error(f'{problem} Raise it, or give a lower "min_{what}".')


def _require_times_in_order(name: str, calls: Sequence[tuple[Call, Spot]]) -> None:
    before = 0
    for call, spot in calls:
        for key, event in (("arrival", call.start), ("departure", call.end)):
            if event.planned < before:
                next_day = event.planned + DAY * ((before - event.planned) // DAY + 1)
                raise (spot / ("pass" if call.is_pass else key)).error(
                    f"time runs backwards: {name} is at {call.place.name} at "
                    f"{format_clock(event.planned)}, after {format_clock(before)}. Correct it, "
                    f'or if it is after midnight, write "{format_clock(next_day)}".'
                )
            before = event.planned


def _require_planned_route(train: Train, spots: list[Spot]) -> None:
    for number, (call, spot) in enumerate(zip(train.calls, spots, strict=True)):
        tracks = [run.track for run in train.runs[max(0, number - 1) : number + 1] if run.track]
        if call.track is None and not call.place.joins(*tracks):
            problem = f'does not join tracks "{tracks[0].name}" and "{tracks[1].name}".'
            raise spot.error(f'{call.place.name} {problem} Plan others, or change its "routes".')
        for track in tracks:
            if call.track and not track.leads_to(call.place, call.track):
                problem = f'track "{track.name}" does not reach platform "{call.track.name}"'
                raise spot.error(f"{problem} of {call.place.name}. Plan another of either.")
