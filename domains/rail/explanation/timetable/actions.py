"""How the trains run: which goes first, where they stop, and which way they take."""

from collections import defaultdict
from collections.abc import Container, Iterator
from itertools import groupby

from domains.rail.explanation.actors import DRIVERS, SIGNALLERS, STATIONS
from domains.rail.explanation.timetable import pins
from domains.rail.explanation.timetable.movements import Moment, Movements, Occupation
from domains.rail.explanation.timetable.orders import Order
from domains.rail.explanation.timetable.routing import Routing
from domains.rail.explanation.timetable.timings import announcement, timings
from domains.rail.explanation.waits import rival_of
from domains.rail.problem.bookings import Booking
from domains.rail.problem.journeys import is_kept, lags
from domains.rail.problem.line import Track
from domains.rail.problem.links import Connection
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Call, Detour, Run, Train
from recovery.plan.explanation import listed, together
from recovery.plan.roots import CHOSEN, Lead, Root, loosely
from recovery.text.clock import format_duration

LONGEST_ROW = 2
"""Of skipped stops that are each named."""


def orders_of(
    movements: Movements, routing: Routing, stated: Container[tuple[str, int]], news: list[Lead]
) -> Iterator[Order]:
    """Each decision once, and nothing that is past.

    Other orders have `stated` the departure and platform at some calls. `news` leads to what the
    round has lifted.
    """
    timetable = movements.timetable
    yield from _overtakings(movements)
    yield from _let_go(movements)
    for train, moments in movements.moments.items():
        if moments[-1].is_past:
            continue
        to_come = [moment for moment in moments if not moment.is_past]
        yield from _detours(movements, train)
        yield from routing.orders(to_come, stated)
        yield from _skips(timetable, to_come)
        if not train.like:
            is_ordered = (train.name, train.calls[0].number) in stated
            timed = [own for own in to_come if own.previous or not is_ordered]
            yield from timings(timetable, timed, news)
            yield from announcement(timetable, to_come)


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


def broken_links(movements: Movements) -> Iterator[Connection]:
    """The links that a plan breaks between trains that both run."""
    links = movements.timetable.connections
    for link, lag in zip(links, lags(links, movements.journeys), strict=True):
        if lag is not None and not is_kept(link, lag):
            yield link


def _skips(timetable: Timetable, moments: list[Moment]) -> Iterator[Order]:
    """One order for the stops that are reported as skipped, and one for those the plan skips."""
    stops = [own for own in moments if own.call.is_skipped or not own.call.is_pass]
    for is_reported in True, False:
        rows = [
            list(row)
            for skips, row in groupby(stops, _skipping)
            if skips == ("reported" if is_reported else "chosen")
        ]
        if rows:
            yield from _skip_orders(timetable, rows, is_reported=is_reported)


def _skipping(moment: Moment) -> str:
    return "" if moment.verb != "pass" else "reported" if moment.call.is_skipped else "chosen"


def _skip_orders(
    timetable: Timetable, rows: list[list[Moment]], *, is_reported: bool
) -> Iterator[Order]:
    """For the driver and for the stations. Each row is of successive stops."""
    skips = [moment for row in rows for moment in row]
    names = [name for row in rows for name in _stations(row)]
    places = listed(names, len(names))
    yield (order := _skip(timetable, skips, places, is_reported=is_reported))
    yield order._replace(
        actor=STATIONS,
        instruction=f"Announce that {skips[0].train.whole_name} does not stop at {places}",
        decision=("announce", *order.decision),
        subject=("announce", order.subject),
        pin=None,
    )


