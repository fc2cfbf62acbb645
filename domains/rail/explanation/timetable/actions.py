"""What the controller must do: each decision once, and nothing that is past."""

from collections import defaultdict
from collections.abc import Container, Iterator
from itertools import groupby

from domains.rail.explanation.timetable.movements import Moment, Movements, Occupation
from domains.rail.explanation.timetable.orders import Order
from domains.rail.explanation.waits import remark_on, rival_of, spells
from domains.rail.problem.day.day import Day
from domains.rail.problem.journeys import Journeys, is_kept, lags
from domains.rail.problem.line import Track
from domains.rail.problem.links import Connection
from domains.rail.problem.trains import Call, Run, Train
from recovery.plan.explanation import listed
from recovery.text.clock import format_clock

BRIEF_SLOWING, LONG_SLOWING = 30, 600


def orders_of(movements: Movements, stated: Container[tuple[str, int]] = ()) -> Iterator[Order]:
    """How the trains run. Other orders have `stated` the departure and platform at some calls."""
    yield from _overtakings(movements)
    yield from _let_go(movements)
    for train, moments in movements.moments.items():
        to_come = [moment for moment in moments if not moment.is_past]
        yield from _detours(movements, train)
        yield from map(_diversion, diversions(to_come, stated))
        yield from _skips(to_come)
        if not train.like:
            is_ordered = (train.name, train.calls[0].number) in stated
            timed = [own for own in to_come if own.previous or not is_ordered]
            yield from _timings(timed, movements.timetable.least_hold, is_ordered=is_ordered)


def swaps(movements: Movements) -> Iterator[tuple[Occupation, Occupation]]:
    """Where two trains first take a track in the opposite of the planned order: first, second."""
    by_track, seen = defaultdict[Track, list[Occupation]](list), set()
    for run in sorted(movements.occupations, key=lambda occupation: occupation.start.time):
        if not isinstance(run.stay, Run) or run.start.train.like:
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


def diversions(
    moments: list[Moment], stated: Container[tuple[str, int]] = ()
) -> Iterator[list[Occupation]]:
    """Each row of runs, or of calls, on a track of one name that is not the planned one."""
    unstated = [own for own in moments if (own.who, own.call.number) not in stated]
    for kind, some in (Run, moments), (Call, unstated):
        entered = (o for moment in some for o in moment.enters if isinstance(o.stay, kind))
        yield from (list(row) for name, row in groupby(entered, _new_track) if name is not None)


def broken_links(movements: Movements) -> Iterator[Connection]:
    """The links that a plan breaks between trains that both run."""
    links = movements.timetable.connections
    for link, lag in zip(links, lags(links, movements.journeys), strict=True):
        if lag is not None and not is_kept(link, lag):
            yield link


def curtailments(movements: Movements, extents: Journeys, day: Day) -> Iterator[Order]:
    """The orders to cancel trains and cut them short, where the service cannot change otherwise.

    `extents` is the plan in terms of the published trains. An order is past once issued and due.
    """
    published = movements.timetable.published.named
    for train, visits in extents.items():
        who, calls, issued = (
            train.name,
            published[train.name].calls,
            day.issued_trains.get(train.name),
        )
        if not visits:
            if calls[0].start.planned >= day.now or issued or day.issued is None:
                yield Order(calls[0].start.planned, who, f"Cancel {who}", ("cancel",))
            continue
        for verb, end, time in ("Start", 0, visits[0].departure), ("End", -1, visits[-1].arrival):
            call = train.calls[end]
            is_news = issued is not None and issued.calls[end].key is not call.key
            if call.key is not calls[end].key and (time >= day.now or is_news):
                yield Order(time, who, f"{verb} {who} at {call.place.name}", (verb, call.key))


def _skips(moments: list[Moment]) -> Iterator[Order]:
    """One order for the stops that are reported as skipped, and one for those the plan skips."""
    passes = [moment for moment in moments if moment.verb == "pass"]
    reported = [moment for moment in passes if moment.call.is_skipped]
    chosen = [moment for moment in passes if not moment.call.is_pass]
    for skips in filter(None, (reported, chosen)):
        who, places = skips[0].who, listed([own.place for own in skips], len(skips))
        text = f"Run {who} through {places} without its stop{'s' * (len(skips) > 1)}"
        order = Order(skips[0].time, who, text, ("skip", *(own.call.key for own in skips)))
        is_pinned = all(own.call.skips == (True,) for own in skips)
        why = "that is pinned" if is_pinned else "it makes up time"
        yield order.because(why) if skips is chosen else order


