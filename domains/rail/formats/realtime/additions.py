"""Which train each trip's update is for, with the flags for those that the timetable lacks."""

import datetime
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from domains.rail.formats.realtime.ledger import Ledger, UnusableError
from domains.rail.formats.realtime.matching import OTHER_DAY, UNKNOWN, TripFinder, start_of
from domains.rail.formats.realtime.messages import GONE, Relationship, relationship_of
from domains.rail.formats.realtime.schedules import Schedules, shifted
from domains.rail.formats.realtime.trips import TripRun, key_of, trip_runs
from domains.rail.formats.timetable.flag_reader import FlagReader
from domains.rail.formats.timetable.notices import ADD_TRAIN, REPLACE_TRAIN, Statement
from domains.rail.formats.timetable.pathing import TimedStop
from domains.rail.formats.timetable.train_flags import added_text
from domains.rail.problem.facts import AddedTrain
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Train, Trip
from recovery.situation.feeds import LIVE
from recovery.situation.notices import Notice
from recovery.situation.situation import Situation
from recovery.text.clock import DAY, format_clock
from recovery.text.errors import InputError

NEAREST_RUN = 1800
"""How far a run by headway may start from one of the timetable."""
NO_TRAIN = "of added or replaced trips that make no train"


class Addition(NamedTuple):
    notice: Notice[Statement]
    train: Train


def addition_of(notice: Notice[Statement]) -> Addition:
    (fact,) = notice.fact.facts
    assert isinstance(fact, AddedTrain)
    return Addition(notice, fact.train)