def _skip(timetable: Timetable, skips: list[Moment], places: str, *, is_reported: bool) -> Order:
    first, who = skips[0], skips[0].who
    text = f"Run {who} through {places} without its stop{'s' * (len(skips) > 1)}"
    decision = "skip", *(own.stop for own in skips)
    order = Order(first.time, who, DRIVERS, text, decision, subject=(who, "skip", is_reported))
    if is_reported:
        return order.because("that is reported", Lead(Root(f"{who} is reported to skip {places}")))
    train = timetable.published.named[first.train.whole_name]
    order = order._replace(pin=together(pins.at_stop(train, own.call, "skips") for own in skips))
    if all(own.call.skips == (True,) for own in skips):
        return order.because("that is pinned", Lead(Root(f"a pin makes {who} skip {places}")))
    late = first.previous if first.previous and first.previous.delay > 0 else first
    return order.because("it makes up time", Lead(late), Lead(train.name, is_sure=False))


def _stations(row: list[Moment]) -> list[str]:
    if len(row) <= LONGEST_ROW:
        return [own.place for own in row]
    return [f"the {len(row)} stations from {row[0].place} to {row[-1].place}"]


def _overtakings(movements: Movements) -> Iterator[Order]:
    """The changes of order that no order to hold already names."""
    passed = defaultdict[Occupation, list[Occupation]](list)
    for ahead, behind in swaps(movements):
        if not (behind.start.is_held and rival_of(behind.start) == ahead.start.who):
            passed[behind].insert(0, ahead)
    for behind, others in passed.items():
        late, names = behind.start, [other.start.who for other in others]
        text = f"Let {listed(names, len(names))} go before {late.who} on {behind.label}"
        pin = together(
            pins.precedence(movements.timetable.published, own, behind) for own in others
        )
        time, subject = others[0].start.time, (behind.stay_name, "after")
        order = Order(time, late.who, SIGNALLERS, text, (text,), subject=subject, pin=pin)
        yield order.because(f"{late.who} is {_late(late)}", Lead(late))


def _let_go(movements: Movements) -> Iterator[Order]:
    for link in broken_links(movements):
        earlier, later = movements.of_event[link.earlier], movements.of_event[link.later]
        text = f"Give up the {link.kind} from {earlier.who} to {later.train.whole_name}"
        text += f" at {later.place}"
        order = Order(later.time, later.who, STATIONS, text, (text,), lapses=later.is_past)
        is_too_soon = later.time - earlier.time < link.least
        late, names = earlier if is_too_soon else later, loosely([earlier.who, later.who])
        if late.delay > 0:
            yield order.because(f"{late.who} is {_late(late)}", Lead(late), *names)
        else:
            yield order.because("the two trains' times do not fit", *names)


def _late(moment: Moment) -> str:
    """In whole minutes, since seconds only clutter a remark."""
    delay = moment.delay
    return f"{format_duration(round(delay / 60) * 60 if delay > 60 else delay)} late"


def _detours(movements: Movements, train: Train) -> Iterator[Order]:
    for detour in train.taken:
        start, end = (movements.of_event[e] for e in (detour.runs[0].start, detour.runs[-1].end))
        way = f" by {listed([call.place.name for call in detour.calls])}" if detour.calls else ""
        text = f"Divert {train.name} from {start.place} to {end.place}{way}"
        if not start.is_past:
            order = Order(start.time, train.name, SIGNALLERS, text, ("divert", detour.number))
            yield order.because(*_why_around(movements.timetable.named[train.name], detour, start))


def _why_around(planned: Train, detour: Detour, start: Moment) -> tuple[str, Lead]:
    """`planned` is the train on its published way."""
    for stay in planned.stays()[2 * detour.first + 1 : 2 * detour.last]:
        booking = Booking(stay, stay.start.planned, stay.end.planned + max(0, start.delay))
        if stay.track and booking.first_met(stay.track.closures):
            clause = f"the planned way of {planned.name} is closed at {stay.where.name}"
            return f"its planned way is closed at {stay.where.name}", Lead(Root(clause))
        if stay.breakdown or (isinstance(stay, Call) and max(stay.start.delay, stay.end.delay)):
            return f"it would lose time at {stay.where.name}", Lead(planned.whole_name)
    if start.delay > 0:
        return f"it is {_late(start)}", Lead(start)
    return CHOSEN, Lead(planned.whole_name, is_sure=False)
