"""What the controller must do: each decision once, and nothing that is past."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby

from domains.rail.explanation.timetable.traffic import Moment, Occupation, Traffic
from domains.rail.explanation.waits import remark_on, rival_of, spells
from domains.rail.formats.timetable.journeys import is_kept, lags
from domains.rail.formats.timetable.line import Track
from domains.rail.formats.timetable.links import Connection
from domains.rail.formats.timetable.trains import Call, Run, Train
from recovery.plan.explanation import Action, listed
from recovery.text.clock import format_clock

Order = tuple[int, str, str]
"""When, to whom, and what."""


def actions_of(traffic: Traffic) -> list[Action]:
    orders = [*map(_cancellation, traffic.cancelled), *_overtakings(traffic), *_let_go(traffic)]
    for train, moments in traffic.moments.items():
        to_come = [moment for moment in moments if not moment.is_past]
        orders += [*_detours(traffic, train), *map(_diversion, diversions(to_come))]
        orders += [*_holds(to_come), *_early(to_come)]
    now = traffic.timetable.now
    timed = sorted(orders, key=lambda order: order[0])
    return [Action(max(now, t), format_clock(max(now, t)), who, text) for t, who, text in timed]


def swaps(traffic: Traffic) -> Iterator[tuple[Occupation, Occupation]]:
    """Where two trains first take a track in the opposite of the planned order: first, second."""
    by_track, seen = defaultdict[Track, list[Occupation]](list), set()
    for run in sorted(traffic.occupations, key=lambda occupation: occupation.start.time):
        if not isinstance(run.stay, Run):
            continue
        for ahead in reversed(by_track[run.track]) if run.start.delay > 0 else ():
            if ahead.start.time <= run.start.due:
                break
            pair = ahead.start.who, run.start.who
            is_shared = ahead.stay.track is run.stay.track
            if ahead.start.due > run.start.due and is_shared and pair not in seen:
                seen.add(pair)
                if not ahead.start.is_past:
                    yield ahead, run
        by_track[run.track].append(run)


def diversions(moments: list[Moment]) -> Iterator[list[Occupation]]:
    """Each row of runs, or of calls, on a track of one name that is not the planned one."""
    for kind in Run, Call:
        entered = (o for moment in moments for o in moment.enters if isinstance(o.stay, kind))
        yield from (list(row) for name, row in groupby(entered, _new_track) if name is not None)


def broken_links(traffic: Traffic) -> Iterator[Connection]:
    """Between trains that both run."""
    links = traffic.timetable.connections
    for link, lag in zip(links, lags(links, traffic.journeys), strict=True):
        if lag is not None and not is_kept(link, lag):
            yield link


def _cancellation(train: Train) -> Order:
    return train.calls[0].start.planned, train.name, f"Cancel {train.name}"


def _overtakings(traffic: Traffic) -> Iterator[Order]:
    """Those that no order to hold already names."""
    passed = defaultdict[Moment, list[Moment]](list)
    for ahead, behind in swaps(traffic):
        if not (behind.start.is_held and rival_of(behind.start) == ahead.start.who):
            passed[behind.start].insert(0, ahead.start)
    for late, others in passed.items():
        names, way = listed([other.who for other in others]), late.enters[-1].label
        yield others[0].time, late.who, f"Let {names} go before {late.who} on {way}"


def _let_go(traffic: Traffic) -> Iterator[Order]:
    for link in broken_links(traffic):
        earlier, later = traffic.of_event[link.earlier], traffic.of_event[link.later]
        text = f"Give up the {link.kind} from {earlier.who} to {later.who} at {later.place}"
        yield later.time, later.who, text


def _detours(traffic: Traffic, train: Train) -> Iterator[Order]:
    for detour in train.taken:
        start, end = (traffic.of_event[e] for e in (detour.runs[0].start, detour.runs[-1].end))
        way = f" by {listed([call.place.name for call in detour.calls])}" if detour.calls else ""
        yield start.time, train.name, f"Divert {train.name} from {start.place} to {end.place}{way}"


def _new_track(occupation: Occupation) -> str | None:
    return None if occupation.track is occupation.stay.track else occupation.track.name


def _diversion(stretch: list[Occupation]) -> Order:
    (stay, track, start, _), last = stretch[0], stretch[-1]
    if isinstance(stay, Run):
        text = f"Run {start.who} on track {track.name} from {start.place} to {last.end.place}"
    else:
        onward = f" and at each station up to {last.start.place}" * (len(stretch) > 1)
        text = f"Send {start.who} to {stretch[0].label}{onward}"
    return start.time, start.who, text


def _holds(moments: list[Moment]) -> Iterator[Order]:
    for spell in spells(moment for moment in moments if moment.is_held):
        first, last, clock = spell[0], spell[-1], format_clock(spell[0].time)
        if first.verb != "leave":
            order = f"Slow {first.who} to {first.verb} {first.place} at {clock}"
        else:
            verb = "Stop" if first.call.is_pass else "Hold"
            order = f"{verb} {first.who} at {first.place} until {clock}"
        remark = remark_on(first) + f" as far as {last.place}" * (last.call is not first.call)
        yield first.ready, first.who, "; ".join(filter(None, [order, remark]))


def _early(moments: list[Moment]) -> Iterator[Order]:
    for moment in moments:
        if moment.delay < 0 and moment.verb == "leave" and not moment.call.is_pass:
            clock = format_clock(moment.time)
            yield (
                moment.time,
                moment.who,
                f"Let {moment.who} leave {moment.place} early, at {clock}",
            )
