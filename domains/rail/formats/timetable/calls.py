"""From a train as it is written to its stays, with every default filled in."""

from domains.rail.formats.timetable import schema
from domains.rail.formats.timetable.line import Line, Place, Section, Track
from domains.rail.formats.timetable.prices import curve_of
from domains.rail.formats.timetable.trains import Call, Detour, Event, Run, Train
from domains.rail.model.graph import NEVER
from recovery.text.clock import DAY, format_clock, format_duration
from recovery.text.faults import Faults
from recovery.text.spot import Spot

_RUN_KEYS = ("track", "allowed_tracks", "min_run", "max_run")
_STOP_KEYS = ("platform", "allowed_platforms", "min_dwell", "braking", "acceleration")


def resolve_train(
    written: schema.Train, line: Line, defaults: schema.Defaults, spot: Spot
) -> Train:
    train = Train(written.name, written.priority, written.headway or 0, written.cancel_cost)
    spots = [spot / "calls" / number for number in range(len(written.calls))]
    faults, sound = Faults(), dict[int, Call]()
    for number, (entry, at) in enumerate(zip(written.calls, spots, strict=True)):
        with faults.caught():
            place = line.place(entry.station, at / "station")
            _require_right_keys(entry, place, number == 0, number == len(spots) - 1, at)
            sound[number] = _call(entry, place, written, defaults, at)
    train.calls += sound.values()
    with faults.caught():
        _require_times_in_order(train, [spots[number] for number in sound])
    for number, call in sound.items():
        if origin := sound.get(number - 1):
            with faults.caught():
                section = line.section(origin.place, call.place, spots[number] / "station")
                train.runs.append(_run(written.calls[number], origin, call, section, spots[number]))
                call.direction = train.runs[-1].direction
    faults.raise_any()
    train.calls[0].direction = train.runs[0].direction
    _require_planned_route(train, spots)
    if train.calls[-1].has_departure:
        train.calls[-1].end.max_early = 0
    train.delay, train.final_delay = map(curve_of, (written.delay, written.final_delay))
    for number, detour in enumerate(written.detours):
        at = spot / "detours" / number
        train.detours.append(_detour(detour, train, written, line, defaults, at))
    return train


def _detour(
    written: schema.Detour,
    train: Train,
    of_train: schema.Train,
    line: Line,
    defaults: schema.Defaults,
    spot: Spot,
) -> Detour:
    """It passes each place as soon after the planned departure as it can."""
    fork = train.call_at(line.place(written.start, spot / "from"), written.visit, spot)
    first, calls, runs = train.calls.index(fork), [fork], []
    for number, way in enumerate(written.calls):
        at, time = spot / "calls" / number, calls[-1].end.planned + way.min_run
        entry = schema.Call.model_construct(**dict(way), passing=time)
        place = line.place(way.station, at / "station")
        if number < len(written.calls) - 1:
            _require_right_keys(entry, place, False, False, at)
            call = _call(entry, place, of_train, defaults, at)
            for event in call.start, call.end:
                event.max_early, event.max_late = 0, NEVER
        else:
            _refuse(entry, ("platform",), "is that of the train's own call there", at)
            call = _rejoining(train, first, place, at / "station")
        runs.append(_run(entry, calls[-1], call, line.section(calls[-1].place, place, at), at))
        call.direction = call.direction or runs[-1].direction
        calls.append(call)
    number, last = len(train.detours) + 1, train.calls.index(calls[-1])
    return Detour(number, first, last, calls[1:-1], runs, written.cost)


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
    return next(value for value in values if value is not None)


def _call(
    written: schema.Call, place: Place, train: schema.Train, defaults: schema.Defaults, spot: Spot
) -> Call:
    is_pass = written.passing is not None
    has_arrival = is_pass or written.arrival is not None
    has_departure = is_pass or written.departure is not None
    start = Event(_given(written.passing, written.arrival, written.departure))
    end = Event(_given(written.passing, written.departure)) if has_departure else start
    start = start if has_arrival and not place.is_junction else end
    for event in start, end:
        event.max_early = _given(written.max_early, train.max_early)
        event.max_late = _given(written.max_late, train.max_late, NEVER)
    usable = {name: p for name, p in place.platforms.items() if is_pass or p.has_platform}
    planned, allowed = None, list[Track]()
    if not place.is_junction:
        missing = f"{place.name} has no platform" + ("" if is_pass else " to stop at called")
        choice = (written.platform, written.allowed_platforms)
        planned, allowed = _tracks(*choice, usable, "platform", missing, spot)
    least = _given(written.min_dwell, 0 if is_pass else max(0, end.planned - start.planned))
    most = 0 if start is end else _given(written.max_dwell, NEVER)
    if not (is_pass and most == 0):
        _require_range(least, most, "dwell", spot)
    return Call(
        start=start,
        end=end,
        track=planned,
        allowed=allowed,
        direction="",
        least=least,
        most=most,
        place=place,
        is_pass=is_pass,
        has_arrival=has_arrival,
        has_departure=has_departure,
        braking=_given(written.braking, train.braking, defaults.braking),
        acceleration=_given(written.acceleration, train.acceleration, defaults.acceleration),
    )


def _run(written: schema.Call, origin: Call, call: Call, section: Section, spot: Spot) -> Run:
    direction = "forward" if section.start is origin.place else "backward"
    usable = {name: t for name, t in section.tracks.items() if t.direction in (direction, "both")}
    missing = f"from {origin.place.name} to {call.place.name} there is no track"
    if not usable:
        raise spot.error(f'{missing} in this direction. Correct the "direction" of the tracks.')
    planned, allowed = _tracks(
        written.track, written.allowed_tracks, usable, "track", missing, spot
    )
    least = _given(written.min_run, call.start.planned - origin.end.planned)
    most = _given(written.max_run, NEVER)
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
    )


def _tracks(
    name: str | None,
    names: list[str] | None,
    usable: dict[str, Track],
    key: str,
    missing: str,
    spot: Spot,
) -> tuple[Track, list[Track]]:
    """The planned platform or track, and the allowed ones."""
    allowed = (spot / f"allowed_{key}s").look_up_all(names, usable, missing)
    if name is None and len(allowed) > 1:
        choices = ", ".join(f'"{track.name}"' for track in allowed)
        raise spot.error(f'"{key}" is missing. Add the planned one of {choices}.')
    planned = allowed[0] if name is None else (spot / key).look_up(name, usable, missing)
    if planned not in allowed:
        raise (spot / f"allowed_{key}s").error(f'the planned {key} "{name}" is missing. Add it.')
    return planned, allowed


def _require_range(least: int, most: int, what: str, spot: Spot) -> None:
    if most < least:
        problem = (
            f"{format_duration(most)} is less than the least {what}, {format_duration(least)}."
        )
        raise (spot / f"max_{what}").error(f'{problem} Raise it, or give a lower "min_{what}".')


def _require_times_in_order(train: Train, spots: list[Spot]) -> None:
    before = 0
    for call, spot in zip(train.calls, spots, strict=True):
        for key, event in (("arrival", call.start), ("departure", call.end)):
            if event.planned < before:
                next_day = event.planned + DAY * ((before - event.planned) // DAY + 1)
                raise (spot / ("pass" if call.is_pass else key)).error(
                    f"time runs backwards: {train.name} is at {call.place.name} at "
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
