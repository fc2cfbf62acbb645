"""Applying a controller's pins to the trains, once the past is known."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace

from domains.rail.problem.facts import Fact, LinkPin, Pin, RunningPin, StopPin, TimePin, TrackPin
from domains.rail.problem.links import Connection
from domains.rail.problem.revision import Revision
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Call, Event, Part, Run, Train
from domains.rail.problem.windows import bounds
from recovery.text.clock import format_clock
from recovery.text.faults import Faults
from recovery.text.spot import Spot

DROP = "Drop the pin or change it."


def pinned(
    timetable: Timetable, pins: Sequence[Pin], ids: Mapping[Fact, str] | None = None
) -> Timetable:
    """Refuses the clashes that show without a search. The others leave no plan, and a proof.

    `ids` has those of the pins that were in force before, by which they can be lifted.
    """
    pinning, faults = _Pinning(timetable, ids or {}), Faults()
    for pin in pins:
        with faults.caught():
            pinning.apply(pin)
    faults.raise_any()
    timetable = pinning.revision.revised()
    named = timetable.named
    own = (link.between(named[link.feeder.name], named[link.onward.name]) for link in pinning.links)
    links = (*timetable.connections, *filter(None, own))
    to_come = tuple(link for link in links if not link.later.is_past)
    return replace(timetable, connections=to_come, has_pins=bool(pins))


def is_void(pin: Pin, timetable: Timetable) -> bool:
    """Whether an incident has taken away what the pin is about."""
    trains = [timetable.named.get(train.name) for train in pin.trains]
    if not (first := trains[0]) or not (last := trains[-1]):
        return True
    match pin:
        case TimePin():
            return not first.own(pin.event)
        case TrackPin():
            return not first.own(pin.stay)
        case StopPin():
            return not (call := first.own(pin.call)) or call.is_pass
        case LinkPin():
            stays = first.own(pin.stays[0]), last.own(pin.stays[1])
            return not (all(stays) and pin.link.between(first, last))
    return False


def is_past(pin: Pin, timetable: Timetable) -> bool:
    """Whether the time for the pin's decision has gone by. The pin is not void."""
    if any(timetable.named[own.name].is_settled for own in pin.trains):
        return True
    train = timetable.named[pin.trains[-1].name]
    match pin:
        case TimePin():
            return _own(train, pin.event).is_past or pin.time < timetable.now
        case TrackPin():
            return _own(train, pin.stay).start.is_past
        case StopPin():
            call = _own(train, pin.call)
            return (call.end if pin.decision == "starts" else call.start).is_past
        case LinkPin():
            return _own(train, pin.link.later).is_past
    return train.calls[0].start.is_past


