"""What a service must keep to in a situation."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

from domains.rail.problem.day.day import Day
from domains.rail.problem.entity import NEVER
from domains.rail.problem.facts import Breakdown, FormedPin, Late, Pin
from domains.rail.problem.links import Connection
from domains.rail.problem.service.choices import Choices, choices_of, has_started
from domains.rail.problem.service.cutting import turning_time
from domains.rail.problem.service.fleet import Fleet
from domains.rail.problem.service.told import fitted, told_service, usual_formation
from domains.rail.problem.service.workings import OWN_VEHICLE, End, Formation, Service, Working
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Call, Train


class ServiceRules:
    """The rules for a service. `whole` is the timetable in its situation, with no train cut."""

    def __init__(self, whole: Timetable, day: Day) -> None:
        assert whole.prices.service, "Only a timetable with these prices may change its service."
        self.whole, self.day, self.prices = whole, day, whole.prices.service
        self.fleet = Fleet(whole.published)
        self.told = told_service(whole, day)
        self.so_far = fitted(whole, self.told)
        """The service on which the past was replayed."""
        self._choices: dict[str, Choices] = {}
        self._delayed = {fact.train.name for fact in day.of(Late)}
        self._broken = {fact.train.name for fact in day.of(Breakdown)}
        self._coupled = {call.key for call in whole.published.coupled}

    def train(self, service: Service, name: str) -> Train:
        """A train of the timetable, or a new empty run of the service."""
        return service.empty_runs.get(name) or self.whole.named[name]

    def usual(self, start: End) -> Formation | None:
        """The published formation, if a train is published to start there."""
        is_origin = start.call == 0 and start.train in self.whole.published.named
        return usual_formation(self.whole, start.train) if is_origin else None

    def choices(self, train: Train) -> Choices:
        """Where a train's parts may start and end."""
        if train.name not in self._choices:
            told = self.so_far.by_train.get(train.name, ())
            choices = choices_of(train, told, self._pins[train.name], self.whole.now)
            if train.like:
                choices.starts, choices.ends = {train.calls[0].number}, self._stops_of(train)
                choices.trapped.clear()
            for link in self._firm_links[train.name]:
                choices.need(train, link.earlier)
                choices.need(train, link.later)
            self._choices[train.name] = choices
        return self._choices[train.name]

    def _stops_of(self, empty: Train) -> set[int]:
        like, last = self.whole.published.named[empty.like or ""], empty.calls[-1].number
        return {call.number for call in like.calls[: last + 1] if not call.is_pass}

    @cached_property
    def _pins(self) -> Mapping[str, Sequence[Pin]]:
        pins = defaultdict(list)
        for pin in self.day.of(Pin):
            for train in pin.trains:
                pins[train.name].append(pin)
        return pins

    @cached_property
    def _firm_links(self) -> Mapping[str, Sequence[Connection]]:
        links = defaultdict(list)
        for link in (own for own in self.whole.connections if own.break_cost is None):
            links[link.feeder.name].append(link)
            links[link.onward.name].append(link)
        return links

    @cached_property
    def started(self) -> set[End]:
        """The starts of the workings that have left already."""
        named = self.whole.named
        return {own.start for own in self.so_far.workings if has_started(named[own.train], own)}

    @cached_property
    def fixed_formations(self) -> Mapping[End, Formation]:
        """The formations of the workings that have started, or that split or merge."""
        whole, begun = self.whole, (w for w in self.so_far.workings if w.start in self.started)
        coupled = (train.name for train in whole.trains if train.calls[0].key in self._coupled)
        usual = {End(name, 0): usual_formation(whole, name) for name in coupled}
        return usual | {working.start: working.formation for working in begun}

    @cached_property
    def claimed(self) -> Mapping[End, End]:
        """The start that each end must form, if a plan makes that end."""
        return {own.feeder: start for start, own in self.fixed_formations.items() if own.feeder}

    @cached_property
    def covered_by_couplings(self) -> set[object]:
        """The keys of the calls that join or leave a vehicle which holds the platform."""
        calls = (t.calls[end] for t in self.whole.trains if self._coupled for end in (0, -1))
        return {call.key for call in calls if call.is_covered and call.key in self._coupled}

    def is_put_away(self, train: Train, end: End) -> bool:
        """Whether the vehicle that came to this end in the past has left its platform."""
        if end not in self.so_far.ending or not train.call(end.call).start.is_past:
            return False
        if following := self.so_far.following.get(end):
            return following.formation.is_shunted
        call = train.call(end.call)
        return self.fleet.can_stable(call.place) or self._is_taken_again(call)

    def _is_taken_again(self, call: Call) -> bool:
        """Whether another train has entered the call's platform since."""
        return any(
            own.taken is call.taken
            and own.key is not call.key
            and call.start.happened < min(own.start.happened, own.end.happened) < NEVER
            for train in self.whole.trains
            for own in train.calls
        )

    def is_left(self, train: Train, end: End) -> bool:
        """Whether a vehicle that ends its day there holds the platform for good."""
        call = train.call(end.call)
        has_gone = call is train.calls[-1] and call.has_departure
        return not (has_gone or self.fleet.can_stable(call.place) or self.is_put_away(train, end))

    @cached_property
    def _failures(self) -> Mapping[End | str | None, Train]:
        """The trains whose vehicles are broken down at their origins, by feeder or vehicle."""
        failed = (self.whole.named.get(fact.train.name) for fact in self.day.of(Breakdown))
        found: dict[End | str | None, Train] = {}
        for train in (own for own in failed if own and own.failure):
            start = End(train.name, train.calls[0].number)
            told = (
                w.formation for w in self.so_far.by_train.get(train.name, ()) if w.start == start
            )
            feeder, _, vehicle = next(told, None) or self.usual(start) or OWN_VEHICLE
            found[feeder or vehicle or start] = train
        return found

    def failed_train(self, source: End | str | None) -> Train | None:
        """The train that a broken-down vehicle was to form, given its feeder or its name."""
        return self._failures.get(source)

    def may_have_own_vehicle(self, train: Train, start: End) -> bool:
        """Whether a start may have a vehicle that the timetable does not know."""
        if (fixed := self.fixed_formations.get(start)) is not None:
            return fixed.vehicle is None and (start in self.started or not fixed.feeder)
        issued = self.told.by_train.get(start.train, ()) if self.day.service else ()
        if any(own.start == start and own.formation == OWN_VEHICLE for own in issued):
            return True
        if start.train not in self._delayed or start.call != train.calls[0].number:
            return False
        if not (usual := self.usual(start)):
            return True
        if not (end := usual.feeder):
            return False
        feeder = self.whole.named.get(end.train)
        return not feeder or feeder.calls[-1].number != end.call

    def is_fixed_to_usual(self, train: Train, start: End) -> bool:
        """Whether a start must be formed as published, since its call has an arrival."""
        return start.call == train.calls[0].number and train.calls[0].has_arrival

    def may_form(self, train: Train, end: End) -> bool:
        """Whether an end may form any working, and not only one that has claimed it."""
        call = train.call(end.call)
        has_left = call is train.calls[-1] and call.has_departure
        return not (has_left or call.key in self._coupled or end in self.claimed)

    def may_shunt(self, train: Train, end: End, start: End | None = None) -> bool:
        """Whether the vehicle of an end may go to a siding, perhaps to form `start`."""
        if self.fleet.is_yard(train.call(end.call).place) or self.is_put_away(train, end):
            return True
        shunted, told = Formation(end, True), self.told.following.get(end)
        is_told = told is not None and (told.start, told.formation) == (start, shunted)
        return is_told or (start is not None and self.usual(start) == shunted)

    def may_end_day(self, train: Train, working: Working) -> bool:
        """Whether a working may be its vehicle's last."""
        call, end = train.call(working.last), working.end
        if self.fleet.can_stable(call.place) or self.is_put_away(train, end):
            return True
        if not train.name or train is not self.whole.named.get(train.name):
            return False
        published = self.whole.published.named.get(train.name)
        is_cut_off = published and call is train.calls[-1] and working.last < len(published.runs)
        is_issued = self.day.service and end in self.told.ending and end not in self.told.following
        is_trapped = not train.like and working.first in self.choices(train).trapped_for_good
        return bool(is_cut_off or is_issued or is_trapped)

    def turning_time(self, arrival: Call, end: End, train: Train, start: End) -> int:
        """The least time from an end to the start that it forms."""
        least = turning_time(self.whole.published, end, start, train.call(start.call))
        return least + self.standing_time(arrival, end)

    def standing_time(self, arrival: Call, end: End) -> int:
        """What breakdowns add to any turn-round from an end."""
        failed = self.failed_train(end)
        return arrival.breakdown + (failed.failure if failed else 0)

    def ready(self, start: End | None, formation: Formation) -> int:
        """When a vehicle can leave at the soonest, whenever it arrives. None is any start."""
        feeder, _, vehicle = formation
        failed = self.failed_train(feeder or vehicle or start)
        mended = failed.calls[0].end.planned + failed.failure if failed else 0
        is_usual = vehicle is None or start == (vehicle, 0)
        return mended if is_usual else max(mended, self.fleet.vehicles[vehicle or ""].ready)

    def type_of(self, service: Service, duty: Sequence[Working]) -> str | None:
        if vehicle := duty[0].formation.vehicle:
            return self.fleet.vehicles[vehicle].type
        return self.fleet.type_of(self.train(service, duty[0].train))

    def allow(self, service: Service) -> bool:
        """Whether a service keeps the rules. It may still be impossible to time."""
        vehicles = [own.formation.vehicle for own in service.workings if own.formation.vehicle]
        return (
            len(set(vehicles)) == len(vehicles)
            and sum(map(len, service.duties)) == len(service.workings)
            and all(self._runs_as_it_may(service, train) for train in self.whole.trains)
            and all(all(self._duty_holds(service, duty)) for duty in service.duties)
            and all(self._is_formed(service, pin) for pin in self.day.of(FormedPin))
        )

    def _runs_as_it_may(self, service: Service, train: Train) -> bool:
        parts = service.by_train.get(train.name, ())
        is_as_told = parts == self.so_far.by_train.get(train.name, ())
        is_free = not (
            self._pins[train.name] or self._firm_links[train.name] or train.name in self._broken
        )
        return (is_as_told and is_free) or self.choices(train).are_met_by(parts)

    def _duty_holds(self, service: Service, duty: Sequence[Working]) -> Iterator[bool]:
        type_ = self.type_of(service, duty)
        for working in duty:
            train = self.train(service, working.train)
            yield type_ in self.fleet.types_for(train) or self._must_take(working, type_)
            yield not train.like or working.start in self.started or self._is_plain(train, working)
            yield self._may_be_formed(service, train, working)
        yield self.may_end_day(self.train(service, duty[-1].train), duty[-1])

    def _must_take(self, working: Working, type_: str | None) -> bool:
        """Whether a working has started, or a coupling hands it its feeder's type."""
        feeder = working.start in self.fixed_formations and working.formation.feeder
        train = feeder and self.whole.named.get(feeder.train)
        return working.start in self.started or bool(train and self.fleet.type_of(train) == type_)

    def _is_plain(self, empty: Train, working: Working) -> bool:
        """Whether only one stretch of the train that an empty run follows has its stations."""
        stations = [call.place.name for call in self.whole.published.named[empty.like or ""].calls]
        own = stations[working.first : working.last + 1]
        return sum(stations[at : at + len(own)] == own for at in range(len(stations))) == 1

    def _may_be_formed(self, service: Service, train: Train, working: Working) -> bool:
        start, formation = working.start, working.formation
        if (fixed := self.fixed_formations.get(start)) is not None:
            is_lost = fixed.feeder and fixed.feeder not in service.ending
            if is_lost:
                return formation == OWN_VEHICLE and start in self.started
            return formation == fixed
        if self.is_fixed_to_usual(train, start):
            return formation == self.usual(start)
        station = train.call(working.first).place.name
        if formation.vehicle:
            return self.fleet.vehicles[formation.vehicle].station == station
        if not (end := formation.feeder):
            return self.may_have_own_vehicle(train, start)
        if end not in service.ending:
            return False
        feeder = self.train(service, end.train)
        if feeder.call(end.call).place.name != station or not self.may_form(feeder, end):
            return False
        if formation.is_shunted:
            return self.may_shunt(feeder, end, start)
        return not self.is_put_away(feeder, end)

    def _is_formed(self, service: Service, pin: FormedPin) -> bool:
        formations = (own.formation for own in service.by_train.get(pin.train.name, ()))
        is_spare = pin.by not in self.whole.published.named
        return any(
            own.vehicle == pin.by if is_spare else own.feeder and own.feeder.train == pin.by
            for own in formations
        )
