"""The last step of every method: trains go back to the planned tracks, where those are free.

A search has no cause to avoid a change that is priced at 0, but each one is an order to give.
"""

from collections import defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

from domains.rail.model.instance import RailInstance
from domains.rail.model.timetable.instance import Timed, TimetableInstance
from domains.rail.problem.bookings import Booking
from domains.rail.problem.entity import NEVER
from domains.rail.problem.journeys import Journeys, Visit, as_planned
from domains.rail.problem.line import Track
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Stay, Train
from recovery.solving.run import Encoded, Run

TIE_BREAK = 1e-7


@dataclass(frozen=True, eq=False)
class _Use:
    """A stay of the plan, on the plan's track. Its times never change here."""

    vehicle: int
    booking: Booking
    track: Track
    may_return: bool
    """Whether no rule but other trains keeps it from the planned track."""

    @property
    def planned(self) -> Track:
        return self.booking.stay.track or self.track


def undo_needless_changes(instance: RailInstance, run: Run) -> None:
    """Offers the run's best plan again, less the changes of track that make no difference."""
    if not isinstance(instance, TimetableInstance) or instance.format != "timetable":
        return
    prices = instance.timetable.prices
    if (prices.track_change and prices.platform_change) or isinstance(run.best, Encoded):
        return
    timetable, journeys = instance.timed(run.best)
    if stays := {use.booking.stay for use in _returning(timetable, journeys)}:
        tidied = {train: _returned(train, visits, stays) for train, visits in journeys.items()}
        run.offer(Timed(timetable, tidied), run.estimate - TIE_BREAK)


def _returning(timetable: Timetable, journeys: Journeys) -> set[_Use]:
    """Whole stretches go back, so that their tracks join up as published.

    All try at once, since two trains may have each other's tracks. One that is blocked stays.
    """
    users, stretches = defaultdict[Track, list[_Use]](list), list[list[_Use]]()
    for uses in _vehicles(timetable, journeys):
        for use in uses:
            for track in {use.track, use.planned}:
                users[track].append(use)
        rows = groupby(uses, lambda use: use.track is not use.planned)
        stretches += (list(row) for is_diverted, row in rows if is_diverted)
    returning = {use for own in stretches if all(u.may_return for u in own) for use in own}

    def is_blocked(use: _Use) -> bool:
        return any(
            other.vehicle != use.vehicle
            and use.booking.clashes(other.booking, use.planned)
            and (other.planned if other in returning else other.track) is use.planned
            for other in users[use.planned]
        )

    count = None
    while count != len(returning):
        count = len(returning)
        for stretch in stretches:
            if stretch[0] in returning and any(map(is_blocked, stretch)):
                returning.difference_update(stretch)
    return returning


def _vehicles(timetable: Timetable, journeys: Journeys) -> Iterator[list[_Use]]:
    """Each vehicle's stays, in order."""
    running = {train.name: (train, visits) for train, visits in journeys.items() if visits}
    for number, trains in enumerate(timetable.vehicles):
        own = (running[train.name] for train in trains if train.name in running)
        yield [use for pair in own for use in _uses(timetable, running, number, *pair)]


def _uses(
    timetable: Timetable,
    running: Mapping[str, tuple[Train, Sequence[Visit]]],
    vehicle: int,
    train: Train,
    visits: Sequence[Visit],
) -> Iterator[_Use]:
    """A vehicle that turns at a platform holds it until its next train leaves."""
    coupled = {call.key for call in timetable.published.coupled}
    names = [name for visit in visits for name in (visit.track, visit.platform)][1:]
    times = [time for visit in visits for time in (visit.arrival, visit.departure)]
    bound = set[Stay]()  # to a platform that the other train of its turn-round is not planned at
    for turn, call in (
        (timetable.turn_before(train), train.calls[0]),
        (timetable.turn_after(train), train.calls[-1]),
    ):
        if turn and not turn.shunted:
            if turn.first.calls[-1].track is not turn.second.calls[0].track:
                bound.add(call)
            if call is train.calls[-1] and turn.second.name in running:
                times[-1] = running[turn.second.name][1][0].departure
    times[-1] = NEVER if train.is_left else times[-1]
    for stay, name, start, end in zip(train.stays(), names, times, times[1:], strict=False):
        if name is not None:
            booking, track = Booking(stay, start, end), stay.tracks[name]
            is_free = not (train.taken or train.like or stay in bound or stay.key in coupled)
            yield _Use(vehicle, booking, track, is_free and _is_open(booking, track))


def _is_open(booking: Booking, used: Track) -> bool:
    """Whether the planned track may be taken. One that was issued is not taken back."""
    stay, planned = booking.stay, booking.stay.track
    if planned is None or planned is used or planned not in stay.allowed:
        return False
    periods = *planned.closures, *planned.restrictions, *planned.slowdowns
    is_settled = stay.taken or stay.issued is used or stay.start.is_past
    return not (is_settled or booking.first_met(periods) or booking.start < planned.free_from)


def _returned(train: Train, visits: Sequence[Visit], stays: Container[Stay]) -> Sequence[Visit]:
    """The visits with these stays on their planned tracks."""
    return [
        visit._replace(
            platform=(planned if call in stays else visit).platform,
            track=(planned if run in stays else visit).track,
        )
        for visit, planned, call, run in zip(
            visits, as_planned(train), train.calls, (None, *train.runs), strict=False
        )
    ]
