"""Trains as courses and bars. Any plan can be drawn: what makes no sense in it is left out."""

import math
from collections import Counter
from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

from domains.rail.charts.geography import Geography
from domains.rail.problem.journeys import Visit, as_planned
from domains.rail.problem.trains import Train
from recovery.plan.explanation import Pin
from recovery.report.charts import Bar, Course, Look, PinOffer
from recovery.text.clock import format_clock, format_duration
from recovery.text.values import quoted


class Stop(NamedTuple):
    place: str
    visit: Visit
    planned: Visit | None
    """None on a detour or an empty run."""
    is_pass: bool
    which_call: str = ""
    """What a pin adds for a train that is there twice, such as ",visit=2"."""
    which_run: str = ""
    """The same, for the section before."""


class Drawn(NamedTuple):
    who: str
    look: Look
    stops: Sequence[Stop]
    note: str = ""
    """In place of each stop's delay."""
    train: str = ""
    """The published train, by which a pin names a part."""
    pinnable_from: float = math.inf
    """The present, if this is a train that runs."""


class Rows:
    """A row for each platform and track, in the order of the corridors."""

    def __init__(self, geography: Geography) -> None:
        sections = {frozenset((s.start, s.end)): s for s in geography.lengths}
        self._sections = {frozenset(p.name for p in ends): s.name for ends, s in sections.items()}
        self.places: dict[str, str] = {}
        """By row."""
        for corridor in geography.corridors():
            for before, place in zip([None, *corridor], corridor, strict=False):
                own = [sections[frozenset((before, place))]] if before else []
                self.places |= {row_name(s.name, t): s.name for s in own for t in s.tracks}
                self.places |= {row_name(place.name, p): place.name for p in place.platforms}

    def section(self, one: str, other: str) -> str:
        return self._sections.get(frozenset((one, other)), "")


def row_name(place: str, track: str | None) -> str:
    return f"{place} · {track}"


def planned_stops(train: Train) -> list[Stop]:
    calls = _numbered([call.place.name for call in train.calls])
    runs = ["", *_numbered([run.section.name for run in train.runs])]
    return [
        Stop(call.place.name, visit, visit, call.is_pass, *which)
        for call, visit, *which in zip(train.calls, as_planned(train), calls, runs, strict=True)
    ]


def _numbered(names: Sequence[str]) -> list[str]:
    """For each name that comes several times, the option that says which time it is."""
    in_all = Counter(names)
    return [
        f",visit={names[: at + 1].count(name)}" if in_all[name] > 1 else ""
        for at, name in enumerate(names)
    ]


def cut_to(planned: Sequence[Stop], first: int, last: int) -> list[Stop]:
    """Some of a train's planned stops, with one time at each new end."""
    stops = list(planned[first : last + 1])
    if first:
        visit = stops[0].visit._replace(arrival=stops[0].visit.departure, track=None)
        stops[0] = stops[0]._replace(visit=visit, planned=visit)
    if last < len(planned) - 1:
        visit = stops[-1].visit._replace(departure=stops[-1].visit.arrival)
        stops[-1] = stops[-1]._replace(visit=visit, planned=visit)
    return stops


def written_stops(
    planned: Sequence[Stop], visits: Sequence[tuple[str, Visit]], places: Container[str]
) -> list[Stop]:
    """A plan's visits as stops. Each is matched with the next planned stop at its place."""
    stops, ahead = [], list(planned)
    for station, visit in visits:
        if station in places:
            at = next((at for at, stop in enumerate(ahead) if stop.place == station), -1)
            like = ahead[at] if at >= 0 else Stop(station, visit, None, is_pass=True)
            stops.append(like._replace(visit=visit))
            del ahead[: at + 1]
    return stops


def look_of(stops: Sequence[Stop], is_reworked: bool) -> Look:
    """Late is as in the counts: at the first departure, or at an arrival that is no pass."""
    arrivals = (_delays(stop)[0] for stop in stops[1:] if not stop.is_pass)
    if max([_delays(stops[0])[1], *arrivals]) > 0:
        return Look.LATE
    is_changed = is_reworked or any(stop.visit != stop.planned for stop in stops)
    return Look.CHANGED if is_changed else Look.USUAL