class Additions:
    """Gives each update its trip, and defines a train for a trip that is added or replaced.

    `published` has no train from a feed. `earlier` has those of earlier rounds, by name.
    """

    def __init__(
        self,
        reader: FlagReader,
        published: Timetable,
        earlier: Mapping[str, Addition],
        origin: int,
        now: int | None,
        ledger: Ledger,
    ) -> None:
        self._reader, self._published, self._earlier = reader, published, earlier
        self._now, self._ledger = now or 0, ledger
        self._schedules = Schedules(published.stops, origin, self._now)
        self._runs = trip_runs(published.trains, published.portions)
        self._finder = TripFinder(self._runs, str(published.date), origin, now)
        live = trip_runs(own.train for own in earlier.values())
        self._live = TripFinder(live, str(published.date), origin, now)
        self._defined: dict[str, Addition] = {}
        """The added and replaced trains that this round's updates have, by name."""
        self.updates: dict[object, Any] = {}
        """The update in force for each trip, by the trip's key."""
        self._matched: set[str] = set()
        """The names of the published trains that have an update."""

    def read(self, updates: Sequence[Any]) -> None:
        by_headway = []
        copies = [u for u in updates if relationship_of(u.trip) == Relationship.DUPLICATED]
        twins = {id_ for u in copies for id_ in (u.trip.trip_id, u.trip_properties.trip_id)}
        twins |= {u.trip.trip_id for u in updates if relationship_of(u.trip) == Relationship.NEW}
        for update in updates:
            # For old consumers, a feed may list a new or duplicated trip as ADDED too.
            if relationship_of(update.trip) == Relationship.ADDED and update.trip.trip_id in twins:
                continue
            with self._dropped_if_unusable(update):
                if trip := self._trip_of(update):
                    self._take(trip, update)
                else:
                    by_headway.append(update)
        for update in sorted(by_headway, key=lambda own: self._nearest(own)[0][0]):
            with self._dropped_if_unusable(update):
                self._take(self._run_by_headway(update), update)

    def kept(self, *, is_snapshot: bool) -> dict[str, Addition]:
        """The feeds' trains from now on. One that a snapshot lacks stays if it has started."""
        stay = {
            name: own
            for name, own in self._earlier.items()
            if name not in self._matched and (not is_snapshot or self._has_started(name))
        }
        return stay | self._defined

    @contextmanager
    def _dropped_if_unusable(self, update: Any) -> Iterator[None]:
        try:
            yield
        except UnusableError as error:
            self._ledger.drop_trip(error.reason, update, error.cause)

    def _has_started(self, name: str) -> bool:
        return name in self._earlier and self._earlier[name].train.calls[0].end.planned < self._now

    def _take(self, trip: Trip, update: Any) -> None:
        key = key_of(trip) if trip.id else trip
        if key in self.updates:
            self._ledger.drop_trip("of trips that have a later one", self.updates[key])
        self.updates[key] = update

    def _trip_of(self, update: Any) -> Trip | None:
        """The update's trip, or None for a run by headway that has yet to be given a place."""
        trip, relationship = update.trip, relationship_of(update.trip)
        start, known = start_of(trip.start_time), self._finder.with_id(trip.trip_id)
        if relationship not in list(Relationship):
            raise UnusableError("with an unknown schedule_relationship")
        if trip.start_time and start is None:
            raise UnusableError("whose start_time cannot be read")
        if relationship == Relationship.DUPLICATED:
            return self._duplicate(update, update.trip_properties)
        if relationship in (Relationship.ADDED, Relationship.NEW):
            if not known:
                return self._add(update)
            if start is not None and all(run.trip.start_time != start for run in known):
                return self._duplicate(update, trip)
        if live := self._earlier_run(update, relationship):
            return self._keep(live)
        runs = self._finder.on_its_day(update)
        exact = [run for run in runs if run.trip.start_time == start]
        if runs[0].trip.exact_times is False and start is not None:
            if not exact or self._has_started(exact[0].name) or exact[0].name in self._defined:
                return None
        elif len(runs) > 1 or runs[0].trip.exact_times is not None:
            if start is None and len(runs) > 1:
                raise UnusableError("of frequencies, with no start_time to tell the run")
            if start is not None and not exact:
                raise UnusableError(UNKNOWN)
        run = (exact or runs)[0]
        if relationship == Relationship.REPLACEMENT:
            earlier = self._earlier.get(run.name)
            return self._replace(
                run, self._schedules.listed(update, earlier.train if earlier else None)
            )
        self._matched.add(run.name)
        return run.trip

    def _earlier_run(self, update: Any, relationship: int) -> TripRun | None:
        """An earlier feed's train for the update. A replaced trip that is SCHEDULED has none."""
        start = start_of(update.trip.start_time)
        for run in self._live.with_id(update.trip.trip_id):
            is_by_headway = run.trip.exact_times is False
            is_new = run.trains[0].addition == "added_train"
            is_same = start == run.trip.start_time or (start is None and not is_by_headway)
            if (is_same or (is_new and not is_by_headway)) and (
                is_new or is_by_headway or relationship in GONE
            ):
                self._live.on_its_day(update)
                return None if relationship == Relationship.REPLACEMENT else run
        return None

    def _keep(self, run: TripRun) -> Trip:
        self._defined[run.name] = self._earlier[run.name]
        return run.trip

    def _nearest(self, update: Any) -> list[tuple[int, TripRun]]:
        start = start_of(update.trip.start_time) or 0
        runs = ((abs((r.trip.start_time or 0) - start), r) for r in self._finder.on_its_day(update))
        return sorted(runs, key=lambda pair: pair[0])

    def _run_by_headway(self, update: Any) -> Trip:
        """A run with a start of its own replaces the nearest free one, or else is an extra."""
        start, relationship = start_of(update.trip.start_time) or 0, relationship_of(update.trip)
        near = [run for off, run in self._nearest(update) if off <= NEAREST_RUN]
        taken = {*self._matched, *self._defined, *filter(self._has_started, self._earlier)}
        free = [run for run in near[:2] if run.name not in taken]
        if not near or (relationship in GONE and not free):
            raise UnusableError(UNKNOWN)
        run = (free or near)[0]
        stops = shifted(run, start - (run.trip.start_time or 0))
        if relationship == Relationship.REPLACEMENT:
            stops = self._schedules.listed(update, None)
        trip = run.trip._replace(start_time=start)
        if free and self._is_alone(run):
            return self._define(REPLACE_TRAIN, run.name, stops, trip)
        return self._define(
            ADD_TRAIN, self._name(f"{trip.id} {format_clock(start)}", trip), stops, trip
        )

    def _duplicate(self, update: Any, new: Any) -> Trip:
        """`new` has the copy's start, and unless it is the trip's own descriptor, its id."""
        originals = [run for run in self._finder.with_id(update.trip.trip_id) if not run.trip.date]
        if not originals:
            raise UnusableError("duplicating trips that the timetable does not have")
        if (start := start_of(new.start_time)) is None:
            raise UnusableError(NO_TRAIN, "it has no start_time in its trip_properties")
        run, (days, date) = originals[0], self._service_day(new.start_date)
        id_ = (
            new.trip_id
            if new.trip_id not in ("", run.trip.id)
            else f"{run.trip.id}_{new.start_time}"
        )
        trip = Trip(id_, start, run.trip.route, run.trip.direction, date=date, copy_of=run.trip.id)
        stops = shifted(run, start + days * DAY - run.stops[0].departure)
        return self._define(
            ADD_TRAIN, self._name(update.trip_properties.trip_short_name, trip), stops, trip
        )

    def _add(self, update: Any) -> Trip:
        given, (_, date) = update.trip, self._service_day(update.trip.start_date)
        routes = {run.trip.route for run in self._runs}
        if given.route_id and given.route_id not in routes and None not in routes:
            raise UnusableError("of added trips on routes that the timetable does not have")
        if not given.trip_id:
            raise UnusableError(NO_TRAIN, "it has no trip_id")
        start = start_of(given.start_time)
        same = (r for r in self._live.with_id(given.trip_id) if r.trip.start_time == start)
        earlier = next((self._earlier[run.name] for run in same), None)
        if earlier and self._schedules.still_fit(update, earlier.train):
            self._defined[earlier.train.name] = earlier
            return earlier.train.trip
        direction = given.direction_id if given.HasField("direction_id") else None
        direction = direction if direction in (0, 1) else None
        trip = Trip(given.trip_id, start, given.route_id or None, direction, date=date)
        name = self._name(update.trip_properties.trip_short_name, trip)
        return self._define(
            ADD_TRAIN,
            name,
            self._schedules.listed(update, earlier.train if earlier else None),
            trip,
        )

    def _replace(self, run: TripRun, stops: list[TimedStop]) -> Trip:
        if not self._is_alone(run):
            raise UnusableError(NO_TRAIN, "it runs coupled, or as several trains")
        if run.trains[0].addition:
            raise UnusableError(NO_TRAIN, "a flag or the file has given it other calls")
        return self._define(REPLACE_TRAIN, run.name, stops, run.trip)

    def _is_alone(self, run: TripRun) -> bool:
        carries = any(own.train == run.name for own in self._published.portions)
        return run.parts[0][1] is None and not (run.parts[1:] or carries)

    def _service_day(self, written: str) -> tuple[int, str | None]:
        if not (days := self._finder.days_ahead(written) if written else 0):
            return 0, None
        if days != -1:
            raise UnusableError(OTHER_DAY)
        today = datetime.date.fromisoformat(str(self._published.date))
        return days, str(today - datetime.timedelta(1))

    def _name(self, wanted: str, trip: Trip) -> str:
        for name, own in {**self._earlier, **self._defined}.items():
            if key_of(own.train.trip) == key_of(trip):
                return name
        name = base = re.sub(r"[@;=%]", "_", wanted.strip() or str(trip.id).strip())
        number = 1
        while name in self._published.named or name in self._earlier or name in self._defined:
            name = f"{base} (extra {(number := number + 1) - 1})"
        return name

    def _define(self, flag: str, name: str, stops: Sequence[TimedStop], trip: Trip) -> Trip:
        if len(stops := [stop for stop in stops if stop.arrival >= 0]) < 2:
            raise UnusableError(NO_TRAIN, "fewer than two of its stops are known and have times")
        keys = {
            "trip_id": trip.id,
            "start_time": None if trip.start_time is None else format_clock(trip.start_time),
            "service_date": trip.date,
            "route_id": trip.route,
            "direction_id": trip.direction,
            "exact_times": None if trip.exact_times is None else str(trip.exact_times).lower(),
            "copy_of": trip.copy_of,
        }
        try:
            notice = self._reader.read(flag, added_text(name, stops, keys) + LIVE, Situation())
        except ValueError as error:
            cause = error.problem if isinstance(error, InputError) else str(error)
            raise UnusableError(NO_TRAIN, cause.partition(". ")[0].rstrip(".")) from None
        self._defined[name] = addition_of(notice)
        return self._defined[name].train.trip