def _overtakings(movements: Movements) -> Iterator[Order]:
    """The changes of order that no order to hold already names."""
    passed = defaultdict[Moment, list[Moment]](list)
    for ahead, behind in swaps(movements):
        if not (behind.start.is_held and rival_of(behind.start) == ahead.start.who):
            passed[behind.start].insert(0, ahead.start)
    for late, others in passed.items():
        names, way = listed([other.who for other in others]), late.enters[-1].label
        text = f"Let {names} go before {late.who} on {way}"
        yield Order(others[0].time, late.who, text, (text,))


def _let_go(movements: Movements) -> Iterator[Order]:
    for link in broken_links(movements):
        earlier, later = movements.of_event[link.earlier], movements.of_event[link.later]
        text = f"Give up the {link.kind} from {earlier.who} to {later.who} at {later.place}"
        yield Order(later.time, later.who, text, (text,))


def _detours(movements: Movements, train: Train) -> Iterator[Order]:
    for detour in train.taken:
        start, end = (movements.of_event[e] for e in (detour.runs[0].start, detour.runs[-1].end))
        way = f" by {listed([call.place.name for call in detour.calls])}" if detour.calls else ""
        text = f"Divert {train.name} from {start.place} to {end.place}{way}"
        if not start.is_past:
            yield Order(start.time, train.name, text, ("divert", detour.number))


def _new_track(occupation: Occupation) -> str | None:
    return None if occupation.track is occupation.stay.track else occupation.track.name


def _diversion(stretch: list[Occupation]) -> Order:
    (stay, track, start, _), last = stretch[0], stretch[-1]
    if isinstance(stay, Run):
        text = f"Run {start.who} on track {track.name} from {start.place} to {last.end.place}"
    else:
        onward = f" and at each station up to {last.start.place}" * (len(stretch) > 1)
        text = f"Send {start.who} to {stretch[0].label}{onward}"
    return Order(start.time, start.who, text, (track.name, stay.key, last.stay.key))


def _timings(moments: list[Moment], least: int, *, is_ordered: bool) -> Iterator[Order]:
    """An order for each wait, and for each other departure from a stop that is not as published."""
    held = (moment for moment in moments if moment.is_held and not _is_brief(moment, least))
    holds = {spell[0]: spell for spell in spells(held)}
    for moment in moments:
        who, place, clock = moment.who, moment.place, format_clock(moment.time)
        decision = moment.verb, moment.call.key, moment.time
        gist = f"{who} to {moment.verb} {place} at {clock}"
        if moment in holds:
            yield Order(moment.ready, who, _hold(moment, holds[moment][-1]), decision, gist)
            is_ordered = True
        elif (
            abs(moment.delay) >= max(least, 1)
            and moment.verb == "leave"
            and not moment.call.is_pass
        ):
            early = f"Let {who} leave {place} early, at {clock}"
            text = early if moment.delay < 0 else f"Retime {who} to leave {place} at {clock}"
            is_sequel = is_ordered and moment.delay > 0
            yield Order(moment.time, who, text, decision, gist, is_sequel)
            is_ordered = True


def _is_brief(moment: Moment, least: int) -> bool:
    """Whether the signals see to a wait: a slowing, or a planned stop that is a little longer."""
    if moment.verb != "leave" and moment.previous:
        return moment.delay - moment.previous.delay < max(least, BRIEF_SLOWING)
    return not moment.call.is_pass and moment.time - moment.ready < least


def _is_caught(moment: Moment) -> bool:
    """Whether a train that is on the line already must lose more than any slowing can."""
    start = moment.previous
    return start is not None and start.is_past and moment.time - moment.ready > LONG_SLOWING


def _hold(first: Moment, last: Moment) -> str:
    clock = format_clock(first.time)
    if first.verb != "leave" and _is_caught(first):
        order = f"Stop {first.who} on the line, to {first.verb} {first.place} at {clock}"
    elif first.verb != "leave":
        order = f"Slow {first.who} to {first.verb} {first.place} at {clock}"
    else:
        verb = "Stop" if first.call.is_pass else "Hold"
        order = f"{verb} {first.who} at {first.place} until {clock}"
    remark = remark_on(first) + f" as far as {last.place}" * (last.call is not first.call)
    return "; ".join(filter(None, [order, remark]))