class _Pinning:
    def __init__(self, timetable: Timetable, ids: Mapping[Fact, str]) -> None:
        self._timetable, self.revision = timetable, Revision(timetable)
        self.links: list[Connection] = []
        self._decided: dict[Hashable, tuple[object, Spot]] = {}
        self._ids = ids
        self._fix = ""
        """What to do if the pin at hand cannot hold."""

    def apply(self, pin: Pin) -> None:
        id_ = self._ids.get(pin)
        self._fix = f"Change the pin, or end it with --lift {id_}." if id_ else DROP
        if is_void(pin, self._timetable):
            names = " or ".join(train.name for train in pin.trains)
            problem = f"an incident cancels {names}, wholly or in that part."
            raise pin.spot.error(f"{problem} {self._fix}")
        trains = [self._timetable.named[train.name] for train in pin.trains]
        runs = not isinstance(pin, RunningPin) or pin.runs
        for train in trains:
            self._decide(train, runs, pin.spot)
            if runs and train.is_settled:
                problem = f"the issued plan cancels {train.name}, and it is too late to run it."
                raise pin.spot.error(f"{problem} {self._fix}")
            if runs and not self._timetable.prices.service:
                self.revision.set(train, cancel_cost=None)
        match pin:
            case RunningPin(runs=False):
                self._cancel(trains[0], pin.spot)
            case RunningPin():
                for call in trains[0].calls if self._timetable.prices.service else ():
                    self.revision.set(call, skips=(False,))
            case StopPin():
                self._pin_stop(pin, trains[0])
            case TimePin():
                self._pin_time(pin, trains[0])
            case TrackPin():
                self._pin_track(pin, trains[0])
            case LinkPin():
                self._link(pin, *trains)

    def _cancel(self, train: Train, spot: Spot) -> None:
        if first := next((event for event in train.events() if event.is_past), None):
            problem = f"{train.name} started at {format_clock(first.happened)}."
            raise spot.error(f"{problem} {self._fix}")
        cost = train.cancel_cost if self._timetable.prices.service else train.cancel_cost or 0
        self.revision.set(train, is_cancelled=True, cancel_cost=cost)

    def _pin_stop(self, pin: StopPin, train: Train) -> None:
        call, skips = _own(train, pin.call), pin.decision == "skips"
        if is_past(pin, self._timetable):
            raise pin.spot.error(f"{train.name} has been at {call.place.name}. {self._fix}")
        if skips and (call.breakdown or call.key in self._timetable.published.linked_calls):
            problem = f"{train.name} has a connection or a breakdown at {call.place.name}"
            raise pin.spot.error(f"{problem}, so it cannot skip that stop. {self._fix}")
        if pin.decision != "stops":
            self._decide((call, "end"), pin.decision, pin.spot)
        self._keep(train, call, pin.spot, skips=skips)

    def _pin_time(self, pin: TimePin, train: Train) -> None:
        call, event = _own(train, pin.call), _own(train, pin.event)
        self._decide(event, pin.time, pin.spot)
        if limit := self._limit(event, pin.time):
            name = "departure" if event is call.end and call.has_departure else "arrival"
            what = f"the {name} of {train.name} at {call.place.name}"
            raise (pin.spot / "time").error(f"{what} {limit}. {self._fix}")
        self.revision.set(event, pinned=pin.time)
        self._keep(train, call, pin.spot)

    def _limit(self, event: Event, time: int) -> str | None:
        """Why the event cannot be at this time. A controller's own order needs no notice."""
        now = self._timetable.now
        earliest, latest, _, _ = bounds(replace(event, not_before=0), now)
        if earliest <= time <= latest:
            return None
        if event.is_past:
            return f"has happened, at {format_clock(earliest)}"
        if time > latest:
            return f'cannot be after {format_clock(latest)}, by its "max_late"'
        why = (
            "which is now"
            if earliest == now
            else f"by {'its delay' if event.delay else 'the plan'}"
        )
        return f"cannot be before {format_clock(earliest)}, {why}"

    def _pin_track(self, pin: TrackPin, train: Train) -> None:
        stay = _own(train, pin.stay)
        kind = "platform" if isinstance(stay, Call) else "track"
        spot = pin.spot / kind
        self._decide(stay, pin.track, spot)
        if stay.taken and stay.taken.name != pin.track:
            problem = f"{train.name} has already taken {kind} {stay.taken.name}."
            raise spot.error(f"{problem} {self._fix}")
        allowed = {track.name: track for track in stay.allowed}
        track = spot.look_up(pin.track, allowed, f"{train.name} may not use a {kind}")
        self.revision.set(stay, allowed=(track,))
        self._keep(train, stay, spot)

    def _link(self, pin: LinkPin, first: Train, second: Train) -> None:
        link = pin.link.between(first, second)
        assert link, "The pin is not void."
        if link.from_departure:
            self._decide(frozenset((link.arrival, link.departure)), first, pin.spot)
        if link.later.is_past and link.later.happened < link.earlier.happened + link.least:
            left = f"{link.departure.place.name} at {format_clock(link.later.happened)}"
            raise pin.spot.error(f"{second.name} has already left {left}. {self._fix}")
        for train, call, stay in zip(
            (first, second), (link.arrival, link.departure), pin.stays, strict=True
        ):
            self._keep(train, call, pin.spot)
            self._keep(train, _own(train, stay), pin.spot)
        self.links.append(link)

    def _decide(self, subject: Hashable, choice: object, spot: Spot) -> None:
        earlier, source = self._decided.setdefault(subject, (choice, spot))
        if earlier != choice:
            raise spot.error(f"it clashes with {source.error('').where}. Drop one of the two.")

    def _keep(self, train: Train, stay: Call | Run, spot: Spot, *, skips: bool = False) -> None:
        """The train takes no detour around this stay, and skips it only if that is the pin."""
        if isinstance(stay, Call):
            self._decide((stay, "skips"), skips, spot)
            self.revision.set(stay, skips=(skips,))
        place, detours = train.stays().index(stay), self.revision.get(train, "detours")
        around = [detour for detour in detours if 2 * detour.first < place < 2 * detour.last]
        if any(detour.runs[0].taken for detour in around):
            raise spot.error(f"{train.name} has taken a detour around that place. {self._fix}")
        self.revision.set(train, detours=tuple(d for d in detours if d not in around))


def _own(train: Train, part: Part) -> Part:
    own = train.own(part)
    assert own, "The pin is not void."
    return own