def course(drawn: Drawn) -> Course:
    points = [
        (time, stop.place, drawn.note or _note(drawn.look, delay), _time_pins(drawn, stop, time))
        for stop in drawn.stops
        for time, delay in dict(zip(stop.visit[:2], _delays(stop), strict=True)).items()
    ]
    times, places, notes, pins = zip(*points, strict=True)
    return Course(drawn.who, drawn.look, times, places, notes, pins)


def bars(drawn: Drawn, rows: Rows) -> Iterator[Bar]:
    """A train's bars. If it runs, each stay has its own look."""
    who, look, stops = drawn.who, drawn.look, drawn.stops

    def bar(
        place: str, track: str | None, old: str | None, times: Sequence[int], delay: int
    ) -> Bar:
        own, note = look, drawn.note or _note(look, delay)
        if look in (Look.LATE, Look.CHANGED):
            own = Look.CHANGED if track != old else Look.LATE if delay > 0 else Look.USUAL
            note += f", in place of {old}" * (old not in (track, None))
        return Bar(who, own, row_name(place, track), times[0], times[1], note)

    made = []
    for before, stop in zip([None, *stops], stops, strict=False):
        (arrival, departure, platform, track, _), old = stop.visit, stop.planned
        on_arrival, on_leaving = _delays(stop)
        if before:
            section, times = rows.section(before.place, stop.place), (before.visit[1], arrival)
            run = bar(section, track, old and old.track, times, on_arrival)
            made.append(run._replace(pins=_track_pins(drawn, before, stop)))
        stay = bar(stop.place, platform, old and old.platform, (arrival, departure), on_leaving)
        made.append(stay._replace(pins=_stay_pins(drawn, stop)))
    return (each for each in made if each.row in rows.places)


def _time_pins(drawn: Drawn, stop: Stop, time: int) -> tuple[PinOffer, ...]:
    if time < drawn.pinnable_from or stop.planned is None:
        return ()
    is_arrival = stop is drawn.stops[-1] or (time < stop.visit.departure and stop != drawn.stops[0])
    clock = format_clock(stop.visit.arrival if is_arrival else stop.visit.departure)
    text = f"{_at(drawn, stop)}={clock}{',event=arrival' * is_arrival}{stop.which_call}"
    what = f"{'arrival at' if is_arrival else 'departure from'} {stop.place} at {clock}"
    return (PinOffer(what, Pin("pin", text)),)


def _stay_pins(drawn: Drawn, stop: Stop) -> tuple[PinOffer, ...]:
    leaving, platform = _time_pins(drawn, stop, stop.visit.departure), stop.visit.platform
    if stop.visit.arrival < drawn.pinnable_from or stop.planned is None:
        return leaving
    text = f"{_at(drawn, stop)},platform={quoted(f'{platform}')}{stop.which_call}"
    return PinOffer(f"platform {platform}", Pin("pin", text)), *leaving


def _track_pins(drawn: Drawn, start: Stop, end: Stop) -> tuple[PinOffer, ...]:
    if start.visit.departure < drawn.pinnable_from or None in (start.planned, end.planned):
        return ()
    track = f"{end.visit.track}"
    text = f"{_at(drawn, start, end)},track={quoted(track)}{end.which_run}"
    return (PinOffer(f"track {track} from {start.place}", Pin("pin", text)),)


def _at(drawn: Drawn, *stops: Stop) -> str:
    """A train at a place, or between two, as a flag has it."""
    return f"{quoted(drawn.train)}@{'..'.join(quoted(stop.place) for stop in stops)}"


def _delays(stop: Stop) -> tuple[int, int]:
    old = stop.planned or stop.visit
    return stop.visit.arrival - old.arrival, stop.visit.departure - old.departure


def _note(look: Look, delay: int) -> str:
    if look in (Look.ORIGINAL, Look.CANCELLED):
        return "as published" if look == Look.ORIGINAL else "cancelled"
    return (
        f"{format_duration(abs(delay))} {'late' if delay > 0 else 'early'}" if delay else "on time"
    )
