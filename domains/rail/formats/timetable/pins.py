"""Applying a controller's pins to the trains, once the past is known."""

from collections.abc import Hashable

from domains.rail.formats.timetable import schema
from domains.rail.formats.timetable.line import Line
from domains.rail.formats.timetable.links import NO_TRAIN, Connection
from domains.rail.formats.timetable.trains import Call, Event, Stay, Train
from domains.rail.formats.timetable.windows import bounds
from domains.rail.model.graph import NEVER
from recovery.text.clock import format_clock
from recovery.text.errors import InputError
from recovery.text.spot import Spot

DROP = "Drop the pin, or change it."


class Pins:
    """It refuses the clashes that show without a search. The others leave no plan, and a proof."""

    def __init__(self, line: Line, trains: dict[str, Train], now: int) -> None:
        self._line, self._trains, self._now = line, trains, now
        self.links: list[Connection] = []
        self._decided: dict[Hashable, tuple[object, Spot]] = {}

    def apply(self, pin: schema.Pin, spot: Spot) -> None:
        train = self._train(pin.train, spot / "train")
        self._decide(train, not isinstance(pin, schema.CancelledPin), spot)
        match pin:
            case schema.CancelledPin():
                self._cancel(train, spot)
            case schema.RunsPin():
                train.cancel_cost = None
            case schema.TimePin():
                self._pin_time(pin, train, spot)
            case schema.PlatformPin():
                call = self._call(train, pin.station, pin.visit, spot)
                self._pin_track(train, call, pin.platform, spot / "platform")
            case schema.TrackPin():
                section = self._line.between(pin.between, spot / "between")
                run = train.run_on(section, pin.visit, spot)
                self._pin_track(train, run, pin.track, spot / "track")
            case schema.OrderPin():
                self._pin_order(pin, train, spot)
            case schema.ConnectionPin():
                self._protect(pin, train, spot)

    def _cancel(self, train: Train, spot: Spot) -> None:
        if (first := train.calls[0].start).is_past:
            raise spot.error(f"{train.name} started at {format_clock(first.happened)}. {DROP}")
        train.is_cancelled, train.cancel_cost = True, train.cancel_cost or 0

    def _pin_time(self, pin: schema.TimePin, train: Train, spot: Spot) -> None:
        call = self._call(train, pin.station, pin.visit, spot)
        name = pin.event or ("departure" if call.has_departure else "arrival")
        if not getattr(call, f"has_{name}"):
            raise (spot / "event").error(f"{train.name} has no {name} at {call.place.name}. {DROP}")
        event = call.start if name == "arrival" else call.end
        self._decide(event, pin.time, spot)
        earliest, latest, _, _ = bounds(event, self._now)
        if not earliest <= pin.time <= latest:
            what = f"the {name} of {train.name} at {call.place.name}"
            raise (spot / "time").error(f"{what} {self._limit(event, pin.time)}. {DROP}")
        event.pinned = pin.time
        _keep(train, call)

    def _limit(self, event: Event, time: int) -> str:
        earliest, latest, _, _ = bounds(event, self._now)
        if event.is_past:
            return f"has happened, at {format_clock(earliest)}"
        if time > latest:
            return f'cannot be after {format_clock(latest)}, by its "max_late"'
        why = "by its delay" if event.delay else "by the plan"
        return f"cannot be before {format_clock(earliest)}, " + (
            "which is now" if earliest == self._now else why
        )

    def _pin_track(self, train: Train, stay: Stay, name: str, spot: Spot) -> None:
        self._decide(stay, name, spot)
        kind = "platform" if isinstance(stay, Call) else "track"
        if stay.start.is_past and stay.track and stay.track.name != name:
            raise spot.error(f"{train.name} has already taken {kind} {stay.track.name}. {DROP}")
        allowed = {track.name: track for track in stay.allowed}
        stay.allowed = [spot.look_up(name, allowed, f"{train.name} may not use a {kind}")]
        _keep(train, stay)

    def _pin_order(self, pin: schema.OrderPin, train: Train, spot: Spot) -> None:
        other = self._second(pin.before, train, spot / "before")
        first = self._leaving(train, pin, pin.visit, spot, "visit")
        second = self._leaving(other, pin, pin.before_visit, spot, "before_visit")
        self._decide(frozenset((first, second)), train, spot)
        self._link(Connection(train, first, other, second, 1, NEVER, None, "pin", True), spot)

    def _leaving(
        self, train: Train, pin: schema.OrderPin, visit: int | None, spot: Spot, key: str
    ) -> Call:
        """The call whose end the order is about."""
        if pin.station and not pin.between:
            return self._call(train, pin.station, visit, spot, key)
        if pin.station or not pin.between:
            raise spot.error('say where with either "station" or "between".')
        run = train.run_on(self._line.between(pin.between, spot / "between"), visit, spot)
        _keep(train, run)
        return train.calls[train.runs.index(run)]

    def _protect(self, pin: schema.ConnectionPin, train: Train, spot: Spot) -> None:
        onward = self._second(pin.onward, train, spot / "to")
        arrival = self._call(train, pin.station, pin.visit, spot)
        departure = self._call(onward, pin.station, pin.to_visit, spot, "to_visit")
        for own, call, event in (train, arrival, "arrival"), (onward, departure, "departure"):
            if call.is_pass or not getattr(call, f"has_{event}"):
                raise spot.error(f"{own.name} has no {event} at {call.place.name}. {DROP}")
        link = Connection(train, arrival, onward, departure, pin.min_time, NEVER, None, "pin")
        self._link(link, spot)

    def _link(self, link: Connection, spot: Spot) -> None:
        if link.later.is_past and link.later.happened < link.earlier.happened + link.least:
            left = f"{link.departure.place.name} at {format_clock(link.later.happened)}"
            raise spot.error(f"{link.onward.name} has already left {left}. {DROP}")
        _keep(link.feeder, link.arrival)
        _keep(link.onward, link.departure)
        self.links.append(link)

    def _decide(self, subject: Hashable, choice: object, spot: Spot) -> None:
        earlier, source = self._decided.setdefault(subject, (choice, spot))
        if earlier != choice:
            raise _clash(spot, source)

    def _train(self, name: str, spot: Spot) -> Train:
        return spot.look_up(name, self._trains, NO_TRAIN)

    def _second(self, name: str, first: Train, spot: Spot) -> Train:
        if (train := self._train(name, spot)) is first:
            raise spot.error(f"{name} is named twice. Name another train.")
        self._decide(train, True, spot)
        return train

    def _call(
        self, train: Train, station: str, visit: int | None, spot: Spot, key: str = "visit"
    ) -> Call:
        return train.call_at(self._line.place(station, spot / "station"), visit, spot, key)


def _clash(one: Spot, other: Spot) -> InputError:
    return one.error(f"it clashes with {other.error('').where}. Drop one of the two.")


def _keep(train: Train, stay: Stay) -> None:
    """The train is not cancelled, and takes no detour around this stay."""
    place = next(number for number, own in enumerate(train.stays()) if own is stay)
    train.cancel_cost = None
    train.detours = [d for d in train.detours if not 2 * d.first < place < 2 * d.last]
